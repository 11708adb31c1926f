#include "formats/gltf/gltf_reader.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>
#include <set>
#include <utility>

#include "aspen/authoring/error.h"
#include "codec/colour.h"
#include "codec/mesh/corner_history.h"
#include "codec/mesh/mesh_codec.h"
#include "formats/gltf/gltf_materials.h"
#include "formats/gltf/gltf_scene.h"
#include "formats/io/input_file.h"
#include "formats/io/text_file.h"
#include "formats/mesh/loops.h"

namespace aspen {
namespace {

using Numbers = std::vector<std::uint32_t>;

/// Normals less than a quarter of a degree apart are one.
constexpr double same_normal = 0.99999;

class GltfClip final : public RigClip {
 public:
  GltfClip(std::shared_ptr<const GltfScene> scene, std::vector<GltfNodeState> nodes, GltfAnimation animation,
           std::optional<double> fps)
      : RigClip(scene->rig),
        scene_(std::move(scene)),
        nodes_(std::move(nodes)),
        animation_(std::move(animation)),
        info_(animation_.frames(fps)) {
    info_.track_count = rig()->vertices.size();
  }

  [[nodiscard]] ClipInfo info() const override { return info_; }

  void pose_at(std::uint32_t frame, RigPose& pose) override {
    animation_.apply(frame / info_.fps, nodes_);
    scene_->pose(nodes_, pose);
  }

 private:
  std::shared_ptr<const GltfScene> scene_;
  std::vector<GltfNodeState> nodes_;
  GltfAnimation animation_;
  ClipInfo info_;
};

std::vector<Vec3> checked_vertices(const Rig& rig, const RigPose& pose, GltfDocument& document) {
  document.spend(rig.vertices.size());
  std::vector<Vec3> vertices = skinned(rig, pose);
  if (!std::ranges::all_of(vertices, [](Vec3 vertex) { return length(vertex) < 1e12; }))
    document.fail("its transforms put a vertex beyond any finite place");
  return vertices;
}

/// Three indices for each triangle of a list, a strip or a fan.
Numbers triangles_of(const Numbers& indices, int mode, bool mirrored) {
  Numbers corners;
  const bool is_list = mode == gltf::triangles;
  for (std::size_t last = 2; last < indices.size(); last += is_list ? 3 : 1) {
    std::array triangle{indices[mode == gltf::triangle_fan ? 0 : last - 2], indices[last - 1], indices[last]};
    if (mirrored != (mode == gltf::triangle_strip && last % 2 == 1)) std::swap(triangle[1], triangle[2]);
    // Strips are joined by triangles that repeat a vertex.
    if (is_list || (triangle[0] != triangle[1] && triangle[1] != triangle[2] && triangle[0] != triangle[2]))
      corners.insert(corners.end(), triangle.begin(), triangle.end());
  }
  return corners;
}

/// Adds a scene's pieces to a mesh as its parts.
class MeshBuilder {
 public:
  MeshBuilder(GltfDocument& document, const Rig& rig, Mesh& mesh, Notes& notes)
      : document_(document),
        rig_(rig),
        mesh_(mesh),
        notes_(notes),
        materials_(document, mesh.appearance, notes),
        history_(mesh.vertices.size()) {
    skinning_matrices(rig, pose_at_rest(rig), matrices_);
  }

