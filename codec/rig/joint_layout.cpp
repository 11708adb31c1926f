#include <algorithm>
#include <tuple>

#include "codec/container/header.h"
#include "codec/entropy/name_coder.h"
#include "codec/geometry/rotation_code.h"
#include "codec/lattice.h"
#include "codec/rig/rig_layout.h"

namespace aspen {
namespace {

/// Codes vectors of one kind, each in steps of a power of two.
class VectorCoder {
 public:
  explicit VectorCoder(ArithmeticCoder& coder) : coder_(coder) {}

  /// A writer's step is at most `step`, unless the vector would take more than `most_steps` of those.
  Vec3 code(Vec3 vector, double step) {
    constexpr int widest = 200;
    int exponent = 0;
    std::frexp(std::max(step / 2, length(vector) / most_steps), &exponent);
    LatticePoint steps = nearest_lattice_point(vector / std::ldexp(1.0, exponent));
    if ((was_zero_ = coder_.bit(is_zero_[was_zero_ ? 1 : 0], steps == LatticePoint{}))) return {};
    exponent_ =
        std::clamp(exponent_ + coder_.signed_number(exponents_, exponent - exponent_), -widest, widest);
    for (int axis = 0; axis < 3; ++axis) {
      const bool is_zero = coder_.bit(is_flat_[axis], steps[axis] == 0);
      steps[axis] = is_zero ? 0 : coder_.signed_number(numbers_, steps[axis], size_);
      if (!is_zero)
        size_ = (3 * size_ + std::uint64_t{ArithmeticCoder::size_unit} * std::abs(steps[axis])) / 4;
    }
    return to_vec(steps) * std::ldexp(1.0, exponent_);
  }

 private:
  ArithmeticCoder& coder_;
  int exponent_ = 0;
  bool was_zero_ = false;
  std::uint64_t size_ = 1 << 12;
  std::array<BitModel, 2> is_zero_;
  std::array<BitModel, 3> is_flat_;
  NumberModel exponents_, numbers_;
};

}  // namespace

bool code_joints(ArithmeticCoder& coder, std::span<const JointPrecision> precisions,
                 std::vector<Joint>& joints) {
  NameCoder names(coder);
  VectorCoder places(coder), turns(coder), scales(coder), bind_axes(coder), bind_places(coder);
  NumberModel parents, largest;
  BitModel has_own_bind;
  std::vector<Affine> world;
  for (std::size_t index = 0; index < joints.size(); ++index) {
    Joint& joint = joints[index];
    const JointPrecision precision = coder.reads() ? JointPrecision{} : precisions[index];
    joint.name = names.code(joint.name, longest_name);
    const std::uint32_t back = coder.number(parents, joint.parent < 0 ? 0 : index - joint.parent);
    if (back > index || coder.overrun()) return false;
    joint.parent = back == 0 ? -1 : static_cast<std::int32_t>(index - back);
    LocalTransform& rest = joint.rest;
    rest.translation = places.code(rest.translation, precision.length);
    RotationCode turn = RotationCode::of(rest.rotation);
    turn.largest = 3 - coder.number(largest, 3 - turn.largest) % 4;
    turn.ratios = turns.code(turn.ratios, precision.angle / 2);
    rest.rotation = turn.rotation();
    const Vec3 ones{1, 1, 1};
    rest.scale =
        ones + scales.code(rest.scale - ones, precision.angle * std::max(length(rest.scale) / 2, 1e-6));

    world.push_back(back == 0 ? rest.matrix() : world[joint.parent] * rest.matrix());
    Affine& bind = joint.inverse_bind;
    if (coder.bit(has_own_bind, precision.has_own_bind)) {
      const double size = stretch(bind);
      for (Vec3* axis : {&bind.x, &bind.y, &bind.z})
        *axis = bind_axes.code(*axis, precision.angle * size / 4);
      bind.translation = bind_places.code(bind.translation, precision.length);
    } else {
      bind = inverse(world.back());
    }
    if (!(stretch(bind) + length(bind.translation) + stretch(world.back()) < 1e100)) return false;
  }
  return true;
}

bool code_channels(ArithmeticCoder& coder, const Rig& rig, std::vector<Channel>& channels) {
  const auto by_place = [](const Channel& a, const Channel& b) {
    return std::tie(a.kind, a.index) < std::tie(b.kind, b.index);
  };
  std::sort(channels.begin(), channels.end(), by_place);
  std::vector<Channel> coded;
  std::array<BitModel, 8> moves;
  std::array<NumberModel, 2> levels;
  int level = 0;
  for (const Channel::Kind kind :
       {Channel::rotation, Channel::translation, Channel::scale, Channel::weights}) {
    const bool of_targets = kind == Channel::weights;
    bool moved = false;
    for (std::uint32_t index = 0; index < (of_targets ? rig.morph_targets.size() : rig.joints.size());
         index += of_targets ? 3 : 1) {
      Channel channel =
          coded.size() < channels.size() ? channels[coded.size()] : Channel{.index = UINT32_MAX};
      moved = coder.bit(moves[2 * kind + (moved ? 1 : 0)], channel.kind == kind && channel.index == index);
      if (!moved) continue;
      for (int axis = 0; axis < 3; ++axis) {
        channel.levels[axis] =
            level + coder.signed_number(levels[axis == 0 ? 0 : 1], channel.levels[axis] - level);
        level = channel.levels[0];
        if (std::abs(channel.levels[axis]) > Channel::widest_level) return false;
      }
      coded.push_back({kind, index, channel.levels});
    }
  }
  const auto top = [](const Channel& channel) {
    return *std::max_element(channel.levels.begin(), channel.levels.end());
  };
  std::sort(coded.begin(), coded.end(), [&](const Channel& a, const Channel& b) {
    return top(a) != top(b) ? top(a) > top(b) : by_place(a, b);
  });
  channels = std::move(coded);
  return true;
}

}  // namespace aspen
