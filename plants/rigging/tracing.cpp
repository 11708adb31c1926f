#include "plants/rigging/tracing.h"

#include <algorithm>
#include <queue>

#include "codec/disjoint_sets.h"

namespace aspen::rigging {
namespace {

constexpr double fewest_levels = 3, most_levels = 400;
/// A side branch that ends within so many radii of the longer one is only a bump.
constexpr double bump_radii = 1.5;

using Neighbours = std::vector<std::vector<std::uint32_t>>;

std::vector<double> distances_from(const Piece& piece, std::span<const Side> sides,
                                   std::span<const std::uint32_t> start) {
  Neighbours neighbours(piece.points.size());
  for (std::size_t i = 0; i < sides.size(); ++i) {
    if (i > 0 && sides[i].is_on_edge_of(sides[i - 1])) continue;
    neighbours[sides[i].low].push_back(sides[i].high);
    neighbours[sides[i].high].push_back(sides[i].low);
  }
  std::vector<double> distances(piece.points.size(), INFINITY);
  std::priority_queue<std::pair<double, std::uint32_t>> nearest;
  for (const std::uint32_t point : start) nearest.emplace(distances[point] = 0, point);
  while (!nearest.empty()) {
    const auto [nearness, point] = nearest.top();
    nearest.pop();
    if (-nearness > distances[point]) continue;
    for (const std::uint32_t next : neighbours[point]) {
      const double way = distances[point] + distance(piece.points[point], piece.points[next]);
      if (way < distances[next]) nearest.emplace(-(distances[next] = way), next);
    }
  }
  return distances;
}

/// The surface, cut along the levels. Edges are cut and points are not binned, since a low-poly tube has
/// levels without any point. A contour is a connected cut, and a band is a connected surface between cuts.
class Slices {
 public:
  Slices(const Piece& piece, std::span<const std::uint32_t> start, double step) : piece_(piece) {
    const std::vector<Side> sides = sides_of(piece.triangles);
    heights_ = distances_from(piece, sides, start);
    const double farthest = std::ranges::max(heights_) + 1e-300;
    const double levels = std::clamp(std::ceil(farthest / step), fewest_levels, most_levels);
    for (double& height : heights_) height = height / farthest * levels + 0.5;
    cut_edges(sides);
    cut_triangles();
  }

  /// A node for each contour, and for each band that ends the surface. Gives each one's neighbours.
  Neighbours link(Trace& trace) {
    const std::vector<double> girths = add_contours(trace);
    Neighbours points_in(band_nodes_.size()), neighbours;
    for (std::uint32_t point = 0; point < heights_.size(); ++point)
      points_in[bands_.find(point)].push_back(point);
    std::vector<std::pair<std::uint32_t, std::uint32_t>> links;
    trace.node_of.resize(heights_.size());
    for (std::size_t band = 0; band < points_in.size(); ++band) {
      auto& [lower, upper] = band_nodes_[band];
      if (lower.empty() && upper.empty()) continue;
      if (lower.empty() || upper.empty())
        (lower.empty() ? lower : upper).push_back(add_cap(points_in[band], trace));
      const std::uint32_t hub =
          lower.size() == 1 ? lower[0] : std::ranges::max(lower, {}, [&](auto node) { return girths[node]; });
      lower.insert(lower.end(), upper.begin(), upper.end());
      for (const std::uint32_t node : lower) links.emplace_back(hub, node);
      for (const std::uint32_t point : points_in[band]) {
        trace.node_of[point] = std::ranges::min(lower, {}, [&](std::uint32_t node) {
          return distance(trace.nodes[node].position, piece_.points[point]);
        });
        if (heights_[point] < 1) first_node = hub;
      }
    }
    neighbours.resize(trace.nodes.size());
    for (const auto& [a, b] : links) {
      neighbours[a].push_back(b);
      neighbours[b].push_back(a);
    }
    return neighbours;
  }

  std::uint32_t first_node = 0;

