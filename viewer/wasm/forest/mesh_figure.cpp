#include "viewer/wasm/forest/mesh_figure.h"

#include <algorithm>
#include <map>

#include "animation/geometry/canopy.h"
#include "animation/geometry/coarse_tree.h"
#include "aspen/player.h"
#include "codec/colour.h"
#include "codec/hash.h"

namespace aspen::viewer {
namespace {

/// The cells of the coarser levels, as shares of the model's radius.
constexpr std::array cell_shares{1.0 / 50, 1.0 / 18, 1.0 / 7};
/// A triangle that is narrower than this share of its level's cell is under a pixel wide.
constexpr double sliver_share = 1.0 / 10;
/// A level that keeps more than this share of the one before is not worth its memory.
constexpr double most_kept = 0.5;
constexpr std::uint32_t no_layer = 255;

struct Face {
  std::array<std::uint32_t, 3> vertices{};  ///< Of the surface, which give the corners' looks.
  std::array<std::uint32_t, 3> tracks{};    ///< Which give their places.
  const Material* material = nullptr;
};

struct Leaf {
  Vec3 stalk, sum;
  double corners = 0;
  std::vector<Face> faces;
};

/// Wide enough to be shifted.
std::uint32_t byte_of(double share) { return to_byte(share); }

class MeshBaker {
 public:
  MeshBaker(const Decoder& decoder, const forest::Model& model, std::uint32_t first_layer)
      : decoder_(decoder),
        mesh_(decoder.mesh()),
        rig_(decoder.rig()),
        model_(model),
        first_layer_(first_layer),
        surface_(surface_of(mesh_)),
        normals_(normals_of(surface_, points_of(mesh_.vertices))),
        canopy_(*decoder.header()) {}

  std::vector<Texel> bake(Figure& figure) {
    std::vector<Face> wood = sort_faces();
    double lengths = 0;
    for (const auto& [order, leaf] : leaves_) {
      lengths += 2 * distance(leaf.stalk, leaf.sum / leaf.corners);
      canopy_.add_leaf(leaf.sum / leaf.corners, model_.leaf_area / static_cast<double>(leaves_.size()));
    }
    canopy_.light();
    for (const auto& [order, leaf] : leaves_) {
      const std::uint32_t rank = count_;
      for (const Face& face : leaf.faces) add_face(face, &leaf, rank);
    }
    figure.sprays = count_;
    figure.spray_length =
        static_cast<float>(lengths / static_cast<double>(std::max<std::size_t>(leaves_.size(), 1)));
    figure.fewest_sprays = static_cast<float>(
        std::max(16.0, count_ * std::pow(2 * figure.spray_length / (model_.crown_radius + 1e-6), 2)));
    add_level(wood, 0, figure);
    for (const double share : cell_shares) {
      std::vector<Face> coarser = clustered(wood, share * model_.radius);
      if (static_cast<double>(coarser.size()) > most_kept * static_cast<double>(wood.size())) continue;
      add_level(wood = std::move(coarser), share * model_.radius, figure);
    }
    const auto loops = static_cast<std::uint32_t>(texels_.size());
    add_loops();
    texels_[0] = {loops, word_of(span()), decoder_.header()->frame_count, word_of(model_.leaf_colour)};
    texels_[1] = texel_of(rig_.anatomy.flutter_angle, figure.sprays, (model_.crown_base + model_.height) / 2,
                          rig_.anatomy.flutter_rate);
    return std::move(texels_);
  }

 private:
  /// Places and shifts are kept as shares of this.
  [[nodiscard]] double span() const { return 2 * model_.radius + 1e-6; }

  /// Gathers the leaves' faces, and gives the others.
  std::vector<Face> sort_faces() {
    static const Material plain;
    const Appearance& look = mesh_.appearance;
    std::vector<std::uint32_t> run_of(mesh_.vertices.size(), no_leaf);
    for (std::uint32_t run = 0; run < rig_.anatomy.leaves.size(); ++run)
      std::fill_n(run_of.begin() + rig_.anatomy.leaves[run].first, rig_.anatomy.leaves[run].count, run);
    std::vector<Face> wood;
    std::size_t corner = 0;
    for (std::size_t part = 0; part < surface_.triangle_ends.size(); ++part) {
      for (; corner < surface_.triangle_ends[part]; corner += 3) {
        Face face{.material = look.parts.empty() ? &plain : &look.materials[look.parts[part].material]};
        std::uint32_t run = no_leaf;
        for (int i = 0; i < 3; ++i) {
          face.tracks[i] = surface_.tracks[face.vertices[i] = surface_.triangles[corner + i]];
          run = std::min(run, run_of[face.tracks[i]]);
        }
        if (run == no_leaf) {
          wood.push_back(face);
          continue;
        }
        const auto [a, b] = rig_.anatomy.leaves[run].stalk;
        Leaf& leaf = leaves_[mixed(mixed(1, a), b)];
        leaf.stalk = lerp(mesh_.vertices[a], mesh_.vertices[b], 0.5);
        for (const std::uint32_t track : face.tracks) leaf.sum += mesh_.vertices[track];
        leaf.corners += 3;
        leaf.faces.push_back(face);
      }
    }
    return wood;
  }

