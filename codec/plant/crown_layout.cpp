#include "codec/plant/crown_layout.h"

namespace aspen {
namespace {

constexpr unsigned cell_bits = 5, radius_bits = 4, leaves_bits = 5, limb_bits = 16;
constexpr double cells = 1 << cell_bits;
constexpr std::uint32_t longest_run = UINT16_MAX;

/// Sizes go four to a doubling.
double size_of(double level) { return std::pow(2.0, level / 4); }
std::uint32_t level_of(double size, unsigned bits) {
  return std::lround(std::clamp(4 * std::log2(size), 0.0, (1 << bits) - 1.0));
}

double smallest_radius(const Header& header) {
  return distance(to_vec(header.low), to_vec(header.high)) / 96;
}

}  // namespace

Bytes write_tufts(const Header& header, std::uint32_t limb_count, std::span<const Tuft> tufts) {
  double most_leaves = 1;
  for (const Tuft& tuft : tufts) most_leaves = std::max(most_leaves, tuft.leaves);
  const std::uint32_t top = level_of(most_leaves, 7);
  BitWriter writer;
  writer.put(limb_count, limb_bits);
  writer.put(tufts.size(), 8);
  writer.put(top, 7);
  const Vec3 low = to_vec(header.low), sides = to_vec(header.high) - low;
  for (const auto& [centre, radius, leaves] : tufts) {
    for (int axis = 0; axis < 3; ++axis) {
      const double cell = cells * (centre[axis] - low[axis]) / (sides[axis] + 1e-30);
      writer.put(static_cast<std::uint32_t>(std::clamp(cell, 0.0, cells - 1)), cell_bits);
    }
    writer.put(level_of(radius / smallest_radius(header), radius_bits), radius_bits);
    writer.put(level_of(size_of(top) / leaves, leaves_bits), leaves_bits);
  }
  return writer.finish();
}

bool read_tufts(const Header& header, std::span<const std::byte> bytes, Plant& plant) {
  BitReader reader(bytes);
  const std::uint32_t limb_count = reader.get(limb_bits);
  std::vector<Tuft> tufts(reader.get(8));
  const double top = reader.get(7);
  const Vec3 low = to_vec(header.low), sides = to_vec(header.high) - low;
  for (Tuft& tuft : tufts) {
    const auto along = [&](int axis) {
      return low[axis] + sides[axis] * (reader.get(cell_bits) + 0.5) / cells;
    };
    tuft = {{along(0), along(1), along(2)},
            smallest_radius(header) * size_of(reader.get(radius_bits)),
            size_of(top - reader.get(leaves_bits))};
  }
  if (reader.overrun() || limb_count == 0 || limb_count > header.branch_count) return false;
  plant.limb_count = limb_count;
  plant.tufts = std::move(tufts);
  return true;
}

std::vector<std::uint32_t> limb_tracks(const Plant& plant, std::uint32_t limb_count) {
  std::vector<std::uint32_t> tracks;
  for (const Branch& branch : std::span(plant.branches).first(limb_count)) {
    for (const std::uint32_t track : branch.tracks) {
      if (track != no_track) tracks.push_back(track);
    }
  }
  return tracks;
}

Bytes write_bearers(std::uint32_t limb_count, std::size_t limb_track_count,
                    std::span<const BorneTracks> runs) {
  BitWriter writer;
  writer.put(limb_count, limb_bits);
  for (const auto [count, bearer] : runs) {
    for (std::uint32_t done = 0; done < count; done += longest_run) {
      writer.put_gamma(std::min(count - done, longest_run) - 1);
      writer.put(bearer, std::bit_width(limb_track_count - 1));
    }
  }
  return writer.finish();
}

bool has_limbs_for(std::span<const std::byte> bearers, const Plant& plant) {
  return BitReader(bearers).get(limb_bits) <= plant.branches.size();
}

bool read_bearers(std::span<const std::byte> bytes, Plant& plant) {
  BitReader reader(bytes);
  const std::vector<std::uint32_t> tracks = limb_tracks(plant, reader.get(limb_bits));
  std::vector<BorneTracks> runs;
  for (std::uint32_t left = plant.track_count; left > 0; left -= runs.back().count) {
    const std::uint32_t count = reader.get_gamma() + 1;
    const std::uint32_t place = reader.get(std::bit_width(std::max<std::size_t>(tracks.size(), 1) - 1));
    if (reader.overrun() || count > left || place >= tracks.size()) return false;
    runs.push_back({count, tracks[place]});
  }
  plant.borne = std::move(runs);
  return true;
}

std::vector<std::uint32_t> bearers_of(const Plant& plant) {
  std::vector<std::uint32_t> bearers(plant.track_count, no_track);
  for (const std::uint32_t track : limb_tracks(plant, plant.branches.size())) bearers[track] = track;
  // Without runs, the last track that is there is likely to be near: most inputs list a plant depth-first.
  std::uint32_t latest = plant.branches[0].tracks[0], end = 0;
  auto run = plant.borne.begin();
  for (std::uint32_t track = 0, named = no_track; track < bearers.size(); ++track) {
    for (; track == end && run != plant.borne.end(); end += run++->count) named = run->bearer;
    if (bearers[track] == track) {
      latest = track;
    } else {
      bearers[track] = named < bearers.size() && bearers[named] == named ? named : latest;
    }
  }
  return bearers;
}

}  // namespace aspen
