#pragma once

#include <array>
#include <optional>
#include <vector>

#include "plants/rigging/capsules.h"
#include "plants/rigging/stance.h"

namespace aspen::rigging {

/// A crown drags as leaves of so many times its outline's area do.
inline constexpr double leaves_in_outline = 3;

/// A place on a stem. Without a stem it is on the ground.
struct Seat {
  std::int32_t stem = -1;
  double way = 0;  ///< From the stem's base, along it.
};

/// A trunk, a limb, a frond or a blade.
struct Stem {
  Seat seat;  ///< On an earlier stem.
  /// At least two, from its base.
  std::vector<Vec3> points;
  std::vector<double> ways;
  /// As it is drawn, and of the wood within. They differ where a crown is one surface with its trunk.
  std::vector<double> radii, cores;
  bool is_frond = false;
  /// Of a frond's outline, the share that is leaf.
  double cover = 1;
  /// It is held fast as far as this, by a pot or by its roots. A root is held all the way.
  double anchor = 0;

  void add(Vec3 point, double radius, double core);
  [[nodiscard]] double length() const { return ways.back(); }
  [[nodiscard]] bool is_root() const { return std::isinf(anchor); }
  /// It stands on the ground.
  [[nodiscard]] bool is_foot() const { return seat.stem < 0 && !is_root(); }
  /// The point that starts the stretch on which `way` lies.
  [[nodiscard]] std::size_t stretch_at(double way) const;
  [[nodiscard]] Vec3 point_at(double way) const;
  [[nodiscard]] double way_nearest(Vec3 point) const;
};

/// A card or a lump that hangs on a stem, and moves as a whole.
struct Pendant {
  Seat seat;
  Vec3 centre;
  double leaf_area = 0;
};

using Stalk = std::array<std::uint32_t, 2>;

/// How a vertex is carried.
struct Hold {
  /// Where pieces meet at a vertex, the latest of these kinds has it.
  enum Kind : std::uint8_t { loose, pendant, frond, wood, scenery };

  Kind kind = loose;
  Seat seat;
  bool is_foliage = false;
  /// Of a sheet, as the mesh's vertices.
  std::optional<Stalk> stalk;
};

/// The plants in a mesh.
struct Structure {
  Stance stance;
  std::vector<Stem> stems;
  std::vector<Pendant> pendants;
  std::vector<Hold> holds;  ///< For each vertex.
  /// The usual length of a sheet that is a pendant.
  double leaf_length = 0;
  std::size_t card_count = 0, lump_count = 0;
  /// It had foliage and nothing to bear it, so it was given a trunk.
  bool has_unseen_trunk = false;

  void hold(std::uint32_t vertex, const Hold& how) {
    if (how.kind > holds[vertex].kind) holds[vertex] = how;
  }
  /// Each has its stem for an owner.
  [[nodiscard]] Capsules capsules() const;
  [[nodiscard]] Seat seat_at(const Contact& contact) const;
  void scale(double factor);
};

/// Between the nodes of a centre line.
inline double step_of(const Stance& stance) { return stance.height / 100; }

}  // namespace aspen::rigging
