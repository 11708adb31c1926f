#include "formats/gltf/gltf_reader.h"

#include <fmt/format.h>

#include <bit>
#include <numeric>
#include <unordered_map>

#include "aspen/authoring/error.h"
#include "codec/mesh/corner_history.h"
#include "codec/mesh/mesh_codec.h"
#include "formats/gltf/gltf_materials.h"
#include "formats/gltf/gltf_scene.h"
#include "formats/io/input_file.h"
#include "formats/io/text_file.h"
#include "formats/mesh/colour.h"
#include "plants/measures.h"

namespace aspen {
namespace {

using Numbers = std::vector<std::uint32_t>;

/// Vertices moved over all frames, which take about a minute.
constexpr std::uint64_t most_work = std::uint64_t{1} << 32;
/// A clip loops if its end is within this share of the mesh's size of its start.
constexpr double loop_gap = 1e-5;
/// Normals less than a quarter of a degree apart are one.
constexpr double same_normal = 0.99999;

/// A scene's vertices over time, in metres.
struct Puppet {
  GltfScene scene;
  GltfAnimation animation;
  double unit = 1;
  std::vector<GltfNodeState> nodes = scene.rest();
  std::vector<Vec3> vertices = std::vector<Vec3>(scene.vertex_count());

  /// Without a time, the nodes stay as they are. Returns the work that it took.
  std::uint64_t pose(std::optional<double> seconds) {
    if (seconds) animation.apply(*seconds, nodes);
    const std::uint64_t work = scene.pose(nodes, vertices) + animation.width();
    for (Vec3& vertex : vertices) vertex = vertex * unit;
    return work;
  }
};

class BakedClip final : public Clip {
 public:
  BakedClip(Puppet puppet, const ClipInfo& info, Numbers sources)
      : puppet_(std::move(puppet)), info_(info), sources_(std::move(sources)) {}

  [[nodiscard]] ClipInfo info() const override { return info_; }

  void read_frame(std::span<Point> positions) override {
    puppet_.pose(next_++ / info_.fps);
    for (std::size_t track = 0; track < sources_.size(); ++track)
      positions[track] = to_point(puppet_.vertices[sources_[track]]);
  }

