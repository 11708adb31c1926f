#include <fmt/format.h>

#include <numeric>
#include <unordered_map>

#include "aspen/authoring/error.h"
#include "aspen/shape.h"
#include "formats/gltf/glb_file.h"
#include "formats/gltf/glb_writer.h"
#include "formats/gltf/gltf_materials.h"
#include "formats/mesh/colour.h"

namespace aspen {
namespace {

using Numbers = std::vector<std::uint32_t>;

/// WebGL keeps each morph target in a layer of a texture, and most GPUs have this many.
constexpr std::uint32_t most_playable_targets = 2048;

/// Some of the mesh's triangles, edges or points, over vertices of their own.
struct Piece {
  int mode = gltf::triangles;
  Numbers indices;
  Numbers vertices;  ///< Of the surface for triangles, and otherwise tracks.
  Numbers tracks;
  gltf::Primitive primitive;
};

/// No two corners share a normal, which is how glTF shades a primitive that has none.
bool is_flat(const Mesh& mesh) {
  const Numbers& smoothing = mesh.appearance.smoothing;
  return !smoothing.empty() && smoothing.back() + 1 == smoothing.size();  // A decoder counts them up.
}

class MeshWriter {
 public:
  MeshWriter(GlbFile& file, const Mesh& mesh, const Recording& motion)
      : file_(file), motion_(motion), surface_(surface_of(mesh)), has_normals_(!is_flat(mesh)) {
    for (const Vec3 vertex : mesh.vertices) rest_.push_back(to_point(vertex));
    const Appearance& look = mesh.appearance;
    file_.add_materials(look, {!look.uvs[0].empty(), !look.uvs[1].empty()});
    if (look.materials.empty())
      file_.add_materials({.materials = {{.name = "surface", .double_sided = true}}}, {});
    for (std::size_t part = 0; part < surface_.triangle_ends.size(); ++part)
      gather(part, look.parts.empty() ? Part{"surface"} : look.parts[part]);
  }

  /// Of all its morph targets.
  [[nodiscard]] double bytes() const {
    double vectors = 0;
    for (const Node& node : nodes_) {
      for (const Piece& piece : node.pieces)
        vectors += node.moves ? static_cast<double>(piece.tracks.size()) * (is_shaded(piece) ? 2 : 1) : 0;
    }
    return vectors * sizeof(Point) * motion_.info.frame_count;
  }

  void write() {
    const std::uint32_t frames = motion_.info.frame_count;
    const std::vector<Vec3> rest_normals = normals_of(rest_);
    const std::span<const Point> start = frames > 0 ? motion_.frame(0) : std::span<const Point>(rest_);
    const std::vector<Vec3> start_normals = normals_of(start);
    for (Node& node : nodes_) {
      for (Piece& piece : node.pieces) {
        piece.primitive.attributes =
            node.moves ? add_pose(piece, rest_, rest_normals) : add_pose(piece, start, start_normals);
        add_fixed(piece);
      }
    }
    std::vector<Point> offsets(rest_.size());
    for (std::uint32_t frame = 0; frame < frames; ++frame) {
      const std::span<const Point> pose = motion_.frame(frame);
      std::vector<Vec3> turns = normals_of(pose);
      for (std::size_t i = 0; i < turns.size(); ++i) turns[i] -= rest_normals[i];
      for (std::size_t i = 0; i < offsets.size(); ++i)
        offsets[i] = to_point(to_vec(pose[i]) - to_vec(rest_[i]));
      for (Node& node : nodes_) {
        for (Piece& piece : node.pieces) {
          if (node.moves) piece.primitive.targets.push_back(add_pose(piece, offsets, turns));
        }
      }
    }
    for (Node& node : nodes_) add_node(node);
  }

 private:
  struct Node {
    std::string name;
    std::vector<Piece> pieces;
    bool moves = false;
  };

  [[nodiscard]] bool is_shaded(const Piece& piece) const {
    return has_normals_ && piece.mode == gltf::triangles;
  }

  void gather(std::size_t index, const Part& part) {
    Node node{gltf_name(part.name)};
    const auto take = [&](int mode, const Numbers& all, std::size_t from, std::size_t to) {
      if (from == to) return;
      Piece& piece = node.pieces.emplace_back(Piece{mode});
      std::unordered_map<std::uint32_t, std::uint32_t> places;
      for (const std::uint32_t vertex : std::span(all).subspan(from, to - from)) {
        const auto [place, is_new] = places.try_emplace(vertex, piece.vertices.size());
        piece.indices.push_back(place->second);
        if (!is_new) continue;
        piece.vertices.push_back(vertex);
        const std::uint32_t track =
            piece.tracks.emplace_back(mode == gltf::triangles ? surface_.tracks[vertex] : vertex);
        for (std::uint32_t frame = 1; frame < motion_.info.frame_count && !node.moves; ++frame)
          node.moves = motion_.frame(frame)[track] != motion_.frame(0)[track];
      }
      piece.primitive.mode = mode;
      piece.primitive.material = static_cast<int>(part.material);
    };
    take(gltf::triangles, surface_.triangles, index == 0 ? 0 : surface_.triangle_ends[index - 1],
         surface_.triangle_ends[index]);
    take(gltf::lines, surface_.edges, index == 0 ? 0 : surface_.edge_ends[index - 1],
         surface_.edge_ends[index]);
    if (index == 0 && surface_.triangles.empty() && surface_.edges.empty()) {
      Numbers all(rest_.size());
      std::iota(all.begin(), all.end(), 0);
      take(gltf::points, all, 0, all.size());
    }
    if (!node.pieces.empty()) nodes_.push_back(std::move(node));
  }

