#include "animation/encode/layering.h"

#include <random>

namespace aspen {
namespace {

/// In tolerances, the step of the last plane for a track that predicts no other.
constexpr double last_step = 2;
/// What a bit is worth in a plane, in its squared steps.
constexpr double bit_worth = 0.12;
/// What a track's header takes, and what a track is charged for entering early. That is more, since it then
/// costs some in every later plane, in bytes and in a decoder's time.
constexpr double early_header_bits = 12, entry_bits = 50;

double worth_of_bit(unsigned plane) {
  return bit_worth * std::pow(std::ldexp(last_step, static_cast<int>(plane)), 2);
}

/// The squared error that a track removes by entering with this shift, and about how many bits that takes.
std::pair<double, double> entry_of(const LayerTrack& track, const GroupPlan& plan, unsigned shift) {
  double gain = 0, bits = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const std::span all(track.residual.values[axis]);
    for (const GroupPlan::Entry& entry : plan.entries) {
      if (entry.group.first >= all.size()) continue;
      const std::span values = all.subspan(entry.group.first, entry.group.count);
      if (!opens(values, shift)) continue;
      bits += 3;
      for (const std::int32_t value : values) {
        const std::uint32_t magnitude = std::abs(value) >> shift;
        const double error = 1.0 * std::abs(value) - estimate_of(magnitude, shift);
        gain += track.influence[axis] * (1.0 * value * value - error * error);
        bits += magnitude == 0 ? 0.5 : 1.5 + std::bit_width(magnitude);
      }
    }
  }
  return {gain * std::pow(step_size(track.residual.track_header.step), 2), bits};
}

}  // namespace

// Random probes, passed back through the predictors, estimate it for all nodes at once.
std::vector<Vec3> influences(const TrackGraph& graph, const FittedSegmentGroup& segment_group) {
  constexpr std::size_t probe_count = 8;
  std::vector<std::array<Vec3, probe_count>> probes(graph.nodes.size());
  // Probes can cancel on an axis, and a coefficient group with no gain would be taken for empty and its
  // frames for final.
  constexpr double least = 1e-9;
  std::vector<Vec3> sums(graph.nodes.size(), {least, least, least});
  const Vec3 lean = lean_direction(segment_group.lean);
  const auto transposed = [](const Matrix& m, Vec3 v) {
    return Vec3{dot({m[0], m[1], m[2]}, v), dot({m[3], m[4], m[5]}, v), dot({m[6], m[7], m[8]}, v)};
  };
  std::mt19937 random(1);
  const auto sign = [&] { return random() % 2 == 0 ? 1.0 : -1.0; };
  Terms terms;
  for (std::uint32_t node = graph.nodes.size() - 1; node > TrackGraph::ground; --node) {
    make_terms(graph, node, segment_group.predictors[node], terms);
    const Matrix axes = residual_axes(graph.frame(node, lean), segment_group.predictors[node]);
    for (std::size_t i = 0; i < probe_count; ++i) {
      const Vec3 probe =
          probes[node][i] + (graph.nodes[node].track == no_track ? Vec3{} : Vec3{sign(), sign(), sign()});
      const Vec3 local = transposed(axes, probe);
      sums[node] += Vec3{local.x * local.x, local.y * local.y, local.z * local.z} / probe_count;
      for (const ScalarTerm& term : terms.scalars) probes[term.node][i] += probe * term.weight;
      for (const MatrixTerm& term : terms.matrices) {
        probes[term.to][i] += transposed(term.matrix, probe);
        probes[term.from][i] -= transposed(term.matrix, probe);
      }
    }
  }
  return sums;
}

// Each track goes there so finely that its errors, with all that they cause in other tracks, count the same.
LayerTrack take_base_layer(LayerTrack& track, const GroupPlan& plan) {
  // In tolerances, for a track that predicts no other. Base layers then come to a twentieth of a plant's
  // motion.
  constexpr double base_step = 80;
  constexpr double rounding = 0.35;
  Residual& rest = track.residual;
  const double doublings =
      std::log2(base_step / step_size(rest.track_header.step) / std::sqrt(mean_of(track.influence)));
  LayerTrack in_base_layer = track;
  Residual& base_layer = in_base_layer.residual;
  base_layer.track_header.shift =
      doublings > 0
          ? static_cast<std::uint8_t>(std::lround(std::min<double>(doublings, TrackHeader::largest_shift)))
          : 0;
  const std::int32_t unit = 1 << base_layer.track_header.shift;
  double energy = 0;
  for (std::vector<std::int32_t>& values : base_layer.values) {
    for (std::int32_t& value : values) {
      value =
          static_cast<std::int32_t>(static_cast<double>(value) / unit + (value < 0 ? -rounding : rounding));
      energy += 1.0 * value * value;
      value *= unit;
    }
  }
  // A coefficient or two do not repay a track header.
  if (energy <= 2) base_layer = {};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    for (std::size_t i = 0; i < base_layer.values[axis].size(); ++i)
      rest.values[axis][i] -= base_layer.values[axis][i];
  }
  trim(base_layer, plan.extent_sizes);
  trim(rest, plan.extent_sizes);
  track.base_layer = base_layer.track_header;
  return in_base_layer;
}

unsigned plane_for(double gain, double bits) {
  unsigned plane = 0;
  while (plane < TrackHeader::largest_shift && gain > bits * worth_of_bit(plane + 1)) ++plane;
  return plane;
}

// In a plane, each track's step is such that its errors, with all that they cause in others, count the same.
void choose_plane(LayerTrack& track, const GroupPlan& plan, unsigned predictor_plane, double predictor_bits) {
  TrackHeader& track_header = track.residual.track_header;
  if (track_header.top() == 0) return;
  const double weight = step_size(track_header.step) * std::sqrt(mean_of(track.influence));
  const auto last_plane =
      static_cast<unsigned>(std::lround(std::clamp(std::log2(weight / last_step), 0.0, 64.0)));
  for (track.plane = plane_for(entry_of(track, plan, 0).first, entry_bits); track.plane > 0; --track.plane) {
    const unsigned shift = track.plane - std::min(track.plane, last_plane);
    const auto [gain, bits] = entry_of(track, plan, shift);
    if (gain <= worth_of_bit(track.plane) *
                    (bits + entry_bits + (track.plane > predictor_plane ? predictor_bits : 0)))
      continue;
    track_header.shift = shift;
    return;
  }
}

void drop_first_planes(std::span<LayerTrack> tracks, const GroupPlan& plan) {
  constexpr double least_bits = 600;
  const auto shift_in = [](const LayerTrack& track, unsigned plane) {
    const unsigned shift = track.residual.track_header.shift;
    return shift - std::min(shift, track.plane - plane);
  };
  unsigned first = 0;
  for (const LayerTrack& track : tracks) first = std::max(first, track.plane);
  for (; first > 0; --first) {
    double bits = 0;
    for (const LayerTrack& track : tracks)
      bits +=
          track.plane < first ? 0 : entry_of(track, plan, shift_in(track, first)).second + early_header_bits;
    if (bits >= least_bits) break;
  }
  for (LayerTrack& track : tracks) {
    if (track.plane <= first) continue;
    track.residual.track_header.shift = shift_in(track, first);
    track.plane = first;
  }
}

}  // namespace aspen
