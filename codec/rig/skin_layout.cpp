#include <algorithm>

#include "codec/container/header.h"
#include "codec/entropy/name_coder.h"
#include "codec/geometry/vertex_values.h"
#include "codec/lattice.h"
#include "codec/rig/rig_layout.h"

namespace aspen {
namespace {

using Joints = std::vector<std::uint32_t>;

class InfluenceCoder {
 public:
  InfluenceCoder(ArithmeticCoder& coder, const Topology& topology, std::span<const std::uint32_t> joint_bits,
                 Rig& rig)
      : coder_(coder), topology_(topology), joint_bits_(joint_bits), rig_(rig), weights_(coder, 4) {}

  bool code_piece(std::size_t piece) {
    const std::uint32_t first = topology_.pieces[piece].vertex, end = topology_.end_of(piece).vertex;
    const std::uint32_t lag = topology_.lag_of(piece).vertex;
    if (first == end) return true;
    // An instance has its twin's weights, on joints of its own.
    auto shift = static_cast<std::int32_t>(of(first)[0].joint - of(first - lag)[0].joint);
    const auto shifted = [&](std::size_t slot) {
      const Influence twin = rig_.influences[slot - std::size_t{lag} * rig_.influence_count];
      return twin.weight > 0 ? Influence{twin.joint + shift, twin.weight} : twin;
    };
    const std::size_t from = std::size_t{first} * rig_.influence_count,
                      to = std::size_t{end} * rig_.influence_count;
    bool follows = lag > 0 && !coder_.reads();
    for (std::size_t slot = from; follows && slot < to; ++slot)
      follows = rig_.influences[slot] == shifted(slot);
    if (lag > 0 && coder_.bit(follows_twin_, follows)) {
      const auto expected = static_cast<std::int32_t>(of(first - 1)[0].joint - of(first - lag)[0].joint);
      shift = expected + coder_.signed_number(shifts_, shift - expected);
      for (std::size_t slot = from; slot < to; ++slot) {
        if ((rig_.influences[slot] = shifted(slot)).joint >= joint_bits_.size()) return false;
      }
      return true;
    }
    std::uint32_t corner = topology_.pieces[piece].corner;
    for (std::uint32_t vertex = first; vertex < end; ++vertex) {
      while (corner < topology_.vertices.size() && topology_.vertices[corner] != vertex) ++corner;
      const Guesses<Triple> stencil = corner < topology_.vertices.size()
                                          ? stencil_at(topology_, topology_.vertices, corner, 0)
                                          : Guesses<Triple>{};
      if (!code_joints(vertex, stencil) || !code_weights(vertex, stencil)) return false;
    }
    return !coder_.overrun();
  }

 private:
  [[nodiscard]] std::span<Influence> of(std::uint32_t vertex) const {
    return std::span(rig_.influences)
        .subspan(std::size_t{vertex} * rig_.influence_count, rig_.influence_count);
  }

  void joints_of(std::uint32_t vertex, Joints& joints) const {
    joints.clear();
    for (const Influence influence : of(vertex)) {
      if (influence.weight > 0) joints.push_back(influence.joint);
    }
  }

  /// Leaves them in `joints_`.
  bool code_joints(std::uint32_t vertex, const Guesses<Triple>& stencil) {
    joints_of(vertex, joints_);
    const auto near = [&](Guess guess) {
      return stencil.has(guess) ? topology_.vertices[stencil.values[guess][0]] : vertex - 1;
    };
    const std::array neighbours{near(from_corner_before), near(from_corner_after), vertex - 1};
    for (Joints& known : known_) known.clear();
    for (std::size_t i = 0; i < neighbours.size() && vertex > 0; ++i) joints_of(neighbours[i], known_[i]);
    const unsigned context =
        (known_[0] == known_[1] ? 1 : 0) + (known_[0] == known_[2] ? 2 : 0) + (stencil.mask == 0 ? 4 : 0);
    for (std::size_t i = 0; i < known_.size(); ++i) {
      const bool is_new = i == 0 || (known_[i] != known_[0] && (i == 1 || known_[2] != known_[1]));
      if (!is_new || !coder_.bit(is_same_[i][context], joints_ == known_[i])) continue;
      joints_ = known_[i];
      return true;
    }
    // Otherwise it keeps some of its neighbour's joints, and adds others.
    Joints coded, added;
    for (const std::uint32_t joint : known_[0]) {
      if (coder_.bit(keeps_[context / 4], std::count(joints_.begin(), joints_.end(), joint) > 0))
        coded.push_back(joint);
    }
    for (const std::uint32_t joint : joints_) {
      if (std::count(coded.begin(), coded.end(), joint) == 0) added.push_back(joint);
    }
    const std::uint32_t count = coder_.number(counts_[std::min<std::size_t>(coded.size(), 3)], added.size());
    if (count > rig_.influence_count - coded.size()) return false;
    added.resize(count);
    std::uint32_t last = known_[0].empty() ? 0 : known_[0].back();
    for (const std::uint32_t joint : added) {
      last += coder_.signed_number(strides_, static_cast<std::int32_t>(joint - last));
      if (last >= joint_bits_.size() || std::count(coded.begin(), coded.end(), last) > 0) return false;
      coded.insert(std::upper_bound(coded.begin(), coded.end(), last), last);
    }
    joints_ = std::move(coded);
    return true;
  }