  [[nodiscard]] std::vector<Face> clustered(const std::vector<Face>& faces, double cell) const {
    DisjointSets clusters = clusters_of(mesh_.vertices, surface_, normals_, cell);
    std::vector<Face> kept;
    for (Face face : faces) {
      for (int i = 0; i < 3; ++i) face.tracks[i] = clusters.find(surface_.tracks[face.vertices[i]]);
      const Vec3 a = mesh_.vertices[face.tracks[0]], b = mesh_.vertices[face.tracks[1]],
                 c = mesh_.vertices[face.tracks[2]];
      if (length(cross(b - a, c - a)) >
          sliver_share * cell * std::max({distance(a, b), distance(b, c), distance(c, a)}))
        kept.push_back(face);
    }
    return kept;
  }

  void add_level(const std::vector<Face>& faces, double cell, Figure& figure) {
    const std::uint32_t first = count_;
    for (const Face& face : faces) add_face(face, nullptr, 0);
    figure.levels.push_back({static_cast<float>(cell), first, count_});
  }

  void add_face(const Face& face, const Leaf* leaf, std::uint32_t rank) {
    const Material& material = *face.material;
    const Vec3 stalk = leaf != nullptr ? leaf->stalk / span() : Vec3{},
               middle = leaf != nullptr ? leaf->sum / (leaf->corners * span()) : Vec3{};
    const double cutoff = material.alpha_mode == AlphaMode::opaque ? 0
                          : material.alpha_mode == AlphaMode::mask ? material.alpha_cutoff
                                                                   : 0.4;
    texels_.push_back(
        {pair_of(stalk.x, stalk.y), pair_of(stalk.z, middle.x), pair_of(middle.y, middle.z),
         rank | byte_of(cutoff) << 20 | (material.name == forest::foliage_name ? 1U << 28 : 0)});
    for (int i = 0; i < 3; ++i) add_corner(face.vertices[i], face.tracks[i], material);
    ++count_;
  }

  void add_corner(std::uint32_t vertex, std::uint32_t track, const Material& material) {
    const Vec3 place = mesh_.vertices[track], normal = to_vec(normals_[vertex]) / 2 + Vec3{0.5, 0.5, 0.5};
    const std::span own = rig_.influences_on(track);
    const Influence first = own.empty() ? Influence{} : own[0],
                    second = own.size() < 2 ? Influence{} : own[1];
    texels_.push_back({word_of(place.x), word_of(place.y), word_of(place.z),
                       first.joint | second.joint << 12 | byte_of(second.weight) << 24});

    const Texture& texture = material.textures[Material::base_colour_map];
    const std::vector<Uv>& uvs = surface_.uvs[texture.uv_set];
    const double u = uvs.empty() ? 0 : uvs[vertex][0] * texture.scale[0],
                 v = uvs.empty() ? 0 : uvs[vertex][1] * texture.scale[1];
    const double cos = std::cos(texture.rotation), sin = std::sin(texture.rotation);
    std::uint32_t colour = texture.image < 0 || uvs.empty() ? no_layer : first_layer_ + texture.image;
    for (int channel = 3; channel-- > 0;) {
      const double tint = surface_.colours.empty() ? 1 : surface_.colours[vertex][channel] / 255.0;
      colour = colour << 8 | byte_of(tint * std::pow(material.base_colour[channel], 1 / 2.2));
    }
    texels_.push_back({word_of(cos * u + sin * v + texture.offset[0]),
                       word_of(cos * v - sin * u + texture.offset[1]),
                       byte_of(normal.x) | byte_of(normal.y) << 8 | byte_of(normal.z) << 16 |
                           byte_of(canopy_.openness(place)) << 24,
                       colour});
  }

  /// A joint only turns and shifts what it carries.
  void add_loops() {
    const Header& header = *decoder_.header();
    const std::size_t first = texels_.size();
    texels_.resize(first + rig_.joints.size() * header.frame_count);
    Player player(decoder_);
    RigPose pose;
    std::vector<Affine> matrices;
    for (std::uint32_t frame = 0; frame < header.frame_count; ++frame) {
      player.sample_rig(frame / static_cast<double>(header.fps), pose);
      skinning_matrices(rig_, pose, matrices);
      for (std::size_t joint = 0; joint < matrices.size(); ++joint) {
        const Quaternion turn = rotation_of(matrices[joint]);
        const Vec3 axis = turn.w < 0 ? -turn.axis : turn.axis, shift = matrices[joint].translation / span();
        texels_[first + joint * header.frame_count + frame] = {
            pair_of(axis.x, axis.y), pair_of(axis.z, shift.x), pair_of(shift.y, shift.z)};
      }
    }
  }

  const Decoder& decoder_;
  const Mesh& mesh_;
  const Rig& rig_;
  const forest::Model& model_;
  std::uint32_t first_layer_;
  Surface surface_;
  std::vector<Point> normals_;
  Canopy canopy_;
  std::map<std::uint64_t, Leaf> leaves_;  ///< In an order of chance.
  std::vector<Texel> texels_ = std::vector<Texel>(2);
  std::uint32_t count_ = 0;  ///< Of triangles.
};

}  // namespace

std::vector<Texel> bake_mesh(const Decoder& decoder, const forest::Model& model, std::uint32_t first_layer,
                             Figure& figure) {
  return MeshBaker(decoder, model, first_layer).bake(figure);
}

}  // namespace aspen::viewer
