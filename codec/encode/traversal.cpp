#include "codec/encode/traversal.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "codec/geometry/frontier.h"

namespace aspen {
namespace {

using Numbers = std::vector<std::uint32_t>;
constexpr std::uint32_t none = Topology::none;

class Walker {
 public:
  explicit Walker(const Mesh& mesh)
      : mesh_(mesh),
        starts_(mesh.faces.sizes.size() + 1),
        numbers_(mesh.vertices.size(), none),
        is_taken_(mesh.faces.sizes.size()) {
    std::partial_sum(mesh.faces.sizes.begin(), mesh.faces.sizes.end(), starts_.begin() + 1);
  }

  void walk(std::uint32_t first_face, std::uint32_t end_face) {
    const std::vector<Start> seeds = sorted_seeds(first_face, end_face);
    index_edges(seeds);
    for (const Start seed : seeds) {
      if (is_taken_[seed.face]) continue;
      take(seed, none);
      for (std::uint32_t gate = 0; (gate = frontier_.next_gate()) != none;) {
        const std::span ahead = untaken(input_vertex(topology_.next(gate)), input_vertex(gate));
        ahead.empty() ? frontier_.add_border(gate) : take(ahead[0].start, gate);
      }
    }
  }

  Topology finish() {
    // A piece can start wherever no later face goes back to an earlier vertex.
    Numbers lowest(topology_.face_count() + 1, none);
    for (std::uint32_t face = topology_.face_count(); face-- > 0;) {
      lowest[face] = lowest[face + 1];
      for (const std::uint32_t vertex : topology_.face(face)) lowest[face] = std::min(lowest[face], vertex);
    }
    for (std::uint32_t face = 0, met = 0; face <= topology_.face_count(); ++face) {
      if (lowest[face] >= met) topology_.pieces.push_back({face, topology_.starts[face], met});
      if (face == topology_.face_count()) break;
      for (const std::uint32_t vertex : topology_.face(face)) met = std::max(met, vertex + 1);
    }
    for (std::uint32_t vertex = 0; vertex < numbers_.size(); ++vertex) number(vertex);
    topology_.vertex_count = numbers_.size();
    return std::move(topology_);
  }

 private:
  /// A face, from one of its corners on.
  struct Start {
    std::uint32_t face = 0, rotation = 0;
  };
  struct Edge {
    std::uint32_t from = 0, to = 0;
    Start start;
    std::uint32_t passed = 0;  ///< In the first of its like, how many of those are known to be taken.
  };

  [[nodiscard]] std::uint32_t size_of(Start start) const { return mesh_.faces.sizes[start.face]; }
  [[nodiscard]] std::uint32_t at(Start start, std::uint32_t corner) const {
    return mesh_.faces.indices[starts_[start.face] + (start.rotation + corner) % size_of(start)];
  }
  [[nodiscard]] std::uint32_t input_vertex(std::uint32_t corner) const {
    return topology_.vertex_order[topology_.vertices[corner]];
  }

  std::uint32_t number(std::uint32_t vertex) {
    if (numbers_[vertex] == none) {
      numbers_[vertex] = topology_.vertex_order.size();
      topology_.vertex_order.push_back(vertex);
    }
    return numbers_[vertex];
  }

  /// By their vertices, each from its lowest.
  [[nodiscard]] std::vector<Start> sorted_seeds(std::uint32_t first_face, std::uint32_t end_face) const {
    std::vector<std::pair<std::array<std::uint32_t, 3>, Start>> keyed;
    for (std::uint32_t face = first_face; face < end_face; ++face) {
      const std::span corners =
          std::span(mesh_.faces.indices).subspan(starts_[face], mesh_.faces.sizes[face]);
      const Start start{face, corners.size() < 3 ? 0
                                                 : static_cast<std::uint32_t>(
                                                       std::ranges::min_element(corners) - corners.begin())};
      keyed.emplace_back(corners.empty() ? std::array{none, none, none}
                                         : std::array{at(start, 0), at(start, 1), at(start, 2)},
                         start);
    }
    std::stable_sort(keyed.begin(), keyed.end(),
                     [](const auto& a, const auto& b) { return a.first < b.first; });
    std::vector<Start> seeds;
    seeds.reserve(keyed.size());
    for (const auto& [key, start] : keyed) seeds.push_back(start);
    return seeds;
  }