  /// The last joint takes what the others leave.
  bool code_weights(std::uint32_t vertex, const Guesses<Triple>& stencil) {
    if (joints_.empty()) return true;
    std::uint32_t bits = 0;
    for (const std::uint32_t joint : joints_) bits = std::max(bits, joint_bits_[joint]);
    const auto whole = static_cast<float>(1 << bits);
    const std::span own = of(vertex);
    std::int32_t left = 1 << bits;
    for (std::size_t first = 0; first + 1 < joints_.size(); first += 4) {
      const unsigned channels = std::min<std::size_t>(4, joints_.size() - 1 - first);
      const auto steps_at = [&](std::uint32_t other) {
        Steps steps{};
        for (const auto [joint, weight] : of(other)) {
          for (unsigned i = 0; i < channels; ++i)
            steps[i] += joint == joints_[first + i] ? nearest_step(weight * whole) : 0;
        }
        return steps;
      };
      Guesses<Steps> guesses =
          guesses_from(stencil, [&](std::uint32_t corner) { return steps_at(topology_.vertices[corner]); });
      const Steps steps = weights_.code(guesses, steps_at(vertex), channels);
      for (unsigned i = 0; i < channels; ++i) {
        if (steps[i] <= 0 || (left -= steps[i]) <= 0) return false;
        own[first + i] = {joints_[first + i], static_cast<float>(steps[i]) / whole};
      }
    }
    own[joints_.size() - 1] = {joints_.back(), static_cast<float>(left) / whole};
    return true;
  }

  ArithmeticCoder& coder_;
  const Topology& topology_;
  std::span<const std::uint32_t> joint_bits_;
  Rig& rig_;
  ValueCoder weights_;
  Joints joints_;
  std::array<Joints, 3> known_;
  BitModel follows_twin_;
  std::array<BitModel, 2> keeps_;
  std::array<std::array<BitModel, 8>, 3> is_same_;
  std::array<NumberModel, 4> counts_;
  NumberModel shifts_, strides_;
};

}  // namespace

std::uint32_t weight_bits_of(std::span<const Influence> influences,
                             std::span<const std::uint32_t> joint_bits) {
  std::uint32_t bits = 0;
  for (const auto [joint, weight] : influences) bits = weight > 0 ? std::max(bits, joint_bits[joint]) : bits;
  return bits;
}

bool code_influences(ArithmeticCoder& coder, const Topology& topology, std::vector<std::uint32_t> joint_bits,
                     std::size_t room, Rig& rig) {
  NumberModel counts, changes;
  rig.influence_count = coder.number(counts, rig.influence_count);
  if (rig.influence_count == 0) return true;
  if (rig.joints.empty() || rig.influence_count > most_influences ||
      std::size_t{rig.influence_count} * topology.vertex_count > room)
    return false;
  rig.influences.resize(std::size_t{rig.influence_count} * topology.vertex_count);
  joint_bits.resize(rig.joints.size());
  std::uint32_t last = 0;
  for (std::uint32_t& bits : joint_bits) {
    last = bits = last + coder.signed_number(changes, static_cast<std::int32_t>(bits - last));
    if (bits > most_weight_bits) return false;
  }
  InfluenceCoder layout(coder, topology, joint_bits, rig);
  for (std::size_t piece = 0; piece < topology.pieces.size(); ++piece) {
    if (!layout.code_piece(piece)) return false;
  }
  return true;
}

bool code_morph_targets(ArithmeticCoder& coder, const Topology& topology, std::span<const float> steps,
                        std::vector<MorphTarget>& targets) {
  NameCoder names(coder);
  BitModel rests_at_zero;
  std::vector<std::uint32_t> places(targets.empty() ? 0 : topology.vertex_count);
  for (std::uint32_t place = 0; place < places.size(); ++place) places[topology.vertex_order[place]] = place;
  for (std::size_t index = 0; index < targets.size(); ++index) {
    MorphTarget& target = targets[index];
    target.name = names.code(target.name, longest_name);
    target.rest_weight = coder.bit(rests_at_zero, target.rest_weight == 0)
                             ? 0
                             : coder.real(static_cast<float>(target.rest_weight));
    const float step = coder.real(coder.reads() ? 0 : steps[index]);
    if (!std::isfinite(step * most_steps) || !std::isfinite(target.rest_weight) || coder.overrun())
      return false;
    std::vector<Steps> offsets(places.size());
    for (std::size_t i = 0; i < target.vertices.size(); ++i) {
      const auto [x, y, z] = nearest_lattice_point(to_vec(target.offsets[i]) / step);
      offsets[places[target.vertices[i]]] = {x, y, z};
    }
    code_vertex_values(coder, topology, 3, offsets);
    target.vertices.clear();
    target.offsets.clear();
    for (std::uint32_t vertex = 0; vertex < places.size(); ++vertex) {
      const Steps& offset = offsets[places[vertex]];
      if (offset == Steps{}) continue;
      target.vertices.push_back(vertex);
      target.offsets.push_back(to_point(to_vec(LatticePoint{offset[0], offset[1], offset[2]}) * step));
    }
  }
  return true;
}

}  // namespace aspen