  /// By smoothing number. Each sums its faces by area, as in the viewer.
  [[nodiscard]] std::vector<Vec3> normals_of(std::span<const Point> pose) const {
    std::vector<Vec3> normals;
    if (!has_normals_) return normals;
    for (const Point normal : aspen::normals_of(surface_, pose)) normals.push_back(to_vec(normal));
    return normals;
  }

  std::map<std::string, int> add_pose(const Piece& piece, std::span<const Point> pose,
                                      std::span<const Vec3> normals) {
    std::vector<Point> values;
    for (const std::uint32_t track : piece.tracks)
      values.push_back(to_point(file_.upright(to_vec(pose[track]))));
    std::map<std::string, int> attributes{{"POSITION", file_.add_points(values)}};
    if (!is_shaded(piece)) return attributes;
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = to_point(file_.upright(normals[piece.vertices[i]]));
    attributes["NORMAL"] = file_.add(values, gltf::float32, "VEC3", gltf::array_buffer);
    return attributes;
  }

  /// Adds what no pose changes.
  void add_fixed(Piece& piece) {
    piece.primitive.indices = file_.add_indices(piece.indices, piece.vertices.size());
    const bool has_faces = piece.mode == gltf::triangles;
    int set = 0;
    for (const std::vector<Uv>& all : surface_.uvs) {
      if (all.empty()) continue;
      // Lines have none, but their material may name them.
      std::vector<Uv> uvs;
      for (const std::uint32_t vertex : piece.vertices) uvs.push_back(has_faces ? all[vertex] : Uv{});
      piece.primitive.attributes[fmt::format("TEXCOORD_{}", set++)] =
          file_.add(uvs, gltf::float32, "VEC2", gltf::array_buffer);
    }
    if (surface_.colours.empty() || !has_faces) return;
    std::vector<std::uint16_t> colours;
    for (const std::uint32_t vertex : piece.vertices) {
      const Rgba colour = surface_.colours[vertex];
      for (int i = 0; i < 4; ++i)
        colours.push_back(std::lround(UINT16_MAX * (i < 3 ? srgb_to_linear(colour[i]) : colour[i] / 255.0)));
    }
    piece.primitive.attributes["COLOR_0"] =
        file_.add(colours, gltf::uint16, "VEC4", gltf::array_buffer, true);
  }

  void add_node(Node& node) {
    gltf::Node holder;
    holder.mesh = static_cast<int>(file_.model.meshes.size());
    gltf::Mesh& mesh = file_.model.meshes.emplace_back();
    mesh.name = holder.name = node.name;
    for (Piece& piece : node.pieces) mesh.primitives.push_back(std::move(piece.primitive));
    const int index = file_.add_child(holder);
    if (!node.moves) return;
    if (times_ < 0) {
      // Each key gives all its weight to its own frame's target.
      times_ = file_.add_key_times(motion_.info);
      const std::uint32_t frames = motion_.info.frame_count;
      Numbers places(file_.model.accessors[times_].count);
      for (std::uint32_t key = 0; key < places.size(); ++key) places[key] = key * frames + key % frames;
      weights_ = file_.add_ones(places, places.size() * frames);
    }
    file_.animate(index, "weights", times_, weights_);
  }

  GlbFile& file_;
  const Recording& motion_;
  Surface surface_;
  bool has_normals_;
  std::vector<Point> rest_;
  std::vector<Node> nodes_;
  int times_ = -1, weights_ = -1;
};

}  // namespace

void write_glb(const std::filesystem::path& path, const Header& header, const Mesh& mesh,
               const Recording& motion, Notes& notes) {
  if (mesh.vertices.empty()) throw Error(path.string() + ": the stream is cut off before any of its shape");
  GlbFile file(path, header, notes);
  MeshWriter writer(file, mesh, motion);
  // The weights are sparse in the file, but whatever loads it spreads them out.
  const double frames = motion.info.frame_count;
  check_glb_size(path, std::max(writer.bytes(), frames * frames * sizeof(float)));
  if (frames > most_playable_targets) {
    notes.push_back(
        fmt::format("{}: it has a morph target for each of {} frames, and most browsers play at most {}",
                    path.string(), frames, most_playable_targets));
  }
  writer.write();
  file.write();
}

}  // namespace aspen