  void add(const GltfScene::Piece& piece) {
    const gltf::Model& model = document_.model();
    const gltf::Node& node = model.nodes[piece.node];
    const gltf::Primitive& primitive = model.meshes[node.mesh].primitives[piece.primitive];
    const int mode = primitive.mode;
    if (mode < gltf::points || mode > gltf::triangle_fan)
      document_.fail(fmt::format("mesh {} has the mode {}, which glTF does not define", node.mesh, mode));
    Numbers indices(piece.vertices.size());
    std::iota(indices.begin(), indices.end(), 0);
    if (primitive.indices >= 0)
      indices = document_.indices(primitive.indices, 1, piece.vertices.size(), "indices");
    document_.spend((mode > gltf::triangles ? 24 : 8) * indices.size());  // For what each corner will hold.

    for (const auto& [name, accessor] : primitive.attributes) {
      const bool is_read = std::ranges::count(read_attributes, name) > 0 || name.starts_with("JOINTS_") ||
                           name.starts_with("WEIGHTS_");
      if (!is_read && unread_.size() < most_named) unread_.insert(excerpt(name));
    }
    const std::size_t faces = mesh_.faces.sizes.size(), lines = mesh_.lines.sizes.size();
    if (mode >= gltf::triangles) {
      add_faces(piece, primitive.attributes, triangles_of(indices, mode, piece.is_mirrored));
    } else if (mode != gltf::points && indices.size() > 1) {
      if (mode == gltf::line_loop) indices.push_back(indices[0]);
      const std::size_t size = mode == gltf::lines ? 2 : indices.size(), count = indices.size() / size;
      mesh_.lines.sizes.insert(mesh_.lines.sizes.end(), count, size);
      for (std::size_t i = 0; i < count * size; ++i)
        mesh_.lines.indices.push_back(piece.vertices[indices[i]]);
    }
    if (std::max(mesh_.faces.indices.size(), mesh_.lines.indices.size()) > most_indices)
      document_.fail(
          fmt::format("it has more than {} corners, which is all that a stream holds", most_indices));
    mesh_.appearance.parts.push_back({node.name.empty() ? model.meshes[node.mesh].name : node.name,
                                      materials_.material(primitive.material),
                                      static_cast<std::uint32_t>(mesh_.faces.sizes.size() - faces),
                                      static_cast<std::uint32_t>(mesh_.lines.sizes.size() - lines)});
  }

  /// Gives the corners of parts that lack a kind of value one that changes nothing.
  void finish() {
    if (!unread_.empty())
      notes_.push_back(
          fmt::format("{}: read without its vertices' {}", document_.name(), fmt::join(unread_, ", ")));
    Appearance& look = mesh_.appearance;
    if (std::ranges::any_of(normals_, [](Point normal) { return normal != Point{}; }))
      look.normals = std::move(normals_);
    if (!look.colours.empty()) look.colours.resize(mesh_.faces.indices.size(), white);
    for (std::vector<Uv>& uvs : look.uvs) uvs.resize(uvs.empty() ? 0 : mesh_.faces.indices.size());
  }

 private:
  static constexpr Rgba white{255, 255, 255, 255};
  static constexpr std::array<std::string_view, 5> read_attributes{"POSITION", "NORMAL", "TEXCOORD_0",
                                                                   "TEXCOORD_1", "COLOR_0"};
  static constexpr std::size_t most_named = 12;

  void add_faces(const GltfScene::Piece& piece, const gltf::Attributes& attributes, const Numbers& corners) {
    const auto attribute = [&](const std::string& name, int width) {
      return gltf_attribute(document_, attributes, name, width, piece.vertices.size());
    };
    Appearance& look = mesh_.appearance;
    const std::size_t first = mesh_.faces.indices.size();
    mesh_.faces.sizes.insert(mesh_.faces.sizes.end(), corners.size() / 3, 3);
    // Without normals glTF is flat, and a zero matches nothing.
    const std::vector<float> given = attribute("NORMAL", 3);
    std::vector<Vec3> normals(piece.vertices.size());
    for (std::size_t i = 0; i < given.size() / 3; ++i) {
      const Affine map = blended_matrix(rig_, matrices_, piece.vertices[i]) * piece.placement;
      normals[i] = normalized(
          map.normal(vec_at(given, 3 * i)) * ((map.mirrors() ? -1 : 1) / std::pow(stretch(map) + 1e-100, 2)),
          {});
    }
    for (const std::size_t vertex : corners) {
      const std::uint32_t corner = mesh_.faces.indices.size(), track = piece.vertices[vertex];
      mesh_.faces.indices.push_back(track);
      const Vec3 normal = normals[vertex];
      normals_.push_back(to_point(normal));
      look.smoothing.push_back(history_.number(track, corner, [&](std::uint32_t other) {
        return dot(to_vec(normals_[other]), normal) > same_normal;
      }));
    }
    for (std::size_t set = 0; set < uv_set_count; ++set) {
      const std::vector<float> uvs = attribute(fmt::format("TEXCOORD_{}", set), 2);
      if (uvs.empty()) continue;
      look.uvs[set].resize(first);
      for (const std::size_t vertex : corners)
        look.uvs[set].push_back({uvs[2 * vertex], uvs[2 * vertex + 1]});
    }
    if (!attributes.contains("COLOR_0")) return;
    const int width =
        document_.at(document_.model().accessors, attributes.at("COLOR_0"), "accessor").type == "VEC3" ? 3
                                                                                                       : 4;
    const std::vector<float> colours = attribute("COLOR_0", width);
    look.colours.resize(first, white);
    for (const std::size_t vertex : corners) {
      const float* colour = &colours[width * vertex];
      look.colours.push_back({linear_to_srgb(colour[0]), linear_to_srgb(colour[1]), linear_to_srgb(colour[2]),
                              to_byte(width == 4 ? colour[3] : 1)});
    }
  }

