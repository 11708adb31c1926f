#include "formats/vrml/reader.h"

#include <fmt/format.h>

#include <limits>
#include <map>

#include "animation/encode/seekable_clip.h"
#include "aspen/authoring/error.h"
#include "codec/container/header.h"
#include "codec/mesh/mesh_codec.h"
#include "formats/io/input_file.h"
#include "formats/io/text_file.h"
#include "formats/vrml/looks.h"
#include "formats/vrml/pack.h"
#include "formats/vrml/placement.h"
#include "formats/vrml/timeline.h"

namespace aspen::vrml {
namespace {

/// Nodes, counted once for each place where USE puts them.
constexpr std::size_t most_instances = std::size_t{1} << 22;

struct Mover {
  Placement rest;
  std::optional<Channel> translation, center, scale, rotation, scale_orientation;

  [[nodiscard]] Affine at(double seconds, double radians) const {
    const auto vector = [&](const std::optional<Channel>& channel, Vec3 still) {
      return channel ? channel->keys.vector(channel->at(seconds)) : still;
    };
    const auto turn = [&](const std::optional<Channel>& channel, Quaternion still) {
      return channel ? channel->keys.rotation(channel->at(seconds), radians) : still;
    };
    return Placement{vector(translation, rest.translation), vector(center, rest.center),
                     vector(scale, rest.scale), turn(rotation, rest.rotation),
                     turn(scale_orientation, rest.scale_orientation)}
        .matrix();
  }
};

struct Form {
  Geometry geometry;
  std::vector<std::uint32_t> smoothing;
  std::optional<Channel> morph;
};

/// A Transform or a Shape in one of its places. Space 0 is the world, and space `i + 1` is within joint `i`.
struct Joint {
  const Mover* mover;
  std::size_t space;
};
struct Drawn {
  const Node* shape;
  const Form* form;
  std::size_t space;
  std::size_t first_vertex;  ///< Shapes with one Coordinate in one space share their vertices.
};

/// A scene with every USE unfolded, which can be posed at any time.
class Stage final : public SeekableClip {
 public:
  Stage(std::string text, const std::string& name, const ReadOptions& options, Notes& notes)
      : text_(std::move(text)), scene_(parse(text_, name)) {
    if (is_packed(scene_)) {
      text_ = unpacked(scene_);
      scene_ = parse(text_, name + " (unpacked)");
    }
    metres_ = options.unit.value_or(scene_.metres);
    scene_.note_slips(notes);
    check_unfolded_size();
    Timeline timeline(scene_);
    unfold(timeline);
    for (const auto& [type, first] : left_out_)
      notes.push_back(
          fmt::format("{}: {} nodes are not read, and are left out", scene_.place(first), excerpt(type)));
    if (vertex_count_ == 0) {
      throw Error(
          name + ": the scene draws nothing that Aspen reads" +
          (left_out_.empty() ? "" : ", and " + excerpt(left_out_.begin()->first) + " nodes are not read"));
    }
    info_ = timeline.frames(options.fps, notes);
    info_.track_count = vertex_count_;
  }

  [[nodiscard]] ClipInfo info() const override { return info_; }

  void seek(std::uint32_t frame) override { next_frame_ = frame; }

  void read_frame(std::span<Point> positions) override {
    if (next_frame_ >= info_.frame_count) throw Error("the clip has no more frames");
    std::ranges::transform(pose(next_frame_++ / info_.fps), positions.begin(), to_point);
  }

