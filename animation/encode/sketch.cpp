#include "animation/encode/sketch.h"

#include <algorithm>
#include <map>

#include "animation/encode/seekable_clip.h"
#include "animation/figure/figure_source.h"
#include "animation/geometry/coarse_tree.h"

namespace aspen {
namespace {

/// Less geometry than this comes in a connection's first round trip.
constexpr std::size_t least_geometry = 14'000;
constexpr std::size_t share_of_stream = 14, most_bytes = 24'000;
constexpr std::size_t most_joints_of_tree = 10;
/// The pixels across the mesh, in a picture that the sketch would do for.
constexpr double most_pixels = 512, fewest_pixels = 16;

/// Pieces that are small and many are taken for leaves, of which a few stand for the rest.
MeshLeaves small_pieces_of(const Mesh& mesh, const Surface& surface, double size) {
  constexpr std::size_t fewest = 64;
  DisjointSets pieces(mesh.vertices.size());
  for (std::size_t i = 0; i < surface.triangles.size(); ++i)
    pieces.join(surface.tracks[surface.triangles[i]], surface.tracks[surface.triangles[i - i % 3]]);
  std::map<std::uint32_t, std::vector<std::uint32_t>> members;
  for (std::uint32_t track = 0; track < mesh.vertices.size(); ++track)
    members[pieces.find(track)].push_back(track);
  MeshLeaves found{.leaf_of_track = std::vector(mesh.vertices.size(), no_leaf)};
  for (const auto& [first, tracks] : members) {
    constexpr std::size_t most_vertices = 16;
    Vec3 low = mesh.vertices[first], high = low;
    for (const std::uint32_t track : tracks) {
      low = low_corner(low, mesh.vertices[track]);
      high = high_corner(high, mesh.vertices[track]);
    }
    if (tracks.size() < 3 || tracks.size() > most_vertices || distance(low, high) > size / 4) continue;
    for (const std::uint32_t track : tracks) found.leaf_of_track[track] = found.leaves.size();
    found.leaves.push_back({.middle = lerp(low, high, 0.5)});
    found.mean_length += (distance(low, high) - found.mean_length) / static_cast<double>(found.leaves.size());
  }
  if (found.leaves.size() < fewest) found = {.leaf_of_track = std::vector(mesh.vertices.size(), no_leaf)};
  return found;
}

/// A tree's first clip, on the few joints of a coarse level of detail.
class CoarseClip final : public RigClip {
 public:
  CoarseClip(std::shared_ptr<const Rig> rig, const Decoder& decoder, const FigureSource& source,
             const JointSet& joints)
      : RigClip(std::move(rig)),
        clip_(decoder.clips()[0]),
        source_(source),
        joints_(joints),
        player_(decoder) {}

  [[nodiscard]] ClipInfo info() const override {
    const Header& own = clip_.header;
    return {static_cast<std::uint32_t>(rig()->vertices.size()),
            own.frame_count,
            own.fps,
            own.loop,
            "",
            own.wind_speed,
            own.wind_direction};
  }
  [[nodiscard]] bool is_simulated() const override { return true; }

  void pose_at(std::uint32_t frame, RigPose& pose) override {
    player_.seek(frame / double{clip_.header.fps});
    player_.advance(0);
    std::vector<Bend> bends(joints_.armature.bend_count);
    std::vector<JointMatrix> matrices(joints_.count());
    source_.measure(joints_, player_, scratch_, bends, matrices.data());
    pose = pose_at_rest(*rig());
    const auto turn_of = [&](std::int32_t link) {
      const Vec3 gibbs = link < 0 ? Vec3{} : to_vec(bends[link].turn);
      const double w = 1 / std::sqrt(1 + dot(gibbs, gibbs));
      return Quaternion{gibbs * w, w};
    };
    for (std::int32_t link = 0; link < std::ssize(pose.joints); ++link)
      pose.joints[link].rotation = inverse(turn_of(rig()->joints[link].parent)) * turn_of(link);
  }

 private:
  const ClipHeader& clip_;
  const FigureSource& source_;
  const JointSet& joints_;
  Player player_;
  BendScratch scratch_;
};

class Sketcher {
 public:
  /// `tree` is null, or has the mesh as a rigged tree.
  Sketcher(const Mesh& mesh, const Decoder* tree, const EncodeOptions& options)
      : mesh_(mesh),
        tree_(tree),
        surface_(surface_of(mesh)),
        normals_(normals_of(surface_, points_of(mesh.vertices))),
        size_(extent_of(points_of(mesh.vertices))),
        leaves_(tree != nullptr ? leaves_of(tree->rig(), surface_) : small_pieces_of(mesh, surface_, size_)),
        options_{.effort = options.effort,
                 .threads = options.threads,
                 .keeps_face_order = false,
                 .keeps_vertex_order = false,
                 .has_previews = false} {
    if (tree == nullptr) return;
    source_ = mesh_source(*tree, *tree);
    joints_ = source_->joints(most_joints_of_tree, size_);
  }

  /// The finest sketch within `budget`, or none.
  Bytes within(std::size_t budget) {
    Bytes fitting;
    // Each round halves the ratio between two sizes of picture. No triangle takes under half a byte.
    double low = fewest_pixels, high = most_pixels;
    for (int round = 0; round < 5; ++round) {
      const double pixels = std::sqrt(low * high);
      Bytes bytes = sketch(pixels, 2 * budget);
      const bool fits = !bytes.empty() && bytes.size() <= budget;
      (fits ? low : high) = pixels;
      if (fits) fitting = std::move(bytes);
    }
    return fitting;
  }

