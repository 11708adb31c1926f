#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "animation/track_graph.h"

namespace aspen {

/// Takes each branch's joint, then its tip, then the points between by bisection. Which nodes predict which
/// depends on no coordinate, so the graph only grows as the shape refines.
class PlantGraph final : public TrackGraph {
 public:
  PlantGraph();

  /// Adds the tiers that are new, and measures again the branches that `moved`, which are in rising order.
  /// `branch_ends` has the number of branches up to the end of each tier.
  void update(const Plant& plant, std::span<const std::uint32_t> branch_ends,
              std::span<const std::uint32_t> moved);

  [[nodiscard]] std::array<ScalarTerm, 4> bearers(std::uint32_t node) const override {
    return places_[node].base;
  }
  void add_base(std::uint32_t node, Terms& terms) const override;
  void add_tap(std::uint32_t node, unsigned tap, double weight, Terms& terms) const override;
  void add_guess(std::uint32_t node, Terms& terms) const override;
  [[nodiscard]] Frame frame(std::uint32_t node, Vec3 lean) const override;

 private:
  static constexpr unsigned spans_per_node = 10;
  /// In metres. A span below this has no direction.
  static constexpr double shortest = 1e-9;
  /// The trunk is nobody's child, so its number marks the end of a list of children.
  static constexpr std::uint32_t no_child = 0;

  enum Role : std::uint8_t { tip, first_middle, middle };

  /// The ways in which a span can foretell a node's motion.
  enum Way : unsigned {
    turn,   ///< The node turns as the span does.
    push,   ///< It bends in the direction that the span's end moves, as under the same gust.
    twist,  ///< It turns about its first span, which that span cannot show, as this one does.
    way_count,
  };

  /// Two nodes. How the line between them turns tells how the wood around it does.
  struct Span {
    std::uint32_t from = ground, to = ground;
  };

  /// Where a node lies, and what is around it.
  struct Place {
    std::array<ScalarTerm, 4> base{};
    std::array<Span, spans_per_node> spans{};
    Vec3 rest;
    Vec3 offset;  ///< From the blend of the base's nodes.
  };

  /// What later branches need to know of a branch.
  struct Limb {
    /// In `indices_`: the node of each control point, and then the control points that are knots.
    std::uint32_t first_index = 0, point_count = 0, knot_count = 0;
    std::uint32_t first_node = 0, end_node = 0;  ///< Those that it added.
    Span chord, bearing, wide_bearing;
    /// Children are linked in the order of their attachments.
    std::uint32_t first_child = no_child, elder = no_child, younger = no_child;
  };

  // In plant_graph.cpp.
  std::span<std::uint32_t> nodes_of(const Limb& limb);
  std::span<std::uint32_t> knots_of(const Limb& limb);
  void find_absent(const Plant& plant);
  void make_room(const Plant& plant);
  std::uint32_t add_node(std::uint32_t track, Role role, const Place& place);
  std::uint32_t add_joint(const Branch& branch);
  Span around(const Limb& parent, double attachment, double reach);
  void link(const Plant& plant, std::uint32_t index, bool follows_sibling);
  void add_branch(const Plant& plant, bool follows_sibling);
  void bisect(const Branch& branch, std::uint32_t left, std::uint32_t right, Span before, Span after);
  void measure(const Branch& branch, const Limb& limb);

  // In plant_terms.cpp.
  [[nodiscard]] Vec3 chord(Span span) const { return places_[span.to].rest - places_[span.from].rest; }
  [[nodiscard]] Vec3 arm_of(std::uint32_t node) const;
  void add_turn(Span span, Vec3 arm, double scale, Terms& terms) const;

  std::vector<Place> places_;  ///< For each node.
  std::vector<Limb> limbs_;    ///< For each branch.
  std::vector<std::uint32_t> indices_;
  std::vector<double> lengths_;
};

}  // namespace aspen