  Mesh first_frame(const std::optional<std::filesystem::path>& folder, Notes& notes) const {
    Mesh mesh{.vertices = pose(0)};
    Looks looks(scene_, folder, notes);
    const std::vector<Affine> spaces = spaces_at(0);
    for (const Drawn& drawn : drawn_) {
      const Geometry& geometry = drawn.form->geometry;
      const bool reversed = geometry.counterclockwise == spaces[drawn.space].mirrors();
      std::vector<std::uint32_t> corners;
      for (const std::uint32_t size : geometry.faces.sizes) {
        const std::size_t first = corners.size();
        for (std::uint32_t i = 0; i < size; ++i)
          corners.push_back(first + (reversed ? (size - i) % size : i));
        mesh.faces.sizes.push_back(size);
      }
      for (const std::uint32_t corner : corners)
        mesh.faces.indices.push_back(drawn.first_vertex + geometry.faces.indices[corner]);
      for (const std::uint32_t size : geometry.lines.sizes) mesh.lines.sizes.push_back(size);
      for (const std::uint32_t index : geometry.lines.indices)
        mesh.lines.indices.push_back(drawn.first_vertex + index);
      looks.add(*drawn.shape, geometry, drawn.form->smoothing, corners);
    }
    mesh.appearance = looks.finish();
    return mesh;
  }

 private:
  [[nodiscard]] std::span<const NodeId> shown(const Node& node) const {
    const std::span<const NodeId> all = Scene::children(node);
    if (node.kind == Kind::group || node.kind == Kind::transform) return all;
    if (node.kind != Kind::choice && node.kind != Kind::detail_levels) return {};
    const double choice = node.kind == Kind::choice ? scene_.number(node, "whichChoice", -1) : 0;
    if (choice < 0 || choice >= static_cast<double>(all.size())) return {};
    return all.subspan(static_cast<std::size_t>(choice), 1);
  }

  void check_unfolded_size() const {
    std::vector<std::size_t> sizes(scene_.nodes.size(), 1);
    const auto total = [&](std::span<const NodeId> nodes) {
      std::size_t sum = 1;
      for (const NodeId id : nodes) sum = std::min(sum + sizes[id], most_instances + 1);
      return sum;
    };
    for (const NodeId id : scene_.children_first) sizes[id] = total(shown(scene_.nodes[id]));
    if (total(scene_.roots) <= most_instances) return;
    const auto largest = std::ranges::max_element(sizes) - sizes.begin();
    scene_.fail(scene_.nodes[largest].span.begin,
                fmt::format("USE unfolds the scene to over {} nodes", most_instances));
  }

  void unfold(Timeline& timeline) {
    std::vector<std::pair<NodeId, std::size_t>> waiting;
    const auto wait = [&](std::span<const NodeId> nodes, std::size_t space) {
      for (std::size_t i = nodes.size(); i-- > 0;) waiting.emplace_back(nodes[i], space);
    };
    for (wait(scene_.roots, 0); !waiting.empty();) {
      auto [id, space] = waiting.back();
      waiting.pop_back();
      const Node& node = scene_.nodes[id];
      if (node.kind == Kind::unknown) left_out_.try_emplace(node.type, node.span.begin);
      if (node.kind == Kind::shape) add_shape(node, space, timeline);
      if (node.kind == Kind::transform) {
        joints_.push_back({&mover_of(node, timeline), space});
        space = joints_.size();
      }
      wait(shown(node), space);
    }
  }

  const Mover& mover_of(const Node& node, Timeline& timeline) {
    if (const auto known = movers_.find(&node); known != movers_.end()) return known->second;
    constexpr Kind moves = Kind::position_interpolator, turns = Kind::orientation_interpolator;
    return movers_[&node] = {placement_of(scene_, node),
                             timeline.channel(node, "translation", moves),
                             timeline.channel(node, "center", moves),
                             timeline.channel(node, "scale", moves),
                             timeline.channel(node, "rotation", turns),
                             timeline.channel(node, "scaleOrientation", turns)};
  }

  Form form_of(const Node& node, Timeline& timeline) {
    std::optional<Geometry> geometry = read_geometry(scene_, node);
    if (!geometry) {
      left_out_.try_emplace(node.type, node.span.begin);
      return {};
    }
    if (!geometry->convex) cut_concave_faces(*geometry);
    Form form{std::move(*geometry)};
    form.smoothing = smoothing_of(form.geometry);
    if (const Node* coordinate = form.geometry.coordinate) {
      form.morph = timeline.channel(*coordinate, "point", Kind::coordinate_interpolator);
      if (form.morph && form.morph->keys.width != 3 * form.geometry.points.size())
        scene_.fail(coordinate->span.begin, "its interpolators do not agree on the number of points");
    }
    return form;
  }

