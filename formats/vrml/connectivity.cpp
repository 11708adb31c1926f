#include "formats/vrml/connectivity.h"

#include <algorithm>
#include <optional>
#include <unordered_map>

#include "formats/vrml/tuple_code.h"

namespace aspen::vrml {
namespace {

constexpr std::uint32_t none = UINT32_MAX;

std::uint64_t edge_key(std::uint32_t from, std::uint32_t to) { return std::uint64_t{from} << 32 | to; }

/// How a writer enters a face of its input.
struct Entry {
  std::uint32_t face = 0, corner = 0;  ///< The corner counts from the face's own first.
  bool flipped = false;
};

/// The faces that a writer has yet to code.
class Unvisited {
 public:
  explicit Unvisited(const IndexLists& input) : input_(input), visited_(input.sizes.size()) {
    std::uint32_t first = 0;
    for (std::uint32_t face = 0; face < input.sizes.size(); first += input.sizes[face++]) {
      firsts_.push_back(first);
      for (std::uint32_t i = 0; i < input.sizes[face]; ++i) {
        const std::uint32_t next = input.indices[first + (i + 1) % input.sizes[face]];
        by_edge_[edge_key(input.indices[first + i], next)].push_back({face, i});
      }
    }
  }

  Entry take_any() {
    while (visited_[next_seed_]) ++next_seed_;
    visited_[next_seed_] = true;
    return {next_seed_};
  }

  /// A face with this edge, or else one that is wound the other way.
  std::optional<Entry> take_across(std::uint32_t from, std::uint32_t to) {
    for (const bool flipped : {false, true}) {
      const auto found = by_edge_.find(flipped ? edge_key(to, from) : edge_key(from, to));
      while (found != by_edge_.end() && !found->second.empty()) {
        const Entry entry = found->second.back();
        found->second.pop_back();
        if (visited_[entry.face]) continue;
        visited_[entry.face] = true;
        return Entry{entry.face, flipped ? (entry.corner + 1) % input_.sizes[entry.face] : entry.corner,
                     flipped};
      }
    }
    return std::nullopt;
  }

  /// The input's corner that is met `step` corners after the entry.
  [[nodiscard]] std::uint32_t corner(Entry entry, std::uint32_t step) const {
    const std::uint32_t size = input_.sizes[entry.face];
    return firsts_[entry.face] + (entry.corner + (entry.flipped ? size - step : step)) % size;
  }

 private:
  const IndexLists& input_;
  std::vector<bool> visited_;
  std::vector<std::uint32_t> firsts_;
  std::unordered_map<std::uint64_t, std::vector<Entry>> by_edge_;
  std::uint32_t next_seed_ = 0;
};

/// An edge of the region's border, directed as the face beyond it would have it.
struct Gate {
  std::uint32_t from = 0, to = 0;
  std::int32_t shared = 0, beyond = 0;
  bool flipped = false, open = true;
};

struct Vertex {
  std::vector<std::uint32_t> leaving, arriving;  ///< Gates, of which some may have closed.
  std::uint32_t faces = 0;
  std::uint32_t input = 0;
};

/// Completes the fan of faces around each vertex in turn. Nearly every corner is then a new vertex or the
/// next along the border, and the number of faces that a vertex has so far tells which.
class RegionGrower {
 public:
  RegionGrower(RangeCoder& coder, const IndexLists& input, std::size_t& allowance)
      : coder_(coder), input_(input), allowance_(allowance), unvisited_(input) {}

  Traversal run() {
    const std::uint32_t count = code_count(coder_, Model::count, input_.sizes.size(), allowance_);
    for (std::uint32_t pivot = 0; result_.faces.size() < count;) {
      if (pivot == vertices_.size()) {
        add_face(std::nullopt, coder_.reads() ? Entry{} : unvisited_.take_any());
        continue;
      }
      Gate* const leaving = latest(vertices_[pivot].leaving);
      Gate* const gate = leaving != nullptr ? leaving : latest(vertices_[pivot].arriving);
      if (gate == nullptr) {
        ++pivot;
        continue;
      }
      gate->open = false;
      const std::optional<Entry> entry =
          unvisited_.take_across(vertices_[gate->from].input, vertices_[gate->to].input);
      if (coder_.bit(Model::gate, leaving != nullptr ? 0 : 1, entry.has_value()))
        add_face(*gate, entry.value_or(Entry{}));
    }
    return std::move(result_);
  }

 private:
  Gate* latest(std::vector<std::uint32_t>& gates) {
    while (!gates.empty() && !gates_[gates.back()].open) gates.pop_back();
    return gates.empty() ? nullptr : &gates_[gates.back()];
  }

  [[nodiscard]] unsigned crowding(std::uint32_t vertex) const {
    return std::min(vertices_[vertex].faces, 7U);
  }

