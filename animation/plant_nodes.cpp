#include "animation/plant_nodes.h"

#include <algorithm>
#include <numeric>

namespace aspen {
namespace {

using namespace plant_node;

constexpr std::uint32_t ground = TrackGraph::ground;

/// What is needed of a branch while the graph is built.
struct Limb {
  std::span<std::uint32_t> nodes;                 ///< Of each control point.
  std::span<std::uint32_t> knots;                 ///< The control points that end pieces, and the first.
  std::vector<std::pair<double, Span>> children;  ///< By attachment.
  Span chord, bearing, wide_bearing;
};

class NodeBuilder {
 public:
  explicit NodeBuilder(const Plant& plant) : plant_(plant), limbs_(plant.branches.size()) {
    std::size_t most_nodes = 1;
    for (const Branch& branch : plant.branches) most_nodes += branch.points.size();
    laid_out_.nodes.reserve(most_nodes);
    laid_out_.places.reserve(most_nodes);
    indices_.resize(2 * most_nodes);
    spare_ = indices_;
  }

  PlantNodes lay_out(std::span<const std::uint32_t> tier_ends) {
    laid_out_.nodes.emplace_back();
    laid_out_.places.push_back({plant_.branches.empty() ? Vec3{} : plant_.branches[0].points[0]});
    std::uint32_t branch = 0;
    for (const std::uint32_t end : tier_ends) {
      for (; branch < end; ++branch) add_branch(branch);
      laid_out_.tier_ends.push_back(laid_out_.nodes.size());
    }
    return std::move(laid_out_);
  }

 private:
  std::uint32_t add_node(std::uint32_t track, Role role, Place place) {
    place.offset = place.rest;
    for (const ScalarTerm& share : place.base)
      place.offset -= laid_out_.places[share.node].rest * share.weight;
    laid_out_.nodes.push_back({track, role});
    laid_out_.places.push_back(place);
    return laid_out_.nodes.size() - 1;
  }

  std::uint32_t add_joint(const Branch& branch) {
    if (branch.parent < 0) return add_node(branch.tracks[0], tip, {branch.points[0], {}, {{{ground, 1}}}});
    const Limb& parent = limbs_[branch.parent];
    const auto piece = static_cast<std::size_t>(branch.attachment);
    const double fraction = branch.attachment - static_cast<double>(piece);
    if (fraction == 0) return parent.nodes[parent.knots[piece]];
    const int degree = plant_.branches[branch.parent].degrees[piece];
    const std::array<double, 4> weights = bernstein(degree, fraction);
    Place place{branch.points[0]};
    for (int i = 0; i <= degree; ++i)
      place.base[i] = {parent.nodes[parent.knots[piece] + i], static_cast<float>(weights[i])};
    return add_node(no_track, tip, place);
  }

  /// The parent from `reach` knots before the attachment to as many after it.
  static Span around(const Limb& parent, double attachment, double reach) {
    const auto at = [&](double knot) {
      return parent
          .nodes[parent.knots[static_cast<std::size_t>(std::clamp(knot, 0.0, parent.knots.size() - 1.0))]];
    };
    return {at(std::ceil(attachment) - reach), at(std::floor(attachment) + reach)};
  }

  void add_branch(std::uint32_t index) {
    const Branch& branch = plant_.branches[index];
    Limb& limb = limbs_[index];
    limb.nodes = spare_.first(branch.points.size());
    limb.knots = spare_.subspan(limb.nodes.size(), branch.degrees.size() + 1);
    spare_ = spare_.subspan(limb.nodes.size() + limb.knots.size());
    std::inclusive_scan(branch.degrees.begin(), branch.degrees.end(), limb.knots.begin() + 1, std::plus<>(),
                        0U);
    const std::uint32_t joint = limb.nodes[0] = add_joint(branch);
    if (branch.degrees.empty()) return;

    Place place{branch.points.back(), {}, {{{joint, 1}}}};
    Span sibling;
    if (branch.parent >= 0) {
      Limb& parent = limbs_[branch.parent];
      limb.bearing = around(parent, branch.attachment, 1);
      limb.wide_bearing = around(parent, branch.attachment, 3);
      auto& children = parent.children;
      const auto after = std::partition_point(children.begin(), children.end(), [&](const auto& child) {
        return child.first <= branch.attachment;
      });
      const auto child = [&](std::ptrdiff_t step) {
        const auto at = static_cast<std::size_t>(after - children.begin() + step);
        return at < children.size() ? children[at].second : Span{};
      };
      const std::int32_t grandparent = plant_.branches[branch.parent].parent;
      sibling = child(-1);
      place.spans = {limb.bearing,
                     limb.wide_bearing,
                     parent.chord,
                     sibling,
                     child(0),
                     child(-2),
                     child(1),
                     parent.bearing,
                     grandparent < 0 ? Span{} : limbs_[grandparent].chord,
                     Span{ground, joint}};
      children.emplace(after, branch.attachment,
                       Span{joint, static_cast<std::uint32_t>(laid_out_.nodes.size())});
    }
    limb.nodes.back() = add_node(branch.tracks.back(), tip, place);
    limb.chord = {joint, limb.nodes.back()};

    lengths_.assign(1, 0);
    for (std::size_t i = 1; i < branch.points.size(); ++i) {
      lengths_.push_back(lengths_.back() + distance(branch.points[i - 1], branch.points[i]) + shortest);
    }
    bisect(index, 0, branch.points.size() - 1, limb.bearing, {}, sibling);
  }

  /// Adds the control points between `left` and `right`. `before` and `after` are the spans on either side.
  void bisect(std::uint32_t index, std::uint32_t left, std::uint32_t right, Span before, Span after,
              Span sibling) {
    if (right - left < 2) return;
    const Branch& branch = plant_.branches[index];
    Limb& limb = limbs_[index];
    const auto first_knot = std::upper_bound(limb.knots.begin(), limb.knots.end(), left);
    const auto knots_between = std::lower_bound(first_knot, limb.knots.end(), right) - first_knot;
    const std::uint32_t point = knots_between > 0 ? first_knot[knots_between / 2] : left + 1;
    const auto share = static_cast<float>((lengths_[point] - lengths_[left]) /
                                          (lengths_[right] - lengths_[left] + shortest));
    const Span own{limb.nodes[left], limb.nodes[right]};
    const bool is_first = right - left + 1 == limb.nodes.size();
    const Place place{
        branch.points[point],
        {},
        {{{own.from, 1 - share}, {own.to, share}}},
        {own, before, after, is_first ? Span{} : limb.chord,
         left == 0 ? Span{} : Span{limb.nodes[left - 1], own.from}, Span{limb.nodes[0], own.from},
         limb.wide_bearing, branch.parent < 0 ? Span{} : limbs_[branch.parent].chord, sibling,
         Span{ground, own.from}}};
    const std::uint32_t node = limb.nodes[point] =
        add_node(branch.tracks[point], is_first ? first_middle : middle, place);
    bisect(index, left, point, before, {node, own.to}, sibling);
    bisect(index, point, right, {own.from, node}, after, sibling);
  }

  const Plant& plant_;
  PlantNodes laid_out_;
  std::vector<Limb> limbs_;
  std::vector<std::uint32_t> indices_;  ///< Of all limbs, in one allocation.
  std::span<std::uint32_t> spare_;
  std::vector<double> lengths_;
};

}  // namespace

PlantNodes lay_out_nodes(const Plant& plant, std::span<const std::uint32_t> tier_ends) {
  return NodeBuilder(plant).lay_out(tier_ends);
}

}  // namespace aspen
