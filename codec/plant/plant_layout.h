#pragma once

#include <numeric>

#include "codec/container/header.h"
#include "codec/entropy/symbols.h"
#include "codec/plant/branch_code.h"

// The layout of a plant's sections. Each function writes with a SymbolWriter and reads with a SymbolReader,
// and returns false on reading something that no encoder writes.

namespace aspen {

/// The mean standard form of the branches that have the same pieces.
struct BranchModel {
  static constexpr double unit = 1.0 / 128;

  std::vector<std::uint8_t> degrees;
  /// As in Details, but from a straight branch with even pieces, and in `unit` of the branch's length.
  std::vector<LatticePoint> points;

  bool operator==(const BranchModel&) const = default;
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
inline constexpr unsigned span_classes = 7;
enum : unsigned {
  general,
  parent,
  fraction_gap,
  pieces,
  degree,
  ring,
  azimuth,
  radius,
  track_start,
  first_track,
  next_track,
  fineness,
  length,
  group = length + size_classes,
  radius_count = group + size_classes,
  piece = radius_count + size_classes,
  fraction = piece + 5,
  radius_gap = fraction + span_classes,
  radius_change = radius_gap + span_classes,
  stub_along = radius_change + 2,
  end_across,
  end_along = end_across + span_classes,
  quadratic = end_along + span_classes,
  cubic = quadratic + span_classes,
  count = cubic + span_classes,
};

inline unsigned size_class(std::size_t steps) {
  return (steps >= 8 ? 1 : 0) + (steps >= 20 ? 1 : 0) + (steps >= 50 ? 1 : 0);
}

/// One to a doubling.
inline unsigned span_class(double steps) {
  return std::min<unsigned>(std::bit_width(static_cast<unsigned>(std::min(std::abs(steps), 1e6)) / 2),
                            span_classes - 1);
}
}  // namespace shape_table

inline std::size_t own_point_count(std::span<const std::uint8_t> degrees) {
  return std::accumulate(degrees.begin(), degrees.end(), std::size_t{0});
}

template <typename Coder>
inline void code_near(Coder& coder, unsigned table, std::int32_t expected, std::int32_t& value) {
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
bool code_groups(Coder& coder, std::vector<BranchModel>& groups) {
  groups.resize(coder.bits(5, groups.size()));
  for (BranchModel& group : groups) {
    if (!code_degrees(coder, 16, group.degrees) || group.degrees.empty()) return false;
    group.points.resize(own_point_count(group.degrees) - 1);
    for (LatticePoint& point : group.points) {
      for (std::int32_t& value : point) code_near(coder, shape_table::general, 0, value);
    }
  }
  return true;
}

template <typename Coder>
bool code_model(Coder& coder, const std::vector<BranchModel>* pooled, PlantModel& model) {
  for (float* value : {&model.step, &model.base.x, &model.base.y, &model.base.z}) code_float(coder, *value);
  model.momentum = coder.bits(2, model.momentum);
  if (pooled != nullptr && coder.bits(1, !Coder::reading && model.groups == *pooled) == 1) {
    model.groups = *pooled;
  } else if (!code_groups(coder, model.groups)) {
    return false;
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
  instance.piece =
      first_piece +
      coder.number(shape_table::piece +
                       std::min<unsigned>(std::bit_width(bearer.degrees.size() - first_piece), 5) -
                       (bearer.degrees.size() > first_piece ? 1 : 0),
                   instance.piece - first_piece);
  if (instance.piece >= bearer.degrees.size()) return instance.piece == bearer.degrees.size();
  if (has_sibling && instance.piece == first_piece) {
    instance.fraction =
        previous->fraction + coder.number(shape_table::fraction_gap, instance.fraction - previous->fraction);
  } else {
    instance.fraction =
        coder.number(shape_table::fraction + shape_table::span_class(divisions(bearer)), instance.fraction);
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
  const unsigned group = coder.symbol(shape_table::group + shape_table::size_class(instance.length),
                                      Coder::reading ? 0 : model.group_of(instance));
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
    // Files list a branch after its elder sibling, after its parent, or right after the point that bears it.
    std::array<std::uint32_t, 3> starts{};
    if (!is_trunk) {
      const std::vector<std::uint32_t>& bearer = earlier[instance.parent].instance.tracks;
      starts = {(previous == nullptr ? bearer : previous->tracks).back() + 1, bearer.back() + 1,
                bearer[std::min<std::size_t>(instance.piece, bearer.size() - 1)] + 1};
    }
    const auto miss = [&](std::uint32_t start) { return std::abs(std::int64_t{tracks[0]} - start); };
    const auto is_nearer = [&](std::uint32_t a, std::uint32_t b) { return miss(a) < miss(b); };
    const unsigned choice = coder.symbol(
        shape_table::track_start, std::min_element(starts.begin(), starts.end(), is_nearer) - starts.begin());
    const std::uint32_t expected = starts[choice % starts.size()];
    if (!code_tracks(coder, expected, header.track_count, tracks)) return false;
  }
  tracks_so_far += tracks.size();
  return std::abs(instance.radius) <= most_levels;
}

/// The detail vectors: each control point's difference from its model, less what the one before foretells.
/// A piece's end goes first, because the piece's length tells how far its points are likely to stray.
template <typename Coder>
void code_points(Coder& coder, const PlantModel& model, const Instance& instance,
                 std::vector<LatticePoint>& points) {
  const std::size_t pieces = instance.degrees.size();
  if (pieces == 0) return;
  points.resize(own_point_count(instance.degrees) - 1);
  const std::uint32_t group = model.group_of(instance);
  const double momentum = static_cast<double>(model.momentum) / PlantModel::full_momentum;
  const auto modelled = [&](std::size_t index) {
    return group == 0 ? Vec3{}
                      : to_vec(model.groups[group - 1].points[index]) * (BranchModel::unit * instance.length);
  };
  const Vec3 tip{0, 0, 1.0 * instance.length};
  Vec3 from;
  Vec3 last_stride;
  Vec3 last_standard;
  for (std::size_t piece = 0, first = 0; piece < pieces; first += instance.degrees[piece++]) {
    const std::size_t end = first + instance.degrees[piece] - 1;
    Vec3 to = tip;
    if (piece + 1 < pieces) {
      const Vec3 standard = tip * ((piece + 1.0) / pieces) + modelled(end);
      const double advance = (standard.z - last_standard.z) *
                             std::clamp((tip.z - from.z) / std::max(tip.z - last_standard.z, 1.0), -2.0, 2.0);
      // A branch's first piece is often a stub from the pith to the bark.
      const bool is_stub = piece == 0 && group == 0 && instance.degrees[0] == 1;
      code_near(coder,
                is_stub ? shape_table::stub_along : shape_table::end_along + shape_table::span_class(advance),
                is_stub ? 0 : nearest_step(from.z + advance), points[end][2]);
      const double rise = points[end][2] - from.z;
      const Vec3 toward_tip = from * -std::clamp(rise / std::max(tip.z - from.z, 1.0), 0.0, 1.0);
      const Vec3 onward = last_stride * std::clamp(rise / std::max(length(last_stride), 1.0), -2.0, 2.0);
      const Vec3 expected =
          from + (piece == 0 ? standard : lerp(toward_tip, onward, piece == 1 ? momentum / 2 : momentum));
      for (int axis = 0; axis < 2; ++axis) {
        code_near(coder, shape_table::end_across + shape_table::span_class(rise),
                  nearest_step(expected[axis]), points[end][axis]);
      }
      to = to_vec(points[end]);
      last_standard = standard;
    }
    last_stride = to - from;
    from = to;
    for (std::size_t inner = first; inner < end; ++inner) {
      const unsigned table = (instance.degrees[piece] == 2 ? shape_table::quadratic : shape_table::cubic) +
                             shape_table::span_class(length(last_stride));
      for (int axis = 0; axis < 2; ++axis)
        code_near(coder, table, nearest_step(modelled(inner)[axis]), points[inner][axis]);
    }
  }
}

template <typename Coder>
bool code_radii(Coder& coder, const Instance& instance, Details& details,
                std::size_t most = most_radius_knots) {
  const std::uint32_t count = coder.number(
      shape_table::radius_count + shape_table::size_class(instance.length), details.radii.size());
  if (count > most) return false;
  details.radii.resize(count);
  if (count == 0) return true;
  details.fineness = coder.symbol(shape_table::fineness, details.fineness);
  if (details.fineness > finest_radius_grid) return false;
  const std::uint64_t end =
      std::min<std::uint64_t>(std::uint64_t{instance.degrees.size()} << details.fineness, UINT32_MAX);
  RadiusLevel previous{0, instance.radius};
  for (RadiusLevel& knot : details.radii) {
    const auto knots_left = static_cast<double>(&details.radii.back() - &knot + 1);
    const unsigned room =
        shape_table::span_class(2 * static_cast<double>(end - previous.position) / knots_left - 1);
    const std::uint64_t gap =
        coder.number(shape_table::radius_gap + room, knot.position - previous.position - 1);
    code_near(coder, shape_table::radius_change + (previous.position == 0 ? 0 : 1), previous.level,
              knot.level);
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
