#include "formats/vrml/face_set.h"

#include <fmt/format.h>

#include <cmath>

#include "codec/lattice.h"

namespace aspen::vrml {
namespace {

std::size_t offset_of(const Node& node, std::string_view field) {
  const Field* found = node.find(field);
  return found != nullptr ? found->span.begin : node.span.begin;
}

/// Calls `visit(number, first, end)` for each run of at least `fewest`. Shorter runs still take a number.
template <typename Visit>
void each_run(std::span<const double> indices, std::size_t fewest, Visit visit) {
  for (std::size_t first = 0, number = 0; first < indices.size(); ++number) {
    std::size_t end = first;
    while (end < indices.size() && indices[end] >= 0) ++end;
    if (end - first >= fewest) visit(number, first, end);
    first = end + 1;
  }
}

}  // namespace

std::uint32_t as_index(const Scene& scene, const Node& node, std::string_view field, double value) {
  if (value < 0 || value > most_steps || value != std::floor(value))
    scene.fail(offset_of(node, field), fmt::format("{} holds {} where an index should be", field, value));
  return static_cast<std::uint32_t>(value);
}

IndexLists read_runs(const Scene& scene, const Node& node, std::size_t fewest) {
  const std::span<const double> indices = scene.numbers(node, "coordIndex");
  IndexLists runs;
  each_run(indices, fewest, [&](std::size_t, std::size_t first, std::size_t end) {
    runs.sizes.push_back(end - first);
    for (std::size_t i = first; i < end; ++i)
      runs.indices.push_back(as_index(scene, node, "coordIndex", indices[i]));
  });
  return runs;
}

Binding read_binding(const Scene& scene, const Node& node, const Property& property) {
  const std::span<const double> corners = scene.numbers(node, "coordIndex");
  const std::span<const double> own = scene.numbers(node, property.index);
  Binding binding{.per_face = !property.per_vertex.empty() && !scene.flag(node, property.per_vertex, true)};
  const auto add = [&](std::size_t i, double fallback) {
    if (!own.empty() && i >= own.size()) {
      scene.fail(offset_of(node, property.index), fmt::format("{} ends before the faces do", property.index));
    }
    binding.indices.push_back(as_index(scene, node, property.index, own.empty() ? fallback : own[i]));
  };
  each_run(corners, 3, [&](std::size_t number, std::size_t first, std::size_t end) {
    if (binding.per_face) return add(number, static_cast<double>(number));
    for (std::size_t i = first; i < end; ++i) add(i, corners[i]);
  });
  return binding;
}

void check_indices(const Scene& scene, const Node& node, std::string_view field,
                   std::span<const std::uint32_t> indices, std::size_t count) {
  for (const std::uint32_t index : indices) {
    if (index < count) continue;
    scene.fail(offset_of(node, field),
               fmt::format("{} names value {}, counting from 0, and there are only {}", field, index, count));
  }
}

}  // namespace aspen::vrml
