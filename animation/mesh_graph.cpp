#include "animation/farthest_first.h"
#include "animation/track_graph.h"
#include "codec/container/tiers.h"

namespace aspen {
namespace {

std::vector<std::uint32_t> mesh_tier_ends(std::size_t vertex_count) {
  std::vector<std::uint32_t> ends;
  for (std::size_t end = 0; end < vertex_count;) {
    end = std::min(end + tier_size(ends.size(), vertex_count), vertex_count);
    ends.push_back(end + 1);
  }
  return ends;
}

/// The base is the nearest earlier vertex. A tap moves weight from that one to another.
class MeshGraph final : public TrackGraph {
 public:
  explicit MeshGraph(std::span<const Vec3> vertices) : taken_(farthest_first(vertices)) {
    rest.resize(vertices.size());
    std::transform(vertices.begin(), vertices.end(), rest.begin(), to_point);
    track_nodes.resize(vertices.size());
    nodes.reserve(vertices.size() + 1);
    order.reserve(vertices.size());
    for (const std::uint32_t end : mesh_tier_ends(vertices.size())) {
      while (nodes.size() < end) nodes.push_back({taken_[nodes.size() - 1].point});
      end_tier();
    }
    tap_count = most_neighbours;
  }

  [[nodiscard]] std::array<ScalarTerm, 4> bearers(std::uint32_t node) const override {
    return {{{neighbour(node, 0), 1}}};
  }

  void add_base(std::uint32_t node, Terms& terms) const override {
    terms.add(ScalarTerm{neighbour(node, 0), 1});
  }

  void add_tap(std::uint32_t node, unsigned tap, double weight, Terms& terms) const override {
    if (tap + 1 < most_neighbours && tap + 2 >= node) return;
    terms.add(ScalarTerm{neighbour(node, tap + 1), static_cast<float>(weight)});
    terms.add(ScalarTerm{neighbour(node, 0), static_cast<float>(-weight)});
  }

  void add_guess(std::uint32_t node, Terms& terms) const override {
    constexpr unsigned blended = 4;
    if (node <= blended) return;
    std::array<double, blended> weights{};
    double sum = 0;
    for (unsigned i = 0; i < blended; ++i) {
      const Vec3 apart = to_vec(rest[nodes[node].track]) - to_vec(rest[nodes[neighbour(node, i)].track]);
      sum += weights[i] = 1 / (dot(apart, apart) + 1e-30);
    }
    for (unsigned i = 1; i < blended; ++i) add_tap(node, i - 1, weights[i] / sum, terms);
  }

  [[nodiscard]] Frame frame(std::uint32_t /*node*/, Vec3 /*lean*/) const override { return {}; }

 private:
  /// Past the last neighbour comes the ground.
  [[nodiscard]] std::uint32_t neighbour(std::uint32_t node, unsigned rank) const {
    return rank < most_neighbours && rank + 1 < node ? taken_[node - 1].neighbours[rank] + 1 : ground;
  }

  std::vector<TakenPoint> taken_;
};

}  // namespace

std::unique_ptr<TrackGraph> mesh_graph(std::span<const Vec3> vertices) {
  return std::make_unique<MeshGraph>(vertices);
}

std::uint32_t mesh_tier_count(std::size_t vertex_count) { return mesh_tier_ends(vertex_count).size(); }

}  // namespace aspen