  VisitedFace code_face_form(const std::optional<Gate>& gate, Entry entry) {
    VisitedFace face{.first = static_cast<std::uint32_t>(result_.corners.size())};
    face.size = 3 + code_count(coder_, Model::face_size, coder_.reads() ? 0 : input_.sizes[entry.face] - 3,
                               allowance_);
    if (gate) {
      face.flipped = coder_.bit(Model::gate, gate->flipped ? 3 : 2, entry.flipped);
      face.shared = gate->shared;
      face.beyond = gate->beyond;
    }
    // Browsers cut a polygon into a fan from its first corner. A quad has only two such fans.
    const std::uint32_t turn = (2 * face.size - entry.corner - (entry.flipped ? 1 : 0)) % face.size;
    if (face.size > 3) face.turn = coder_.number(Model::turn, face.size == 4 ? turn % 2 : turn) % face.size;
    return face;
  }

  void add_face(const std::optional<Gate>& gate, Entry entry) {
    const VisitedFace face = code_face_form(gate, entry);
    std::vector<std::uint32_t> behind;  // The border, backwards from the face's first corner.
    if (gate) {
      result_.corners.insert(result_.corners.end(), {gate->from, gate->to});
      for (behind = {gate->from}; behind.size() < face.size - 1;) {
        const Gate* before = latest(vertices_[behind.back()].arriving);
        if (before == nullptr) break;
        behind.push_back(before->from);
      }
    }
    for (std::uint32_t i = 0; i < face.size; ++i) {
      if (!coder_.reads()) result_.input_corners.push_back(unvisited_.corner(entry, i));
      if (!gate || i >= 2) result_.corners.push_back(code_corner(face, i, behind));
    }
    result_.input_faces.push_back(entry.face);
    result_.faces.push_back(face);
    move_border(face, gate.has_value());
  }

  std::uint32_t code_corner(const VisitedFace& face, std::uint32_t i,
                            const std::vector<std::uint32_t>& behind) {
    const std::uint32_t input = coder_.reads() ? 0 : input_.indices[result_.input_corners.back()];
    const auto known = numbers_.find(input);
    const std::uint32_t vertex = known != numbers_.end() ? known->second : none;
    const Gate* onward = i > 0 ? latest(vertices_[result_.corners.back()].leaving) : nullptr;
    const std::uint32_t ahead = onward != nullptr ? onward->to : none;
    const std::uint32_t left = face.size - i;
    const std::uint32_t back = left < behind.size() ? behind[left] : none;
    const unsigned last = left == 1 ? 8 : 0;
    if (back != none &&
        coder_.bit(Model::behind, crowding(behind[left - 1]) + last + (back == ahead ? 16 : 0),
                   vertex == back)) {
      return back;
    }
    if (ahead != none && ahead != back &&
        coder_.bit(Model::ahead, crowding(result_.corners.back()) + last, vertex == ahead)) {
      return ahead;
    }
    const auto count = static_cast<std::uint32_t>(vertices_.size());
    if (coder_.bit(Model::fresh, 0, vertex == none)) {
      if (!coder_.reads()) numbers_[input] = count;
      vertices_.push_back({.input = input});
      return count;
    }
    const std::uint32_t distance = coder_.number(Model::distance, count - 1 - vertex);
    if (distance >= count) fail_damaged();
    return count - 1 - distance;
  }

  void move_border(const VisitedFace& face, bool entered) {
    const auto corner = [&](std::uint32_t i) {
      return static_cast<std::int32_t>(face.first + i % face.size);
    };
    for (std::uint32_t i = 0; i < face.size; ++i) {
      const std::uint32_t from = result_.corners[corner(i)];
      const std::uint32_t to = result_.corners[corner(i + 1)];
      ++vertices_[from].faces;
      if (entered && i == 0) continue;
      if (const auto met = by_edge_.find(edge_key(from, to));
          met != by_edge_.end() && gates_[met->second].open) {
        gates_[met->second].open = false;
        continue;
      }
      by_edge_[edge_key(to, from)] = gates_.size();
      vertices_[to].leaving.push_back(gates_.size());
      vertices_[from].arriving.push_back(gates_.size());
      gates_.push_back({to, from, corner(i), corner(i + face.size - 1), face.flipped});
    }
  }

  RangeCoder& coder_;
  const IndexLists& input_;
  std::size_t& allowance_;
  Unvisited unvisited_;
  std::unordered_map<std::uint32_t, std::uint32_t> numbers_;  ///< Of the input's vertices that have been met.
  std::vector<Vertex> vertices_;
  std::vector<Gate> gates_;
  std::unordered_map<std::uint64_t, std::uint32_t> by_edge_;
  Traversal result_;
};

}  // namespace

Traversal code_connectivity(RangeCoder& coder, const IndexLists& input, std::size_t& allowance) {
  return RegionGrower(coder, input, allowance).run();
}

}  // namespace aspen::vrml
