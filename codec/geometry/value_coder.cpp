#include "codec/geometry/value_coder.h"

#include "codec/lattice.h"

namespace aspen {
namespace {

/// Guesses texture coordinates from those of the two corners before, and from where all three are in space.
void offer_by_shape(const Topology& topology, std::span<const Vec3> places,
                    std::span<const std::uint32_t> ids, std::span<const Steps> values, std::uint32_t corner,
                    Guesses<Steps>& guesses) {
  const std::uint32_t before = topology.previous(corner), far = topology.previous(before);
  if (ids[before] >= ids[corner] || ids[far] >= ids[corner]) return;
  const auto uv = [&](std::uint32_t other) {
    return Vec3{1.0 * values[ids[other]][0], 1.0 * values[ids[other]][1], 0};
  };
  const Vec3 start = places[topology.vertices[far]], edge = places[topology.vertices[before]] - start,
             side = uv(before) - uv(far);
  if (!(dot(edge, edge) > 1e-30)) return;
  // Where a corner's foot on the edge is in the texture, and its height over the edge as a share of that.
  const auto foot = [&](std::uint32_t other) {
    return uv(far) + side * (dot(places[topology.vertices[other]] - start, edge) / dot(edge, edge));
  };
  const auto height = [&](std::uint32_t other) {
    return length(cross(places[topology.vertices[other]] - start, edge)) / dot(edge, edge);
  };
  const auto offer = [&](Guess guess, Vec3 at) {
    if (is_finite(at)) guesses.set(guess, {nearest_step(at.x), nearest_step(at.y)});
  };
  const Vec3 rise = Vec3{-side.y, side.x, 0} * height(corner);
  offer(from_shape, foot(corner) + rise);
  offer(from_shape_flipped, foot(corner) - rise);
  const std::uint32_t gate = topology.opposite(far), behind = topology.previous(gate);
  if (gate < corner && ids[gate] == ids[before] && ids[topology.next(gate)] == ids[far] &&
      ids[behind] < ids[corner])
    offer(from_unfolding, foot(corner) + (foot(behind) - uv(behind)) * (height(corner) / height(behind)));
}

}  // namespace

Steps ValueCoder::code(Guesses<Steps>& guesses, const Steps& value, unsigned channels) {
  Steps onward{};
  for (std::size_t i = 0; i < last_.size(); ++i) onward[i] = 2 * last_[i] - second_last_[i];
  Successor& successor = successors_[hash_of(last_) >> 20];
  if (successor.before == last_) guesses.set(from_successor, successor.after);
  guesses.set(from_last, last_);
  guesses.set(from_last_two, onward);

  Guesses<Steps> misses;
  for (unsigned guess = 0; guess < guess_count; ++guess) {
    bool is_new = guesses.has(guess);
    for (unsigned other = 0; is_new && other < guess; ++other)
      is_new = !misses.has(other) || guesses.values[other] != guesses.values[guess];
    if (!is_new) continue;
    Steps miss{};
    for (unsigned i = 0; i < channels; ++i) miss[i] = value[i] - guesses.values[guess][i];
    misses.set(guess, miss);
  }
  const unsigned choice = residuals_.code(misses, channels);
  Steps coded{};
  for (unsigned i = 0; i < channels; ++i)
    coded[i] = clamp_steps(std::int64_t{guesses.values[choice][i]} + misses.values[choice][i]);
  successor = {last_, coded};
  second_last_ = last_;
  return last_ = coded;
}

void ValueCoder::code_piece(const Topology& topology, std::size_t piece, std::span<const std::uint32_t> ids,
                            std::uint32_t first, bool uses_twin, std::vector<Steps>& values) {
  const std::uint32_t lag = uses_twin ? topology.lag_of(piece).corner : 0,
                      end = topology.end_of(piece).corner;
  for (std::uint32_t corner = topology.pieces[piece].corner, next = first; corner < end; ++corner) {
    if (ids[corner] != next) continue;
    const auto value_at = [&](std::uint32_t other) { return values[ids[other]]; };
    Guesses<Steps> guesses = guesses_from(stencil_at(topology, ids, corner, lag), value_at);
    if (echoes) echoes->offer(topology, ids, values, topology.pieces[piece].face, corner, guesses);
    if (!places.empty()) offer_by_shape(topology, places, ids, values, corner, guesses);
    values[next] = code(guesses, values[next], channels_);
    ++next;
  }
}

}  // namespace aspen
