#include <algorithm>
#include <numeric>

#include "animation/track_graph.h"

namespace aspen {
namespace {

/// Two nodes. How the line between them turns tells how the wood around it does.
struct Span {
  std::uint32_t from = TrackGraph::ground, to = TrackGraph::ground;
};

constexpr unsigned spans_per_node = 10;

/// The ways in which a span can foretell a node's motion.
enum Way : unsigned {
  turn,   ///< The node turns as the span does.
  push,   ///< It bends in the direction that the span's end moves, as under the same gust.
  twist,  ///< It turns about its first span, which that span cannot show, as this one does.
  way_count,
};

enum Role : std::uint8_t { tip, first_middle, middle };

class PlantGraph final : public TrackGraph {
 public:
  PlantGraph(const Plant& plant, std::span<const std::uint32_t> branch_ends) : plant_(plant) {
    rest = rest_pose(plant);
    cue_count = spans_per_node * way_count;
    std::size_t most_nodes = 1;
    for (const Branch& branch : plant.branches) most_nodes += branch.points.size();
    nodes.reserve(most_nodes);
    places_.reserve(most_nodes);
    places_.push_back({plant.branches.empty() ? Vec3{} : plant.branches[0].points[0]});
    std::vector<std::uint32_t> indices(2 * most_nodes);
    spare_ = indices;
    limbs_.resize(plant.branches.size());
    std::uint32_t branch = 0;
    for (const std::uint32_t end : branch_ends) {
      for (; branch < end; ++branch) add_branch(branch);
      tier_ends.push_back(nodes.size());
    }
    limbs_ = {};
  }

  void add_base(std::uint32_t node, Terms& terms) const override {
    const Place& place = places_[node];
    for (const Share& share : place.base) {
      if (share.weight != 0) terms.add(share);
    }
    if (nodes[node].role == tip) return;
    // A point beside its span swings with it. Within 3% of the span, that is not worth the time.
    const Vec3 along = chord(place.spans[0]);
    const double reach = dot(place.offset, place.offset);
    if (reach > 1e-3 * dot(along, along))
      add_turn(place.spans[0], place.offset, 1 / (dot(along, along) + reach / 4), terms);
  }

  void add_cue(std::uint32_t node, unsigned cue, double weight, Terms& terms) const override {
    const Place& place = places_[node];
    const unsigned index = cue / way_count;
    const Span span = place.spans[index];
    const Vec3 along = chord(span);
    const double squared = dot(along, along);
    if (squared < shortest * shortest) return;
    const Vec3 arm = arm_of(node);
    const Vec3 first = chord(place.spans[0]);
    if (cue % way_count == turn) {
      add_turn(span, arm, weight / squared, terms);
      // Between two others, only a kink bends a point.
      if (nodes[node].role != tip && index > 0)
        add_turn(place.spans[0], arm, -weight / (dot(first, first) + shortest * shortest), terms);
      return;
    }
    weight /= squared;
    if (cue % way_count == twist && index > 0) {
      const Vec3 axis = normalized(first);
      const Vec3 swing = cross(axis, place.offset) * weight;
      const Vec3 sense = cross(axis, along);
      terms.add(Lever{span.from, span.to, to_matrix(swing * sense.x, swing * sense.y, swing * sense.z)});
      return;
    }
    // A span cannot show its own twist, so that cue is a push which may also stretch.
    weight *= std::sqrt(squared * dot(arm, arm));
    const Vec3 stiff = cue % way_count == push ? normalized(arm) : Vec3{};
    terms.add(Lever{
        span.from, span.to,
        to_matrix((Vec3{1, 0, 0} - stiff * stiff.x) * weight, (Vec3{0, 1, 0} - stiff * stiff.y) * weight,
                  (Vec3{0, 0, 1} - stiff * stiff.z) * weight)});
  }

  void add_guess(std::uint32_t node, Terms& terms) const override {
    const Place& place = places_[node];
    if (nodes[node].role != tip) return;
    const Vec3 along = chord(place.spans[0]);
    const double size = dot(along, along) + dot(place.offset, place.offset) / 16;
    if (size > shortest * shortest) add_turn(place.spans[0], place.offset, 1 / size, terms);
  }

  [[nodiscard]] Frame frame(std::uint32_t node, Vec3 lean) const override {
    return frame_along(normalized(arm_of(node)), lean);
  }

 private:
  /// In metres. A span below this has no direction.
  static constexpr double shortest = 1e-9;

  struct Place {
    Vec3 rest;
    Vec3 offset;  ///< From the blend of the base's nodes.
    std::array<Share, 4> base{};
    std::array<Span, spans_per_node> spans{};
  };

  /// What is needed of a branch while the graph is built.
  struct Limb {
    std::span<std::uint32_t> nodes;                 ///< Of each control point.
    std::span<std::uint32_t> knots;                 ///< The control points that end pieces, and the first.
    std::vector<std::pair<double, Span>> children;  ///< By attachment.
    Span chord, bearing, wide_bearing;
  };

  [[nodiscard]] Vec3 chord(Span span) const { return places_[span.to].rest - places_[span.from].rest; }

  /// The line whose turning moves the node.
  [[nodiscard]] Vec3 arm_of(std::uint32_t node) const {
    const Place& place = places_[node];
    if (nodes[node].role == tip) return place.offset;
    return chord(place.spans[0]) * std::max(0.05, 1.0 * place.base[0].weight * place.base[1].weight);
  }

  /// With `scale` the inverse of the span's squared length, this turns `arm` as the span turns.
  void add_turn(Span span, Vec3 arm, double scale, Terms& terms) const {
    const Vec3 along = chord(span) * scale;
    const double both = dot(along, arm);
    terms.add(Lever{span.from, span.to,
                    to_matrix(Vec3{both, 0, 0} - along * arm.x, Vec3{0, both, 0} - along * arm.y,
                              Vec3{0, 0, both} - along * arm.z)});
  }

  std::uint32_t add_node(std::uint32_t track, Role role, Place place) {
    place.offset = place.rest;
    for (const Share& share : place.base) place.offset -= places_[share.node].rest * share.weight;
    nodes.push_back({track, role});
    places_.push_back(place);
    return nodes.size() - 1;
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
      children.emplace(after, branch.attachment, Span{joint, static_cast<std::uint32_t>(nodes.size())});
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

  std::vector<Place> places_;
  // These serve only the constructor.
  const Plant& plant_;
  std::vector<Limb> limbs_;
  std::span<std::uint32_t> spare_;  ///< Room for the limbs' indices.
  std::vector<double> lengths_;
};

}  // namespace

std::unique_ptr<TrackGraph> plant_graph(const Plant& plant, std::span<const std::uint32_t> tier_ends) {
  return std::make_unique<PlantGraph>(plant, tier_ends);
}

}  // namespace aspen
