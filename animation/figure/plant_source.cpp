#include <algorithm>

#include "animation/figure/figure_source.h"
#include "animation/figure/float4.h"
#include "animation/geometry/plant_cover.h"
#include "animation/geometry/plant_textures.h"
#include "animation/point_arithmetic.h"

namespace aspen {
namespace {

/// In motion tolerances. The tip of a shorter leg does not say which way it points.
constexpr float least_leg = 8;

class PlantSource final : public FigureSource {
 public:
  PlantSource(const Decoder& decoder, std::vector<std::uint32_t> earlier)
      : decoder_(decoder),
        header_(*decoder.header()),
        controls_(decoder.plant()),
        geometry_(geometry_of(header_, decoder.plant(), controls_, earlier)) {
    handovers = std::move(earlier);
    const std::vector<Branch>& branches = decoder.plant().branches;
    branch_count = branches.size();
    for (std::uint32_t i = 0; i < branches.size(); ++i) add_bones(branches[i], i);
    has_leaves = header_.species.leaf_shape != LeafShape::none;
    has_tufts = !decoder.plant().tufts.empty();
    const std::array looks = plant_materials(header_.species);
    for (std::uint32_t part = 0; part < (has_leaves ? 2 : 1); ++part) {
      parts.push_back({looks[part].name, part});
      materials.push_back(looks[part]);
    }
    for (int index = 0; index < (has_leaves ? plant_image_count : leaf_shades); ++index) {
      const auto& [width, pixels] = plant_image(static_cast<PlantImage>(index), header_.species.leaf_shape);
      images.push_back(
          {width, static_cast<std::uint32_t>(pixels.size() / width), std::as_bytes(std::span(pixels))});
    }
  }

  [[nodiscard]] JointSet joints(std::size_t most_links, double grain) const override {
    const bool moves = header_.frame_count > 0;
    // A coarse level does without the tiers that it has too few links for, so that they need no decoding.
    std::uint32_t tiers = 1;
    while (tiers < header_.tier_count &&
           decoder_.detail(tiers).branch_count < std::min<std::size_t>(most_links, branch_count))
      ++tiers;
    const std::uint32_t branches =
        grain > 0 ? std::clamp(decoder_.detail(tiers).branch_count, 1U, branch_count) : branch_count;
    JointSet set{armature_of(bones_, first_bones_[branches], moves ? most_links : 1, least_length(), false)};
    set.handovers = handovers.size();
    set.tiers = grain > 0 ? tiers : all_tiers;
    set.flutters = moves && has_leaves && card_pixels * grain < 2.5 * geometry_.leaf_length;
    for (const Armature::Link& link : set.armature.links) {
      const auto& [branch, start, tip] = legs_[link.last_bone];
      set.branches = std::max(set.branches, branch + 1);
      std::copy(tip.weights.begin(), tip.weights.end(),
                set.tips.emplace_back(JointSet::Tip{tip.first}).weights.begin());
    }
    return set;
  }

  [[nodiscard]] FigureLevel level(const JointSet& joints, double grain) const override {
    PlantCover cover = cover_of(header_, controls_, geometry_, grain);
    FigureLevel& level = cover.mesh;
    level.part_ends.resize(parts.size());
    level.weights.assign(cover.anchors.size(), {1, 0, 0, 0});
    level.joints.resize(cover.anchors.size());
    for (std::size_t i = 0; i < cover.anchors.size(); ++i) {
      const Anchor& anchor = *cover.anchors[i];
      level.joints[i][0] = joints.armature.link_of_bone[bone_at(anchor.branch, anchor.parameter)];
      const Vec3 flutter = to_vec(cover.flutters[i]);
      if (anchor.departure > 0) {
        bind_handover(joints, anchor.departure - 1, flutter, level, i);
        continue;
      }
      bind_flutter(joints, __builtin_bit_cast(std::uint32_t, anchor.pattern), flutter, length(flutter), level,
                   i);
    }
    return std::move(level);
  }

  void measure(const JointSet& joints, const Player& player, BendScratch& scratch, std::span<Bend> bends,
               JointMatrix* matrices) const override {
    controls_.pose(player.pose(), scratch.points, joints.branches);
    scratch.tips.resize(joints.tips.size());
    for (std::size_t i = 0; i < joints.tips.size(); ++i) {
      const auto& [first, weights] = joints.tips[i];
      // Each load takes in the next point's first number too, which is dropped.
      const Point* const own = &scratch.points[first];
      scratch.tips[i] = narrowed(load4(own) * weights[0] + load4(own + 1) * weights[1] +
                                 load4(own + 2) * weights[2] + load4(own + 3) * weights[3]);
    }
    for (const Armature::Link& root : joints.armature.links) {
      if (root.parent >= 0) break;
      bends[~root.parent] = {scratch.points[controls_.first_point(legs_[root.first_bone].branch)] -
                             root.pivot};
    }
    aim_links(joints.armature, scratch.tips, bends, matrices);
  }

  [[nodiscard]] std::uint32_t branch_of(std::uint32_t bone) const override { return legs_[bone].branch; }

 private:
  /// Where a bone lies on its branch.
  struct Leg {
    std::uint32_t branch = 0;
    float start = 0;
    Blend tip;  ///< Of the ControlPoints.
  };

  [[nodiscard]] float least_length() const { return least_leg * header_.motion_tolerance + 1e-9F; }

  [[nodiscard]] std::uint32_t bone_at(std::uint32_t branch, double parameter) const {
    const auto first = legs_.begin() + first_bones_[branch], end = legs_.begin() + first_bones_[branch + 1];
    return std::partition_point(first + 1, end, [&](const Leg& leg) { return leg.start <= parameter; }) -
           legs_.begin() - 1;
  }

  /// A curve bends in as many ways as it has control points, so it gets a bone for each.
  void add_bones(const Branch& branch, std::uint32_t index) {
    std::int32_t parent =
        branch.parent < 0 ? -1 : static_cast<std::int32_t>(bone_at(branch.parent, branch.attachment));
    Point pivot = to_point(branch.points[0]);
    const auto add = [&](double start, const Blend& tip) {
      bones_.push_back({parent, pivot, to_point(ControlPoints::blended(controls_.rest(), tip)), start > 0});
      legs_.push_back({index, static_cast<float>(start), tip});
      parent = static_cast<std::int32_t>(bones_.size()) - 1;
      pivot = bones_.back().tip;
    };
    std::uint32_t first = controls_.first_point(index);
    if (branch.degrees.empty()) add(0, {first, 1, {1}});
    double piece = 0;
    for (const std::uint8_t degree : branch.degrees) {
      for (int leg = 0; leg < degree; ++leg)
        add(piece + 1.0 * leg / degree, {first, degree + 1U, bernstein(degree, (leg + 1.0) / degree)});
      first += degree;
      piece += 1;
    }
    first_bones_.push_back(bones_.size());
  }

  const Decoder& decoder_;
  const Header& header_;
  ControlPoints controls_;
  PlantGeometry geometry_;
  std::vector<Bone> bones_;
  std::vector<Leg> legs_;
  std::vector<std::uint32_t> first_bones_{0};  ///< Of each branch, and then their count.
};

}  // namespace

std::unique_ptr<FigureSource> plant_source(const Decoder& decoder, std::vector<std::uint32_t> handovers) {
  return std::make_unique<PlantSource>(decoder, std::move(handovers));
}

}  // namespace aspen