  GltfDocument& document_;
  const Rig& rig_;
  Mesh& mesh_;
  Notes& notes_;
  std::vector<Affine> matrices_;  ///< At rest.
  std::set<std::string> unread_;
  GltfMaterialReader materials_;
  CornerHistory history_;
  std::vector<Point> normals_;  ///< For each corner.
};

void note_unread(const GltfDocument& document, Notes& notes) {
  const gltf::Model& model = document.model();
  std::vector<std::string> unread;
  if (!model.cameras.empty()) unread.emplace_back("cameras");
  if (model.scenes.size() > 1)
    unread.push_back(fmt::format("scenes other than number {}", std::max(model.scene, 0) + 1));
  if (!unread.empty())
    notes.push_back(fmt::format("{}: read without its {}", document.name(), fmt::join(unread, " and ")));
}

Source read_document(GltfDocument document, const ReadOptions& options, Notes& notes) {
  const double unit = options.unit.value_or(1);
  const GltfNodes nodes(document, unit);
  std::vector<GltfAnimation> animations = read_animations(document, nodes.rest, options, notes);
  const auto scene = std::make_shared<GltfScene>(document, nodes, animations, unit);
  const Rig& rig = *scene->rig;
  Mesh mesh{.vertices = checked_vertices(rig, pose_at_rest(rig), document), .up = options.up.value_or(Up::y)};
  MeshBuilder builder(document, rig, mesh, notes);
  for (const GltfScene::Piece& piece : std::exchange(scene->pieces, {})) builder.add(piece);
  builder.finish();
  note_unread(document, notes);

  Source source{.name = document.name(), .shape = std::move(mesh), .has_vertex_order = false};
  for (GltfAnimation& animation : animations) {
    document.spend(32 * nodes.rest.size() + 2 * rig.vertices.size());
    std::unique_ptr<Clip>& clip = source.motion ? source.more_clips.emplace_back() : source.motion;
    clip = std::make_unique<GltfClip>(scene, nodes.rest, std::move(animation), options.fps);
    close_loop(clip, options, source.name, notes);
  }
  return source;
}

}  // namespace

Source read_gltf(const std::filesystem::path& path, const ReadOptions& options, Notes& notes) {
  const auto parse = [&] {
    InputFile file(path);
    if (file.size() > most_model_bytes)
      throw Error(file.name() + ": it is larger than 2 GiB, which is all that is read");
    std::string bytes = read_all(file);
    // glTF is UTF-8, but an editor may have saved it otherwise.
    if (!bytes.starts_with("glTF") && (bytes.find('\0') != std::string::npos || !is_utf8(bytes)))
      bytes = plain_text(std::move(bytes), file.name());
    return GltfDocument(std::as_bytes(std::span(bytes)), path, true, notes);
  };
  return read_document(parse(), options, notes);
}

Source read_gltf(std::span<const std::byte> bytes, const std::string& name, const ReadOptions& options,
                 Notes& notes) {
  return read_document(GltfDocument(bytes, name, false, notes), options, notes);
}

}  // namespace aspen