 private:
  Puppet puppet_;
  ClipInfo info_;
  Numbers sources_;  ///< A vertex for each track.
  std::uint32_t next_ = 0;
};

/// What one pass over a clip finds.
struct Survey {
  std::vector<Vec3> rest;
  std::vector<std::uint64_t> paths;  ///< For each vertex, a hash of everywhere that it goes.
  bool loops = false;
};

Survey survey(Puppet& puppet, const ClipInfo& clip, const GltfDocument& document) {
  Survey found{.paths = std::vector<std::uint64_t>(puppet.vertices.size())};
  std::uint64_t work = 0;
  const auto visit = [&](std::optional<double> seconds, std::uint64_t frames_left) {
    const std::uint64_t last_work = puppet.pose(seconds);
    if ((work += last_work) + last_work * frames_left > most_work)
      document.fail(
          fmt::format("{} frames of it are too much to bake; give a lower --fps, or export a shorter clip",
                      clip.frame_count));
    for (std::size_t i = 0; i < found.paths.size(); ++i) {
      if (!(length(puppet.vertices[i]) < 1e12))
        document.fail("its transforms put a vertex beyond any finite place");
      for (int axis = 0; axis < 3; ++axis) {
        // Frames hold floats, while the rest shape keeps its doubles. Adding zero makes -0 and 0 alike.
        const double place =
            (seconds ? static_cast<float>(puppet.vertices[i][axis]) : puppet.vertices[i][axis]) + 0.0;
        const std::uint64_t mixed =
            (found.paths[i] ^ std::bit_cast<std::uint64_t>(place)) * 0x9E3779B97F4A7C15;
        found.paths[i] = (mixed ^ mixed >> 32) * 0xBF58476D1CE4E5B9;
        found.paths[i] ^= found.paths[i] >> 29;
      }
    }
  };
  visit(std::nullopt, clip.frame_count);
  found.rest = puppet.vertices;
  std::vector<Vec3> start;
  for (std::uint32_t frame = 0; frame < clip.frame_count; ++frame) {
    visit(frame / clip.fps, clip.frame_count - 1 - frame);
    if (frame == 0) start = puppet.vertices;
  }
  Box box;
  for (const Vec3 vertex : found.rest) box.add(vertex);
  found.loops = clip.frame_count > 2 && std::ranges::equal(start, puppet.vertices, [&](Vec3 a, Vec3 b) {
                  return distance(a, b) <= loop_gap * length(box.size());
                });
  return found;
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
  MeshBuilder(GltfDocument& document, const Numbers& tracks, Mesh& mesh, Notes& notes)
      : document_(document),
        tracks_(tracks),
        mesh_(mesh),
        materials_(document, mesh.appearance, notes),
        history_(mesh.vertices.size()) {}

  /// `transform` is its node's.
  void add(const GltfScene::Piece& piece, const Affine& transform) {
    const gltf::Model& model = document_.model();
    const gltf::Node& node = model.nodes[piece.node];
    const gltf::Primitive& primitive = model.meshes[node.mesh].primitives[piece.primitive];
    const int mode = primitive.mode;
    if (mode < gltf::points || mode > gltf::triangle_fan)
      document_.fail(fmt::format("mesh {} has the mode {}, which glTF does not define", node.mesh, mode));
    Numbers indices(piece.vertex_count());
    std::iota(indices.begin(), indices.end(), 0);
    if (primitive.indices >= 0)
      indices = document_.indices(primitive.indices, 1, piece.vertex_count(), "indices");
    document_.spend((mode > gltf::triangles ? 24 : 8) * indices.size());  // For what each corner will hold.

    const std::size_t faces = mesh_.faces.sizes.size(), lines = mesh_.lines.sizes.size();
    if (mode >= gltf::triangles) {
      const Affine placement = piece.skin < 0 ? transform : Affine{};
      add_faces(piece, primitive.attributes, triangles_of(indices, mode, placement.mirrors()), placement);
    } else if (mode != gltf::points && indices.size() > 1) {
      if (mode == gltf::line_loop) indices.push_back(indices[0]);
      const std::size_t size = mode == gltf::lines ? 2 : indices.size(), count = indices.size() / size;
      mesh_.lines.sizes.insert(mesh_.lines.sizes.end(), count, size);
      for (std::size_t i = 0; i < count * size; ++i)
        mesh_.lines.indices.push_back(tracks_[piece.first_vertex + indices[i]]);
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
  void pad() {
    Appearance& look = mesh_.appearance;
    if (!look.colours.empty()) look.colours.resize(mesh_.faces.indices.size(), white);
    for (std::vector<Uv>& uvs : look.uvs) uvs.resize(uvs.empty() ? 0 : mesh_.faces.indices.size());
  }

 private:
  static constexpr Rgba white{255, 255, 255, 255};

  void add_faces(const GltfScene::Piece& piece, const gltf::Attributes& attributes, const Numbers& corners,
                 const Affine& placement) {
    const auto attribute = [&](const std::string& name, int width) {
      return gltf_attribute(document_, attributes, name, width, piece.vertex_count());
    };
    Appearance& look = mesh_.appearance;
    const std::size_t first = mesh_.faces.indices.size();
    mesh_.faces.sizes.insert(mesh_.faces.sizes.end(), corners.size() / 3, 3);
    const std::vector<float> normals = attribute("NORMAL", 3);
    for (const std::size_t vertex : corners) {
      const std::uint32_t corner = mesh_.faces.indices.size(), track = tracks_[piece.first_vertex + vertex];
      mesh_.faces.indices.push_back(track);
      // Without normals glTF is flat, and a zero matches nothing.
      const Vec3 own = normals.empty()
                           ? Vec3{}
                           : Vec3{normals[3 * vertex], normals[3 * vertex + 1], normals[3 * vertex + 2]};
      const Vec3 normal = normalized(placement.normal(own) * (placement.mirrors() ? -1e12 : 1e12), {});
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
  const Numbers& tracks_;  ///< For each vertex of the scene.
  Mesh& mesh_;
  GltfMaterialReader materials_;
  CornerHistory history_;
  std::vector<Point> normals_;  ///< For each corner.
};

Source read_document(GltfDocument document, const ReadOptions& options, Notes& notes) {
  GltfScene scene(document);
  GltfAnimation animation(document, scene.rest(), options, notes);
  Puppet puppet{std::move(scene), std::move(animation), options.unit.value_or(1)};
  ClipInfo clip = puppet.animation.frames(options.fps);
  const Survey found = survey(puppet, clip, document);

  Mesh mesh{.up = options.up.value_or(Up::y)};
  Numbers tracks, sources;
  std::unordered_map<std::uint64_t, std::uint32_t> track_of_path;
  for (std::uint32_t vertex = 0; vertex < found.paths.size(); ++vertex) {
    const auto [entry, is_new] = track_of_path.try_emplace(found.paths[vertex], sources.size());
    tracks.push_back(entry->second);
    if (!is_new) continue;
    sources.push_back(vertex);
    mesh.vertices.push_back(found.rest[vertex]);
  }
  MeshBuilder builder(document, tracks, mesh, notes);
  const std::vector<Affine> transforms = puppet.scene.transforms(puppet.scene.rest());
  for (const GltfScene::Piece& piece : puppet.scene.pieces()) builder.add(piece, transforms[piece.node]);
  builder.pad();

  Source source{document.name(), std::move(mesh)};
  if (clip.frame_count == 0) return source;
  clip.track_count = sources.size();
  clip.loop = found.loops;
  clip.frame_count -= clip.loop ? 1 : 0;  // The last frame is the first again.
  source.motion = std::make_unique<BakedClip>(std::move(puppet), clip, std::move(sources));
  return source;
}

}  // namespace

Source read_gltf(const std::filesystem::path& path, const ReadOptions& options, Notes& notes) {
  const auto parse = [&] {
    InputFile file(path);
    if (file.size() > most_gltf_bytes)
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