 private:
  [[nodiscard]] std::uint32_t slab_of(std::uint32_t point) const {
    return static_cast<std::uint32_t>(heights_[point]);
  }
  /// The band's members are the points, and then the two sides of each cut.
  [[nodiscard]] std::uint32_t side_of(std::uint32_t cut, bool is_above) const {
    return heights_.size() + 2 * cut + (is_above ? 1 : 0);
  }

  void cut_edges(std::span<const Side> sides) {
    std::vector<std::pair<std::uint32_t, std::uint32_t>> alongside;
    first_cuts_.resize(sides.size());
    for (std::size_t i = 0; i < sides.size(); ++i) {
      const bool is_new = i == 0 || !sides[i].is_on_edge_of(sides[i - 1]);
      first_cuts_[sides[i].corner] = is_new ? cuts_.size() : first_cuts_[sides[i - 1].corner];
      if (!is_new) continue;
      std::uint32_t from = sides[i].low, to = sides[i].high;
      if (heights_[from] > heights_[to]) std::swap(from, to);
      std::uint32_t last = from;
      for (std::uint32_t level = slab_of(from) + 1; level <= slab_of(to); ++level) {
        alongside.emplace_back(last, side_of(cuts_.size(), false));
        last = side_of(cuts_.size(), true);
        cuts_.push_back(lerp(piece_.points[from], piece_.points[to],
                             (level - heights_[from]) / (heights_[to] - heights_[from])));
      }
      alongside.emplace_back(last, to);
    }
    bands_ = DisjointSets(side_of(cuts_.size(), false));
    band_nodes_.resize(side_of(cuts_.size(), false));
    for (const auto& [a, b] : alongside) bands_.join(a, b);
  }

  void cut_triangles() {
    contours_ = DisjointSets(cuts_.size());
    lengths_.resize(cuts_.size());
    for (std::size_t triangle = 0; triangle < piece_.triangles.size(); ++triangle) {
      const auto [a, b, c] = piece_.triangles[triangle];
      const std::array slabs{slab_of(a), slab_of(b), slab_of(c)};
      for (auto [level, last] = std::ranges::minmax(slabs); level++ < last;) {
        std::array<std::uint32_t, 2> ends{};
        for (std::size_t side = 0, found = 0; side < 3; ++side) {
          const auto [low, high] = std::minmax(slabs[side], slabs[(side + 1) % 3]);
          if (low < level && level <= high)
            ends[found++] = first_cuts_[3 * triangle + side] + level - low - 1;
        }
        contours_.join(ends[0], ends[1]);
        for (const bool is_above : {false, true})
          bands_.join(side_of(ends[0], is_above), side_of(ends[1], is_above));
        for (const std::uint32_t cut : ends)
          lengths_[cut] += distance(cuts_[ends[0]], cuts_[ends[1]]) / 2 + 1e-30;
      }
    }
  }

  /// Gives each one's length.
  std::vector<double> add_contours(Trace& trace) {
    std::vector<std::uint32_t> nodes(cuts_.size());
    std::vector<double> girths;
    for (std::uint32_t cut = 0; cut < cuts_.size(); ++cut) {
      if (contours_.find(cut) == cut) {
        nodes[cut] = girths.size();
        girths.push_back(0);
        band_nodes_[bands_.find(side_of(cut, true))][0].push_back(nodes[cut]);
        band_nodes_[bands_.find(side_of(cut, false))][1].push_back(nodes[cut]);
      }
      girths[nodes[cut] = nodes[contours_.find(cut)]] += lengths_[cut];
    }
    trace.nodes.resize(girths.size());
    for (std::uint32_t cut = 0; cut < cuts_.size(); ++cut)
      trace.nodes[nodes[cut]].position += cuts_[cut] * (lengths_[cut] / girths[nodes[cut]]);
    for (std::uint32_t cut = 0; cut < cuts_.size(); ++cut) {
      Node& node = trace.nodes[nodes[cut]];
      node.radius += distance(cuts_[cut], node.position) * lengths_[cut] / girths[nodes[cut]];
    }
    return girths;
  }