  /// Lets vertices merge whichever way they face. A thin stem then collapses, but a rough surface needs it.
  void forget_normals() { std::ranges::fill(normals_, Point{}); }

 private:
  /// For a picture that is so many pixels across. Empty if it would have more triangles, or none.
  Bytes sketch(double pixels, std::size_t most_triangles) {
    const double grain = size_ / pixels;
    const CoarseTree coarse = coarse_tree(mesh_.vertices, surface_, normals_, leaves_, grain);
    if (coarse.triangles.empty() || coarse.triangles.size() > 3 * most_triangles) return {};
    std::vector<std::uint32_t> tracks;
    const Mesh rough = mesh_of(coarse, tracks);
    options_.shape_tolerance = std::min(grain, size_ / 100);
    options_.motion_tolerance = size_ / 200;
    if (tree_ == nullptr) return encode_mesh(rough, nullptr, options_).bytes;
    CoarseClip clip(rig_of(rough, tracks), *tree_, *source_, joints_);
    return encode_mesh(rough, &clip, options_).bytes;
  }

  /// `tracks` gets the one that each vertex stands for.
  [[nodiscard]] Mesh mesh_of(const CoarseTree& coarse, std::vector<std::uint32_t>& tracks) const {
    const Appearance& look = mesh_.appearance;
    Mesh rough{.up = mesh_.up,
               .appearance = {look.parts, look.materials, std::vector<Image>(look.images.size())}};
    std::map<std::uint32_t, std::uint32_t> numbers;
    std::vector<std::uint32_t> sources;
    for (const std::uint32_t corner : coarse.triangles) {
      const auto& [source, track, position] = coarse.vertices[corner];
      const auto [known, is_new] = numbers.emplace(track, tracks.size());
      if (is_new) {
        tracks.push_back(track);
        rough.vertices.push_back(position);
        sources.push_back(source);
      }
      rough.faces.indices.push_back(known->second);
      // Seams would cost more than the rest, and the thumbnails are too blurred to show them.
      const std::uint32_t looks = leaves_.leaf_of_track[track] == no_leaf ? sources[known->second] : source;
      if (!surface_.uvs[0].empty()) rough.appearance.uvs[0].push_back(rounded(surface_.uvs[0][looks]));
      if (!surface_.colours.empty()) rough.appearance.colours.push_back(surface_.colours[looks]);
    }
    rough.faces.sizes.assign(coarse.triangles.size() / 3, 3);
    for (std::size_t i = 0; i < look.parts.size(); ++i) {
      rough.appearance.parts[i].face_count =
          (coarse.triangle_ends[i] - (i == 0 ? 0 : coarse.triangle_ends[i - 1])) / 3;
      rough.appearance.parts[i].line_count = 0;
    }
    return rough;
  }

  static Uv rounded(Uv uv) { return {std::round(128 * uv[0]) / 128, std::round(128 * uv[1]) / 128}; }

  [[nodiscard]] std::shared_ptr<const Rig> rig_of(const Mesh& rough,
                                                  std::span<const std::uint32_t> tracks) const {
    const Armature& armature = joints_.armature;
    Rig rig{.vertices = rough.vertices, .influence_count = 1};
    for (const Armature::Link& link : armature.links) {
      const Vec3 pivot = to_vec(link.pivot),
                 above = link.parent < 0 ? Vec3{} : to_vec(armature.links[link.parent].pivot);
      rig.joints.push_back({"", std::max(link.parent, -1), {pivot - above}, {.translation = -pivot}});
    }
    for (const std::uint32_t track : tracks) {
      const Influence heaviest = std::ranges::max(tree_->rig().influences_on(track), {}, &Influence::weight);
      rig.influences.push_back({armature.link_of_bone[heaviest.joint], 1});
    }
    // A rig with a centre line is known for a tree.
    const CentreLine& trunk = tree_->rig().anatomy.centre_lines[0];
    rig.anatomy.centre_lines = {
        {{trunk.points.front(), trunk.points.back()},
         {armature.link_of_bone[trunk.joints.front()], armature.link_of_bone[trunk.joints.back()]}}};
    return std::make_shared<const Rig>(std::move(rig));
  }

  const Mesh& mesh_;
  const Decoder* tree_;
  Surface surface_;
  std::vector<Point> normals_;
  double size_;
  MeshLeaves leaves_;
  EncodeOptions options_;
  std::unique_ptr<FigureSource> source_;
  JointSet joints_;
};

}  // namespace

Bytes sketch_of(const Mesh& mesh, const StreamParts& parts, const EncodeOptions& options) {
  std::size_t geometry = 0;
  for (const Section& section : parts.sections)
    geometry += section.id.kind == SectionKind::image ? 0 : section.bytes.size();
  if (geometry < least_geometry || mesh.faces.sizes.empty()) return {};
  const std::size_t all = geometry + (parts.motions.empty() ? 0 : bytes_of(parts.motions[0].sections));
  const std::size_t budget = std::min(all / share_of_stream, most_bytes);

  Decoder decoder;
  const bool is_tree = parts.header.joint_count > 0 && decoder.feed(assemble(parts).bytes) &&
                       mesh_source(decoder, decoder)->is_tree && decoder.rig().influence_count > 0;
  Mesh shifted = is_tree ? decoder.mesh() : mesh;
  for (Vec3& vertex : shifted.vertices) vertex -= is_tree ? Vec3{} : parts.header.origin;
  Sketcher sketcher(shifted, is_tree ? &decoder : nullptr, options);
  if (Bytes sketch = sketcher.within(budget); !sketch.empty()) return sketch;
  sketcher.forget_normals();
  return sketcher.within(budget);
}

}  // namespace aspen
