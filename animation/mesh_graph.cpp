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

  /// Kriging: the best linear guess, if the mesh bends smoothly.
  void add_guess(std::uint32_t node, Terms& terms) const override {
    constexpr unsigned most = 9;
    // The noise keeps the weights small where neighbours are nearly in line.
    constexpr double width = 4, noise = 1e-3;
    if (node < 3) return;
    const unsigned count = std::min(most, node - 2);
    const auto place = [&](std::uint32_t of) { return to_vec(rest[nodes[of].track]); };
    // Those that the taps name and then the node itself, from the nearest.
    std::array<Vec3, most + 1> offsets;
    for (unsigned i = 0; i <= count; ++i)
      offsets[i] = place(i < count ? neighbour(node, i + 1) : node) - place(neighbour(node, 0));
    const Vec3 farthest = offsets[count - 1] - offsets[count];
    const double reach = width * dot(farthest, farthest) + 1e-30;
    const auto variance = [&](Vec3 apart) { return 1 - reach / (reach + dot(apart, apart)); };
    std::array<std::array<double, most + 1>, most> rows{};
    for (unsigned i = 0; i < count; ++i) {
      for (unsigned j = i; j <= count; ++j)
        rows[i][j] = variance(offsets[i]) + variance(offsets[j]) - variance(offsets[i] - offsets[j]) +
                     (i == j ? noise : 0);
    }
    // The matrix is symmetric, so its upper half is enough.
    for (unsigned i = 0; i < count; ++i) {
      for (unsigned k = i + 1; k < count; ++k) {
        const double factor = rows[i][k] / rows[i][i];
        for (unsigned j = k; j <= count; ++j) rows[k][j] -= factor * rows[i][j];
      }
    }
    for (unsigned i = count; i-- > 0;) {
      for (unsigned j = i + 1; j < count; ++j) rows[i][count] -= rows[i][j] * rows[j][count];
      add_tap(node, i, rows[i][count] /= rows[i][i], terms);
    }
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