  static bool goes_before(const Edge& a, const Edge& b) {
    return std::tie(a.from, a.to) < std::tie(b.from, b.to);
  }

  void index_edges(std::span<const Start> seeds) {
    edges_.clear();
    for (const Start seed : seeds) {
      for (std::uint32_t corner = 0; size_of(seed) > 2 && corner < size_of(seed); ++corner) {
        const Start start{seed.face, corner};
        edges_.push_back({at(start, 0), at(start, 1), start});
      }
    }
    std::stable_sort(edges_.begin(), edges_.end(), goes_before);
  }

  /// The part's edges between two vertices, from the first whose face has not been taken.
  std::span<const Edge> untaken(std::uint32_t from, std::uint32_t to) {
    const auto [first, end] = std::equal_range(edges_.begin(), edges_.end(), Edge{from, to}, goes_before);
    if (first == end) return {};
    while (first + first->passed != end && is_taken_[first[first->passed].start.face]) ++first->passed;
    return {first + first->passed, end};
  }

  void note(Start start) {
    is_taken_[start.face] = true;
    topology_.face_order.push_back(start.face);
    topology_.rotations.push_back(start.rotation);
  }

  /// The same face from behind goes with it.
  void take(Start start, std::uint32_t gate) {
    constexpr std::size_t most_tried = 8;
    const std::uint32_t size = size_of(start);
    corners_.clear();
    for (std::uint32_t corner = 0; corner < size; ++corner) corners_.push_back(number(at(start, corner)));
    frontier_.add_face(corners_, gate);
    note(start);
    if (size < 3) return;
    const std::span backs = untaken(at(start, 0), at(start, size - 1));
    for (const Edge& back : backs.first(std::min(backs.size(), most_tried))) {
      bool is_back = size_of(back.start) == size && !is_taken_[back.start.face];
      for (std::uint32_t corner = 1; is_back && corner < size; ++corner)
        is_back = at(back.start, corner) == at(start, size - corner);
      if (!is_back) continue;
      std::reverse(corners_.begin() + 1, corners_.end());
      topology_.add_face(corners_);
      return note(back.start);
    }
  }

  const Mesh& mesh_;
  Numbers starts_, numbers_, corners_;
  std::vector<bool> is_taken_;
  std::vector<Edge> edges_;
  Topology topology_;
  Frontier frontier_{topology_};
};

}  // namespace

Topology traverse(const Mesh& mesh) {
  Walker walker(mesh);
  std::uint32_t first = 0;
  for (const Part& part : mesh.appearance.parts) {
    walker.walk(first, first + part.face_count);
    first += part.face_count;
  }
  walker.walk(first, mesh.faces.sizes.size());
  return walker.finish();
}

Topology with_pieces_in(const Topology& topology, std::span<const std::uint32_t> order) {
  Topology moved;
  Numbers corners;
  for (std::size_t place = 0; place <= order.size(); ++place) {
    const std::size_t piece = place < order.size() ? order[place] : place;
    const Topology::Piece from = topology.pieces[piece], to = topology.end_of(piece);
    const std::uint32_t first_vertex = moved.vertex_order.size();
    moved.pieces.push_back({moved.face_count(), moved.starts.back(), first_vertex});
    for (std::uint32_t face = from.face; face < to.face; ++face) {
      corners.clear();
      for (const std::uint32_t vertex : topology.face(face))
        corners.push_back(vertex - from.vertex + first_vertex);
      moved.add_face(corners);
      moved.face_order.push_back(topology.face_order[face]);
      moved.rotations.push_back(topology.rotations[face]);
    }
    moved.vertex_order.insert(moved.vertex_order.end(), topology.vertex_order.begin() + from.vertex,
                              topology.vertex_order.begin() + to.vertex);
  }
  moved.vertex_count = topology.vertex_count;
  return moved;
}

}  // namespace aspen
