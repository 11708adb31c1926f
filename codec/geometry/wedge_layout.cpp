#include "codec/geometry/wedge_layout.h"

#include <algorithm>

#include "codec/mesh/corner_history.h"

namespace aspen {
namespace {

class WedgeCoder {
 public:
  WedgeCoder(ArithmeticCoder& coder, const Topology& topology, std::span<const Steps> given)
      : coder_(coder), topology_(topology), given_(given), history_(topology.vertex_count) {
    wedges_.ids.resize(topology.vertices.size());
  }

  Wedges run() {
    for (std::size_t piece = 0; piece < topology_.pieces.size(); ++piece) {
      const std::uint32_t first = topology_.pieces[piece].corner, end = topology_.end_of(piece).corner;
      const std::uint32_t twin = topology_.pieces[piece].twin, lag = topology_.lag_of(piece).corner;
      wedges_.firsts.push_back(count());
      const bool follows = twin != Topology::none &&
                           coder_.bit(follows_twin_, !coder_.reads() && is_like_twin(first, end, lag));
      wedges_.follow_twins.push_back(follows ? 1 : 0);
      for (std::uint32_t corner = first; corner < end; ++corner) {
        const std::uint32_t id =
            follows ? wedges_.ids[corner - lag] - wedges_.firsts[twin] + wedges_.firsts[piece]
                    : code_corner(corner);
        if ((wedges_.ids[corner] = id) == count()) history_.add(topology_.vertices[corner], corner);
      }
    }
    return std::move(wedges_);
  }

 private:
  [[nodiscard]] std::uint32_t count() const { return history_.first_corners().size(); }

  /// The twin's wedges join all corners that are alike here, and no others.
  [[nodiscard]] bool is_like_twin(std::uint32_t first, std::uint32_t end, std::uint32_t lag) const {
    for (std::uint32_t corner = first; corner < end; ++corner) {
      const std::uint32_t vertex = topology_.vertices[corner - lag], id = wedges_.ids[corner - lag];
      if (given_[history_.first_corners()[id] + lag] != given_[corner]) return false;
      const unsigned age =
          history_.age_of(vertex, [&](std::uint32_t other) { return given_[other + lag] == given_[corner]; });
      if (age < CornerHistory::depth && history_.recall(vertex, age) != id) return false;
    }
    return true;
  }

  std::uint32_t code_corner(std::uint32_t corner) {
    const std::uint32_t vertex = topology_.vertices[corner];
    const unsigned place = std::min(corner - topology_.starts[topology_.faces[corner]], 2U);
    const auto is = [&](BitModel& model, std::uint32_t id) {
      return coder_.bit(model, !coder_.reads() && given_[history_.first_corners()[id]] == given_[corner]);
    };
    if (history_.recall(vertex, 0) == Topology::none) return count();
    const bool has_seam = history_.recall(vertex, 1) != Topology::none;
    // The wedges on the other sides of its two edges come first.
    std::array tried{Topology::none, Topology::none};
    const std::array neighbours{topology_.next(topology_.opposite(corner)),
                                topology_.opposite(topology_.previous(corner))};
    for (unsigned side = 0; side < 2; ++side) {
      if (neighbours[side] >= corner || wedges_.ids[neighbours[side]] == tried[0]) continue;
      const unsigned context =
          (has_seam ? 1 : 0) + (tried[0] != Topology::none ? 2 : 0) + 4 * (crossings_ % 4);
      tried[side] = wedges_.ids[neighbours[side]];
      const bool is_same = is(across_[place][context], tried[side]);
      crossings_ = 2 * crossings_ + (is_same ? 0 : 1);
      if (is_same) return tried[side];
    }
    for (unsigned age = 0; age < CornerHistory::depth; ++age) {
      const std::uint32_t id = history_.recall(vertex, age);
      if (id == Topology::none) break;
      const unsigned context =
          std::min(age, 2U) + (tried[0] != tried[1] ? 3 : 0) + (has_seam ? 6 : 0) + (recalled_ ? 12 : 0);
      if (id != tried[0] && id != tried[1] && is(recall_[place][context], id)) {
        recalled_ = true;
        return id;
      }
    }
    recalled_ = false;
    return count();
  }

  ArithmeticCoder& coder_;
  const Topology& topology_;
  std::span<const Steps> given_;
  CornerHistory history_;
  Wedges wedges_;
  unsigned crossings_ = 0;  ///< A bit for each of the last edges, which is 1 for a seam.
  bool recalled_ = false;
  BitModel follows_twin_;
  std::array<std::array<BitModel, 16>, 3> across_;
  std::array<std::array<BitModel, 24>, 3> recall_;
};

/// Enough values come twice, outside of twins, to repay the time that looking for them takes.
bool has_echoes(const Topology& topology, const Wedges& wedges, std::span<const Steps> values) {
  std::vector<std::uint32_t> hashes;
  for (std::size_t piece = 0; piece + 1 < topology.pieces.size(); ++piece) {
    for (std::uint32_t id = wedges.firsts[piece];
         wedges.follow_twins[piece] == 0 && id < wedges.firsts[piece + 1]; ++id)
      hashes.push_back(hash_of(values[id]));
  }
  return 10 * count_repeats(hashes) > hashes.size();
}

}  // namespace

Wedges code_wedges(ArithmeticCoder& coder, const Topology& topology, std::span<const Steps> at_corners) {
  return WedgeCoder(coder, topology, at_corners).run();
}

CornersStart code_corners_start(ArithmeticCoder& coder, std::uint32_t kind, const CornersStart& start) {
  const float step = kind >= corner_uvs ? coder.real(start.step) : 1;
  const std::uint32_t lender = coder.plain(2, start.lender ? *start.lender + 1 : 0);
  return {step, lender > 0 ? std::optional(lender - 1) : std::nullopt};
}

void code_corner_values(ArithmeticCoder& coder, const Topology& topology, const Wedges& wedges,
                        unsigned channels, std::span<const Vec3> places, std::vector<Steps>& at_corners) {
  std::vector<Steps> values(wedges.count());
  for (std::size_t corner = 0; corner < at_corners.size(); ++corner)
    values[wedges.ids[corner]] = at_corners[corner];
  ValueCoder own(coder, channels);
  own.places = places;
  if (coder.plain(1, !coder.reads() && has_echoes(topology, wedges, values) ? 1 : 0) == 1)
    own.echoes.emplace(wedges.ids.size(), EchoTable::no_mirror);
  BitModel repeats_twin;
  for (std::size_t piece = 0; piece + 1 < topology.pieces.size(); ++piece) {
    const auto first = values.begin() + wedges.firsts[piece], end = values.begin() + wedges.firsts[piece + 1];
    if (wedges.follow_twins[piece] == 1) {
      const auto twin = values.begin() + wedges.firsts[topology.pieces[piece].twin];
      if (coder.bit(repeats_twin, std::equal(first, end, twin))) {
        std::copy_n(twin, end - first, first);
        continue;
      }
    }
    own.code_piece(topology, piece, wedges.ids, wedges.firsts[piece], true, values);
  }
  at_corners.resize(wedges.ids.size());
  for (std::size_t corner = 0; corner < at_corners.size(); ++corner)
    at_corners[corner] = values[wedges.ids[corner]];
}

}  // namespace aspen
