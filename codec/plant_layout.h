#pragma once

#include <numeric>

#include "codec/branch_code.h"
#include "codec/header.h"
#include "codec/symbols.h"

// The layout of a plant's sections. Each function writes with a SymbolWriter and reads with a SymbolReader,
// and returns false on reading something that no encoder writes.

namespace aspen {

/// The mean standard form of the branches that have the same pieces.
struct BranchModel {
  static constexpr double unit = 1.0 / 128;

  std::vector<std::uint8_t> degrees;
  /// As in Details, but from a straight branch with even pieces, and in `unit` of the branch's length.
  std::vector<LatticePoint> points;
};

/// What all branches share.
struct PlantModel {
  static constexpr std::uint32_t most_groups = 31;
  static constexpr std::uint32_t full_momentum = 3;

  float step = 0;
  Point base;
  /// How far a detail is expected to keep its trend, where at 0 it heads straight for the tip.
  std::uint32_t momentum = 0;
  std::vector<BranchModel> groups;

  /// Counts from 1. Branches of no group have 0.
  [[nodiscard]] std::uint32_t group_of(const Instance& instance) const {
    for (std::uint32_t i = 0; i < groups.size(); ++i) {
      if (groups[i].degrees == instance.degrees) return i + 1;
    }
    return 0;
  }
};

/// What the branches of one tier share.
struct TierStart {
  std::uint32_t branch_count = 0;
  std::uint32_t size_class = 0;
  std::int32_t radius = 0;
};

namespace shape_table {
inline constexpr unsigned size_classes = 4;
enum : unsigned {
  general,
  parent,
  piece,
  fraction,
  fraction_gap,
  pieces,
  degree,
  ring,
  azimuth,
  radius,
  first_track,
  next_track,
  fineness,
  radius_gap,
  radius_change,
  length,
  group = length + size_classes,
  radius_count = group + size_classes,
  end_across = radius_count + size_classes,
  end_along = end_across + size_classes,
  inner_across = end_along + size_classes,
  inner_along = inner_across + size_classes,
  count = inner_along + size_classes,
};

inline unsigned size_class(std::size_t steps) {
  return (steps >= 8 ? 1 : 0) + (steps >= 20 ? 1 : 0) + (steps >= 50 ? 1 : 0);
}
}  // namespace shape_table

inline std::size_t own_point_count(std::span<const std::uint8_t> degrees) {
  return std::accumulate(degrees.begin(), degrees.end(), std::size_t{0});
}

template <typename Coder>
void code_float(Coder& coder, float& value) {
  // Emscripten 3.1.6 lacks std::bit_cast.
  value = __builtin_bit_cast(float, coder.bits(32, __builtin_bit_cast(std::uint32_t, value)));
}

template <typename Coder>
void code_near(Coder& coder, unsigned table, std::int32_t expected, std::int32_t& value) {
  value = clamp_steps(std::int64_t{expected} + coder.signed_number(table, value - expected));
}

/// A value below `count`, whose share of that range is what the table knows about.
template <typename Coder>
bool code_share(Coder& coder, unsigned table, std::uint32_t count, std::uint32_t& value) {
  constexpr std::uint64_t parts = 16;
  if (count < parts) {
    value = coder.uniform(count, value);
    return true;
  }
  const unsigned part = coder.symbol(table, value * parts / count);
  if (part >= parts) return false;
  const auto first = [&](std::uint64_t of) {
    return static_cast<std::uint32_t>((of * count + parts - 1) / parts);
  };
  value = first(part) + coder.uniform(first(part + 1) - first(part), value - first(part));
  return true;
}

template <typename Coder>
bool code_degrees(Coder& coder, std::size_t most_pieces, std::vector<std::uint8_t>& degrees) {
  const std::uint32_t count = coder.number(shape_table::pieces, degrees.size());
  if (count > most_pieces) return false;
  degrees.resize(count);
  for (std::uint8_t& degree : degrees) {
    degree = coder.symbol(shape_table::degree, degree - 1U) + 1;
    if (degree > 3) return false;
  }
  return true;
}

template <typename Coder>
bool code_model(Coder& coder, PlantModel& model) {
  for (float* value : {&model.step, &model.base.x, &model.base.y, &model.base.z}) code_float(coder, *value);
  model.momentum = coder.bits(2, model.momentum);
  model.groups.resize(coder.bits(5, model.groups.size()));
  for (BranchModel& group : model.groups) {
    if (!code_degrees(coder, 16, group.degrees) || group.degrees.empty()) return false;
    group.points.resize(own_point_count(group.degrees) - 1);
    for (LatticePoint& point : group.points) {
      for (std::int32_t& value : point) code_near(coder, shape_table::general, 0, value);
    }
  }
  return model.step > 0 && std::isfinite(model.step) && is_finite(to_vec(model.base));
}

template <typename Coder>
void code_tier_start(Coder& coder, TierStart& tier) {
  tier.branch_count = coder.bits(coder.bits(5, std::bit_width(tier.branch_count)), tier.branch_count);
  tier.size_class = coder.bits(2, tier.size_class);
  tier.radius = static_cast<std::int32_t>(coder.bits(10, tier.radius + most_levels)) - most_levels;
}

/// Within a tier, branches go by parent and then from its base to its tip.
template <typename Coder>
bool code_attachment(Coder& coder, std::span<const BranchCode> earlier, const Instance* previous,
                     Instance& instance) {
  const std::uint32_t first_parent = previous == nullptr ? 0 : std::max(previous->parent, 0);
  const std::uint32_t parent =
      first_parent + coder.number(shape_table::parent, instance.parent - first_parent);
  if (parent >= earlier.size()) return false;
  instance.parent = static_cast<std::int32_t>(parent);
  const Instance& bearer = earlier[parent].instance;
  const bool has_sibling = previous != nullptr && previous->parent == instance.parent;
  const std::uint32_t first_piece = has_sibling ? previous->piece : 0;
  instance.piece = first_piece + coder.number(shape_table::piece, instance.piece - first_piece);
  if (instance.piece >= bearer.degrees.size()) return instance.piece == bearer.degrees.size();
  if (has_sibling && instance.piece == first_piece) {
    instance.fraction =
        previous->fraction + coder.number(shape_table::fraction_gap, instance.fraction - previous->fraction);
  } else {
    instance.fraction = coder.number(shape_table::fraction, instance.fraction);
  }
  return instance.fraction < divisions(bearer);
}

/// The input's own numbers for the branch's points, which mostly run on from one another.
template <typename Coder>
bool code_tracks(Coder& coder, std::uint32_t expected, std::uint32_t track_count,
                 std::span<std::uint32_t> tracks) {
  unsigned table = shape_table::first_track;
  for (std::uint32_t& track : tracks) {
    track = expected + coder.signed_number(table, static_cast<std::int32_t>(track - expected));
    if (track >= track_count) return false;
    expected = track + 1;
    table = shape_table::next_track;
  }
  return true;
}

/// `previous` is the instance before this one in its tier, if any. `tracks_so_far` counts this branch's in.
template <typename Coder>
bool code_instance(Coder& coder, const Header& header, const PlantModel& model, const TierStart& tier,
                   std::span<const BranchCode> earlier, const Instance* previous,
                   std::uint32_t& tracks_so_far, Instance& instance) {
  const bool is_trunk = earlier.empty();
  if (!is_trunk && !code_attachment(coder, earlier, previous, instance)) return false;
  instance.length = coder.number(shape_table::length + tier.size_class, instance.length);
  if (instance.length > most_steps) return false;
  const unsigned group =
      coder.symbol(shape_table::group + shape_table::size_class(instance.length), model.group_of(instance));
  if (group > model.groups.size()) return false;
  if (group > 0) instance.degrees = model.groups[group - 1].degrees;
  if (group == 0 && !code_degrees(coder, header.track_count - tracks_so_far, instance.degrees)) return false;
  if (!code_share(coder, shape_table::ring, ring_count(instance.length), instance.ring) ||
      !code_share(coder, shape_table::azimuth, azimuth_count(instance.length, instance.ring),
                  instance.azimuth)) {
    return false;
  }
  code_near(coder, shape_table::radius, tier.radius, instance.radius);

  instance.tracks.resize(own_point_count(instance.degrees) + 1, no_track);
  const std::span tracks = std::span(instance.tracks).subspan(is_trunk ? 0 : 1);
  if (tracks.empty() || tracks.size() > header.track_count - tracks_so_far) return false;
  if (!header.keeps_points) {
    std::iota(tracks.begin(), tracks.end(), tracks_so_far);
  } else {
    const bool has_sibling = previous != nullptr && previous->parent == instance.parent;
    const std::uint32_t expected =
        is_trunk ? 0 : (has_sibling ? *previous : earlier[instance.parent].instance).tracks.back() + 1;
    if (!code_tracks(coder, expected, header.track_count, tracks)) return false;
  }
  tracks_so_far += tracks.size();
  return std::abs(instance.radius) <= most_levels;
}

/// The detail vectors: each control point's difference from its model, less what the one before foretells.
template <typename Coder>
void code_points(Coder& coder, const PlantModel& model, const Instance& instance,
                 std::vector<LatticePoint>& points) {
  const std::size_t pieces = instance.degrees.size();
  if (pieces == 0) return;
  points.resize(own_point_count(instance.degrees) - 1);
  const std::uint32_t group = model.group_of(instance);
  const unsigned size = shape_table::size_class(instance.length / pieces);
  const double momentum = static_cast<double>(model.momentum) / PlantModel::full_momentum;
  std::size_t index = 0;
  const auto modelled = [&] {
    return group == 0 ? Vec3{}
                      : to_vec(model.groups[group - 1].points[index]) * (BranchModel::unit * instance.length);
  };
  const auto code_point = [&](unsigned across, unsigned along, Vec3 expected) {
    for (int axis = 0; axis < 3; ++axis) {
      code_near(coder, (axis < 2 ? across : along) + size, nearest_step(expected[axis]), points[index][axis]);
    }
    return to_vec(points[index++]);
  };
  Vec3 detail;
  Vec3 trend;
  for (std::size_t piece = 0; piece < pieces; ++piece) {
    for (int inner = 1; inner < instance.degrees[piece]; ++inner) {
      code_point(shape_table::inner_across, shape_table::inner_along, modelled());
    }
    if (piece + 1 == pieces) break;
    const Vec3 standard = Vec3{0, 0, instance.length * (piece + 1.0) / pieces} + modelled();
    const Vec3 change = lerp(-detail / static_cast<double>(pieces - piece), trend, momentum);
    trend = code_point(shape_table::end_across, shape_table::end_along, standard + detail + change) -
            standard - detail;
    detail += trend;
  }
}

template <typename Coder>
bool code_radii(Coder& coder, const Instance& instance, Details& details) {
  const std::uint32_t count = coder.number(
      shape_table::radius_count + shape_table::size_class(instance.length), details.radii.size());
  if (count > most_tracks) return false;
  details.radii.resize(count);
  if (count == 0) return true;
  details.fineness = coder.symbol(shape_table::fineness, details.fineness);
  if (details.fineness > finest_radius_grid) return false;
  const std::uint64_t end =
      std::min<std::uint64_t>(std::uint64_t{instance.degrees.size()} << details.fineness, UINT32_MAX);
  RadiusLevel previous{0, instance.radius};
  for (RadiusLevel& knot : details.radii) {
    const std::uint64_t gap = coder.number(shape_table::radius_gap, knot.position - previous.position - 1);
    code_near(coder, shape_table::radius_change, previous.level, knot.level);
    if (previous.position + 1 + gap > end || std::abs(knot.level) > most_levels) return false;
    knot.position = previous.position + 1 + gap;
    previous = knot;
  }
  return true;
}

/// The details that a branch has until its own arrive: its model's, and a taper.
inline Details modelled_details(const PlantModel& model, const Instance& instance) {
  struct NoDifference {
    static std::int32_t signed_number(unsigned /*table*/, std::int32_t /*value*/) { return 0; }
  } coder;
  Details details;
  code_points(coder, model, instance, details.points);
  if (instance.degrees.size() > 1) {
    const auto halved = instance.radius - static_cast<std::int32_t>(levels_per_doubling);
    details.radii.push_back({static_cast<std::uint32_t>(instance.degrees.size()), halved});
  }
  return details;
}

}  // namespace aspen
