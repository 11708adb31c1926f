// How the nodes of a plant predict one another.

#include <algorithm>

#include "animation/plant_graph.h"

namespace aspen {

void PlantGraph::add_base(std::uint32_t node, Terms& terms) const {
  const Place& place = places_[node];
  for (const ScalarTerm& term : place.base) {
    if (term.weight != 0) terms.add(term);
  }
  if (nodes[node].role == tip) return;
  // A point beside its span swings with it. Within 3% of the span, that is not worth the time.
  const Vec3 along = chord(place.spans[0]);
  const double reach = dot(place.offset, place.offset);
  if (reach > 1e-3 * dot(along, along))
    add_turn(place.spans[0], place.offset, 1 / (dot(along, along) + reach / 4), terms);
}

void PlantGraph::add_tap(std::uint32_t node, unsigned tap, double weight, Terms& terms) const {
  const Place& place = places_[node];
  const unsigned index = tap / way_count;
  const Span span = place.spans[index];
  const Vec3 along = chord(span);
  const double squared = dot(along, along);
  if (squared < shortest * shortest) return;
  const Vec3 arm = arm_of(node);
  const Vec3 first = chord(place.spans[0]);
  if (tap % way_count == turn) {
    add_turn(span, arm, weight / squared, terms);
    // Between two others, only a kink bends a point.
    if (nodes[node].role != tip && index > 0)
      add_turn(place.spans[0], arm, -weight / (dot(first, first) + shortest * shortest), terms);
    return;
  }
  weight /= squared;
  if (tap % way_count == twist && index > 0) {
    const Vec3 axis = normalized(first);
    const Vec3 swing = cross(axis, place.offset) * weight;
    const Vec3 sense = cross(axis, along);
    terms.add(MatrixTerm{span.from, span.to, to_matrix(swing * sense.x, swing * sense.y, swing * sense.z)});
    return;
  }
  // A span cannot show its own twist, so that tap is a push which may also stretch.
  weight *= std::sqrt(squared * dot(arm, arm));
  const Vec3 stiff = tap % way_count == push ? normalized(arm) : Vec3{};
  terms.add(MatrixTerm{
      span.from, span.to,
      to_matrix((Vec3{1, 0, 0} - stiff * stiff.x) * weight, (Vec3{0, 1, 0} - stiff * stiff.y) * weight,
                (Vec3{0, 0, 1} - stiff * stiff.z) * weight)});
}

void PlantGraph::add_guess(std::uint32_t node, Terms& terms) const {
  const Place& place = places_[node];
  if (nodes[node].role != tip) return;
  const Vec3 along = chord(place.spans[0]);
  const double size = dot(along, along) + dot(place.offset, place.offset) / 16;
  if (size > shortest * shortest) add_turn(place.spans[0], place.offset, 1 / size, terms);
}

Frame PlantGraph::frame(std::uint32_t node, Vec3 lean) const {
  return frame_along(normalized(arm_of(node)), lean);
}

/// The line whose turning moves the node.
Vec3 PlantGraph::arm_of(std::uint32_t node) const {
  const Place& place = places_[node];
  if (nodes[node].role == tip) return place.offset;
  return chord(place.spans[0]) * std::max(0.05, 1.0 * place.base[0].weight * place.base[1].weight);
}

/// With `scale` the inverse of the span's squared length, this turns `arm` as the span turns.
void PlantGraph::add_turn(Span span, Vec3 arm, double scale, Terms& terms) const {
  const Vec3 along = chord(span) * scale;
  const double both = dot(along, arm);
  terms.add(MatrixTerm{span.from, span.to,
                       to_matrix(Vec3{both, 0, 0} - along * arm.x, Vec3{0, both, 0} - along * arm.y,
                                 Vec3{0, 0, both} - along * arm.z)});
}

}  // namespace aspen