  std::uint32_t add_cap(std::span<const std::uint32_t> points, Trace& trace) const {
    Node& cap = trace.nodes.emplace_back();
    const auto count = static_cast<double>(points.size());
    for (const std::uint32_t point : points) cap.position += piece_.points[point] / count;
    for (const std::uint32_t point : points)
      cap.radius += distance(piece_.points[point], cap.position) / count;
    return trace.nodes.size() - 1;
  }

  const Piece& piece_;
  std::vector<double> heights_;  ///< Of the points. The levels are the whole numbers.
  std::vector<Vec3> cuts_;
  std::vector<double> lengths_;            ///< Of contour, around each cut.
  std::vector<std::uint32_t> first_cuts_;  ///< For each triangle's side.
  DisjointSets contours_{0}, bands_{0};
  /// The contours below each band, and those above it.
  std::vector<std::array<std::vector<std::uint32_t>, 2>> band_nodes_;
};

/// Loops are broken where the two ways round them meet. Gives the nodes, each after its parent.
std::vector<std::uint32_t> grow_from(std::uint32_t first, const Neighbours& neighbours,
                                     std::vector<Node>& nodes) {
  std::vector<std::uint32_t> order{first};
  for (std::size_t next = 0; next < order.size(); ++next) {
    const std::uint32_t parent = order[next];
    for (const std::uint32_t node : neighbours[parent]) {
      if (node == first || nodes[node].parent >= 0) continue;
      nodes[node].parent = static_cast<std::int32_t>(parent);
      order.push_back(node);
    }
  }
  return order;
}

}  // namespace

Trace trace_piece(const Piece& piece, std::span<const std::uint32_t> start, double step) {
  Trace rough;
  Slices slices(piece, start, step);
  const Neighbours neighbours = slices.link(rough);
  if (rough.nodes.empty()) return {{{piece.centre}}, std::move(rough.node_of), {0}};
  const std::vector<std::uint32_t> order = grow_from(slices.first_node, neighbours, rough.nodes);
  std::vector<double> reaches(order.size());
  const auto reach_through = [&](std::uint32_t node) {
    return reaches[node] +
           distance(rough.nodes[node].position, rough.nodes[rough.nodes[node].parent].position);
  };
  std::vector<std::uint32_t> tips(order.size());
  std::iota(tips.begin(), tips.end(), 0);
  for (std::size_t i = order.size(); i-- > 1;) {
    const std::int32_t parent = rough.nodes[order[i]].parent;
    if (reach_through(order[i]) < reaches[parent]) continue;
    reaches[parent] = reach_through(order[i]);
    tips[parent] = tips[order[i]];
  }
  const auto ends_beside = [&](std::uint32_t node, std::int32_t fork) {
    const Vec3 tip = rough.nodes[tips[node]].position;
    for (auto on = static_cast<std::int32_t>(tips[fork]); on != rough.nodes[fork].parent;
         on = rough.nodes[on].parent) {
      if (distance(rough.nodes[on].position, tip) < bump_radii * rough.nodes[on].radius + step) return true;
    }
    return false;
  };

  Trace trace;
  std::vector<std::uint32_t> places(order.size());
  std::vector<bool> is_bump(order.size());
  for (const std::uint32_t index : order) {
    Node node = rough.nodes[index];
    if (node.parent >= 0) {
      is_bump[index] =
          is_bump[node.parent] || (tips[index] != tips[node.parent] && ends_beside(index, node.parent));
      node.parent = static_cast<std::int32_t>(places[index] = places[node.parent]);
    }
    if (is_bump[index]) continue;
    places[index] = trace.nodes.size();
    trace.nodes.push_back(node);
    trace.reaches.push_back(reaches[index]);
  }
  for (const std::uint32_t node : rough.node_of) trace.node_of.push_back(places[node]);
  return trace;
}

}  // namespace aspen::rigging
