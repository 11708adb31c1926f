#include <algorithm>

#include "animation/figure/figure_state.h"

namespace aspen {
namespace {

/// Joints are numbered in 16 bits. The coarser levels fit the smallest buffer of uniforms that WebGPU allows.
constexpr std::array<std::size_t, tree_levels> links_by_level{
    UINT16_MAX - flutter_joints - most_handovers * joints_per_handover, 200, 64, 24, 10, 4};

double grain_of(const Figure::State& state, std::uint32_t level) {
  return level == 0 ? 0 : state.size() * (1U << (level - 1)) / level_one_pixels;
}

std::vector<Extent> extents_of(const FigureLevel& level, std::uint32_t count) {
  std::vector<Vec3> lows(count, {INFINITY, INFINITY, INFINITY}),
      highs(count, {-INFINITY, -INFINITY, -INFINITY});
  for (std::size_t vertex = 0; vertex < level.joints.size(); ++vertex) {
    for (std::size_t i = 0; i < 4; ++i) {
      const std::uint32_t joint = level.joints[vertex][i];
      if (joint >= count || level.weights[vertex][i] == 0) continue;
      lows[joint] = low_corner(lows[joint], to_vec(level.positions[vertex]));
      highs[joint] = high_corner(highs[joint], to_vec(level.positions[vertex]));
    }
  }
  std::vector<Extent> extents(count);
  for (std::uint32_t joint = 0; joint < count; ++joint)
    extents[joint] = {to_point(lerp(lows[joint], highs[joint], 0.5)),
                      to_point((highs[joint] - lows[joint]) / 2)};
  return extents;
}

/// Players on several threads may ask at once.
template <typename Value, typename Make>
const Value& made_once(Lock& lock, std::optional<Value>& value, Make make) {
  if (const Reading reading(lock); value) return *value;
  const Writing writing(lock);
  if (!value) value = make();
  return *value;
}

/// The mesh is as far along as its sketch, so that nothing is lost by showing it.
bool has_overtaken(const Decoder& stream, const Decoder& sketch) {
  // Of the first segment's bytes. A sketch's own motion is about as good as this.
  constexpr float least_motion = 0.1F;
  const Appearance &own = stream.mesh().appearance, &rough = sketch.mesh().appearance;
  return !stream.mesh().vertices.empty() &&
         (stream.progress().complete ||
          (own.materials.size() >= rough.materials.size() &&
           (rough.colours.empty() || !own.colours.empty()) && (rough.uvs[0].empty() || !own.uvs[0].empty()) &&
           (sketch.clips().empty() || stream.clips().empty() ||
            stream.segment_progress(0).arrived >= least_motion)));
}

/// Takes in that the plant may have more branches than the source has.
std::vector<std::uint32_t> handovers_after(const Figure::State& state) {
  const Plant& plant = state.stream.plant();
  if (!state.source || !state.source->has_tufts) return {};
  std::vector<std::uint32_t> handovers;
  if (plant.branches.size() > std::max(state.source->branch_count, plant.limb_count))
    handovers.push_back(state.source->branch_count);
  for (const std::uint32_t earlier : state.source->handovers) {
    if (!state.has_handed_over && handovers.size() < most_handovers) handovers.push_back(earlier);
  }
  return handovers;
}

}  // namespace

double Figure::State::size() const {
  const Vec3 sides = to_vec(stream.header()->high) - to_vec(stream.header()->low);
  return std::max({1e-6, sides.x, sides.y, sides.z});
}

const JointSet& Figure::State::joints(std::uint32_t index) {
  return made_once(lock, made[index].joints,
                   [&] { return source->joints(links_by_level[index], grain_of(*this, index)); });
}

const FigureLevel& Figure::State::level(std::uint32_t index) {
  const JointSet& set = joints(index);
  return made_once(lock, made[index].level, [&] {
    FigureLevel triangles = source->level(set, grain_of(*this, index));
    triangles.joint_count = set.count();
    return triangles;
  });
}

const std::vector<Extent>& Figure::State::extents(std::uint32_t index) {
  if (const Reading reading(lock); made[index].extents) return *made[index].extents;
  const FigureLevel& triangles = level(index);
  const std::uint32_t count = joints(index).first_flutter();
  return made_once(lock, made[index].extents, [&] { return extents_of(triangles, count); });
}

Figure::Figure(const Decoder& decoder) : state_(new State{decoder}) {}
Figure::~Figure() = default;

bool Figure::update() {
  State& state = *state_;
  const Decoder &stream = state.stream, *const sketch = stream.sketch();
  const Decoder* const shown = sketch != nullptr && !has_overtaken(stream, *sketch) ? sketch : &stream;
  const bool is_plant = !shown->plant().branches.empty();
  const std::uint32_t shape_revision =
      stream.shape_revision() + (shown == sketch ? sketch->shape_revision() : 0);
  // Leaves that have shrunk away still cost their vertices.
  const bool has_remains = state.has_handed_over && !state.source->handovers.empty() &&
                           stream.plant().branches.size() == stream.header()->branch_count;
  if ((state.shape_revision == shape_revision && state.decoder == shown && !has_remains) ||
      (!is_plant && shown->mesh().vertices.empty()))
    return false;
  std::vector<std::uint32_t> handovers = handovers_after(state);
  state.made = {};
  state.source.reset();
  state.has_handed_over = false;
  state.source = is_plant ? plant_source(stream, std::move(handovers)) : mesh_source(*shown, stream);
  state.decoder = shown;
  state.shape_revision = shape_revision;
  ++state.revision;
  return true;
}

std::uint32_t Figure::revision() const { return state_->revision; }
bool Figure::is_skinned() const { return state_->source && state_->source->is_skinned; }
bool Figure::is_tree() const { return state_->source && state_->source->is_tree; }
std::uint32_t Figure::level_count() const { return state_->level_count(); }

std::uint32_t Figure::level_for(double pixels) const {
  std::uint32_t level = 0;
  while (level + 1 < level_count() && pixels * (1U << level) <= level_one_pixels) ++level;
  return level;
}

const FigureLevel& Figure::level(std::uint32_t index) const {
  static const FigureLevel nothing;
  return state_->source ? state_->level(std::min(index, level_count() - 1)) : nothing;
}

std::span<const FigurePart> Figure::parts() const {
  return state_->source ? state_->source->parts : std::span<const FigurePart>();
}

std::span<const Material> Figure::materials() const {
  return state_->source ? state_->source->materials : std::span<const Material>();
}

std::span<const FigureImage> Figure::images() const {
  return state_->source ? state_->source->images : std::span<const FigureImage>();
}

}  // namespace aspen