  void add_shape(const Node& shape, std::size_t space, Timeline& timeline) {
    const Node* node = scene_.child(shape, "geometry");
    if (node == nullptr) return;
    if (!forms_.contains(node)) forms_[node] = form_of(*node, timeline);
    const Form& form = forms_[node];
    if (form.geometry.points.empty()) return;
    const Node* owner = form.geometry.coordinate != nullptr ? form.geometry.coordinate : node;
    const auto [first, is_new] = first_vertices_.try_emplace({owner, space}, vertex_count_);
    // Each form holds a copy of the points that it shares, so those count too.
    (is_new ? vertex_count_ : corner_count_) += form.geometry.points.size();
    corner_count_ += form.geometry.faces.indices.size() + form.geometry.lines.indices.size();
    if (vertex_count_ > most_tracks || corner_count_ > most_indices) {
      scene_.fail(shape.span.begin, fmt::format("the scene unfolds to over {} vertices or {} corners",
                                                most_tracks, most_indices));
    }
    drawn_.push_back({&shape, &form, space, first->second});
  }

  [[nodiscard]] std::vector<Affine> spaces_at(double seconds) const {
    std::vector<Affine> spaces{Affine::of({}, {}, Vec3{1, 1, 1} * metres_)};
    for (const Joint& joint : joints_)
      spaces.push_back(spaces[joint.space] * joint.mover->at(seconds, scene_.radians));
    return spaces;
  }

  [[nodiscard]] std::vector<Vec3> pose(double seconds) const {
    const std::vector<Affine> spaces = spaces_at(seconds);
    std::vector<Vec3> points;
    points.reserve(vertex_count_);
    for (const auto& [shape, form, space, first_vertex] : drawn_) {
      if (first_vertex < points.size()) continue;
      const Between moment = form->morph ? form->morph->at(seconds) : Between{};
      for (std::size_t i = 0; i < form->geometry.points.size(); ++i) {
        points.push_back(spaces[space].point(form->morph ? form->morph->keys.vector(moment, i)
                                                         : form->geometry.points[i]));
        if (!(length(points.back()) < std::numeric_limits<float>::max()))
          scene_.fail(shape->span.begin, "its transforms put this shape beyond what 32-bit numbers hold");
      }
    }
    return points;
  }

  std::string text_;
  Scene scene_;
  double metres_ = 1;
  std::map<const Node*, Mover> movers_;
  std::map<const Node*, Form> forms_;
  std::map<std::pair<const Node*, std::size_t>, std::size_t> first_vertices_;
  std::vector<Joint> joints_;
  std::vector<Drawn> drawn_;
  std::map<std::string_view, std::size_t> left_out_;  ///< Where each type is first met.
  std::size_t vertex_count_ = 0, corner_count_ = 0;
  ClipInfo info_;
  std::uint32_t next_frame_ = 0;
};

}  // namespace

Baked read_scene(std::string bytes, const std::string& name,
                 const std::optional<std::filesystem::path>& folder, const ReadOptions& options,
                 Notes& notes) {
  auto stage = std::make_unique<Stage>(plain_text(std::move(bytes), name), name, options, notes);
  Baked baked{stage->first_frame(folder, notes)};
  baked.mesh.up = options.up.value_or(Up::y);
  if (stage->info().frame_count > 0) baked.motion = std::move(stage);
  return baked;
}

Baked read_scene(const std::filesystem::path& path, const ReadOptions& options, Notes& notes) {
  InputFile file(path);
  return read_scene(read_all(file), file.name(), path.parent_path(), options, notes);
}

}  // namespace aspen::vrml
