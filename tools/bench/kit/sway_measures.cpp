#include "tools/bench/kit/sway_measures.h"

#include <algorithm>

#include "aspen/player.h"
#include "formats/aspen_file.h"
#include "formats/mesh/obj_reader.h"
#include "plants/node_tree.h"
#include "plants/rigging/pieces.h"
#include "plants/rigging/welding.h"

namespace aspen::bench {
namespace {

using rigging::Triangle;
using Pose = std::span<const Vec3>;

double from_triangle(Vec3 point, const Triangle& triangle, Pose pose) {
  const Vec3 a = pose[triangle[0]], b = pose[triangle[1]], c = pose[triangle[2]],
             normal = cross(b - a, c - a);
  const auto is_inside = [&](Vec3 from, Vec3 to) { return dot(cross(to - from, point - from), normal) > 0; };
  if (is_inside(a, b) && is_inside(b, c) && is_inside(c, a))
    return std::abs(dot(point - a, normal)) / length(normal);
  return std::min(
      {distance_to_segment(a, b, point), distance_to_segment(b, c, point), distance_to_segment(c, a, point)});
}

/// Part of a piece of wood, and how far off it is at rest.
struct Bearer {
  std::vector<Triangle> triangles;
  double at_rest = 0;

  [[nodiscard]] double distance_to(Vec3 point, Pose pose) const {
    double least = INFINITY;
    for (const Triangle& triangle : triangles) least = std::min(least, from_triangle(point, triangle, pose));
    return least;
  }
};

/// The middle of some vertices, and the other pieces of wood that are about the nearest to it. Where branches
/// cross, any of those may be its own.
struct Attachment {
  std::vector<std::uint32_t> vertices;
  const rigging::Piece* own = nullptr;
  std::vector<Bearer> bearers;
  double opening = 0;

  [[nodiscard]] Vec3 place(Pose pose) const {
    Vec3 sum;
    for (const std::uint32_t vertex : vertices) sum += pose[vertex] / static_cast<double>(vertices.size());
    return sum;
  }
  void follow(Pose pose) {
    double least = INFINITY;
    for (const Bearer& bearer : bearers)
      least = std::min(least, bearer.distance_to(place(pose), pose) - bearer.at_rest);
    opening = std::max(opening, least);
  }
};

void find_bearers(Attachment& attachment, std::span<const rigging::Piece* const> wood, Pose rest) {
  const Vec3 place = attachment.place(rest);
  double reach = INFINITY;
  for (const rigging::Piece* piece : wood) {
    if (piece == attachment.own || piece->box.distance_to(place) > reach) continue;
    Bearer& bearer = attachment.bearers.emplace_back();
    for (const auto [a, b, c] : piece->triangles) {
      const Triangle triangle{piece->vertices[a], piece->vertices[b], piece->vertices[c]};
      const double apart = from_triangle(place, triangle, rest);
      if (apart <= reach) bearer.triangles.push_back(triangle);
      reach = std::min(reach, 1.5 * apart + 0.1);
    }
    bearer.at_rest = bearer.distance_to(place, rest);
  }
  std::erase_if(attachment.bearers, [&](const Bearer& bearer) { return bearer.at_rest > reach; });
}

/// A sample of the leaves, the open base of every tube, and the base of every frond.
std::vector<Attachment> attachments_of(const Decoder& decoder, std::span<const rigging::Piece> pieces,
                                       const std::vector<bool>& is_foliage) {
  constexpr std::size_t most_leaves = 1000;
  const Pose rest = decoder.mesh().vertices;
  const std::vector<LeafRun>& leaves = decoder.rig().anatomy.leaves;
  std::vector<Attachment> all;
  for (std::size_t i = 0; i < leaves.size(); i += 1 + leaves.size() / most_leaves)
    all.push_back({{leaves[i].stalk[0], leaves[i].stalk[1]}});
  std::vector<const rigging::Piece*> wood;
  for (const rigging::Piece& piece : pieces) {
    if (!piece.is_sheet || !is_foliage[piece.vertices[0]]) wood.push_back(&piece);
    if (piece.is_sheet || piece.rim.empty()) continue;
    Attachment& base = all.emplace_back(Attachment{.own = &piece});
    for (const std::uint32_t point : piece.rim) base.vertices.push_back(piece.vertices[point]);
  }
  std::vector<bool> flutters(rest.size());
  for (const LeafRun& run : leaves) std::fill_n(flutters.begin() + run.first, run.count, true);
  for (const rigging::Piece& frond : pieces) {
    if (!frond.is_sheet || flutters[frond.vertices[0]] || !is_foliage[frond.vertices[0]]) continue;
    // By the vertices that its carrier's joint moves wholly, which comes before its own.
    const auto joint_of = [&](std::uint32_t vertex) { return decoder.rig().influences_on(vertex)[0].joint; };
    const std::uint32_t carrier = joint_of(std::ranges::min(frond.vertices, {}, joint_of));
    Attachment stalk;
    for (const std::uint32_t vertex : frond.vertices) {
      if (decoder.rig().influences_on(vertex)[0] == Influence{carrier, 1}) stalk.vertices.push_back(vertex);
    }
    if (carrier > 0 && !stalk.vertices.empty()) all.push_back(std::move(stalk));
  }
  for (Attachment& attachment : all) find_bearers(attachment, wood, rest);
  std::erase_if(all, [](const Attachment& attachment) { return attachment.bearers.empty(); });
  return all;
}

}  // namespace

SwayMeasures measure_sway(const RiggedTree& tree, const Encoded& encoded, std::uint32_t stride) {
  Decoder decoder;
  feed_whole(encoded.bytes, decoder);
  const Mesh& mesh = decoder.mesh();
  const std::vector<Vec3>& rest = mesh.vertices;
  std::vector<bool> is_foliage, is_at_foot;
  for (const std::uint32_t source : encoded.sources) {
    is_foliage.push_back(tree.is_foliage[source]);
    is_at_foot.push_back(tree.is_scenery[source] || std::ranges::any_of(tree.feet, [&](Vec3 foot) {
                           const Vec3 offset = tree.mesh.vertices[source] - foot;
                           return dot(offset, direction(mesh.up)) < 0.01 * tree.height &&
                                  length(offset) < (is_foliage.back() ? 0.01 : 0.1) * tree.height;
                         }));
  }
  // Of the mesh as it was given, since rounding can turn a thin tube's base into the narrower end.
  std::vector<rigging::Piece> pieces =
      rigging::split_into_pieces(tree.mesh, rigging::weld(tree.mesh), rigging::cues_of(tree.mesh, {}));
  std::vector<std::uint32_t> places(rest.size());
  for (std::uint32_t place = 0; place < places.size(); ++place) places[encoded.sources[place]] = place;
  for (rigging::Piece& piece : pieces) {
    for (std::uint32_t& vertex : piece.vertices) vertex = places[vertex];
  }
  std::vector<Attachment> attachments = attachments_of(decoder, pieces, is_foliage);
  std::vector<std::array<std::uint32_t, 2>> edges;
  for (const rigging::Piece& piece : pieces) {
    const std::vector<rigging::Side> sides = rigging::sides_of(piece.triangles);
    for (std::size_t i = 0; i < sides.size(); ++i) {
      if (i == 0 || !sides[i].is_on_edge_of(sides[i - 1]))
        edges.push_back({piece.vertices[sides[i].low], piece.vertices[sides[i].high]});
    }
  }

  SwayMeasures found;
  std::vector<double> changes(edges.size()), openings;
  Player player(decoder);
  RigPose joints;
  for (std::uint32_t frame = 0; frame < encoded.header.frame_count; frame += stride) {
    player.sample_rig(frame / double{encoded.header.fps}, joints);
    const std::vector<Vec3> pose = skinned(decoder.rig(), joints);
    for (std::size_t i = 0; i < pose.size(); ++i) {
      double& farthest = is_at_foot[i] ? found.foot : found.tips;
      farthest = std::max(farthest, distance(pose[i], rest[i]));
    }
    for (std::size_t i = 0; i < edges.size(); ++i) {
      const auto [a, b] = edges[i];
      const double own = distance(rest[a], rest[b]);
      changes[i] = std::max(changes[i], std::abs(distance(pose[a], pose[b]) - own) / std::max(own, 0.1));
    }
    for (Attachment& attachment : attachments) attachment.follow(pose);
  }
  openings.reserve(attachments.size());
  for (const Attachment& attachment : attachments) openings.push_back(attachment.opening);
  found.edge_change = quantile(std::move(changes), 0.99);
  found.usual_opening = quantile(openings, 0.99);
  found.widest_opening = quantile(openings, 1);
  return found;
}

double share_near(const Mesh& truth, std::span<const CentreLine> lines, double reach) {
  const auto is_near = [&](Vec3 point) {
    return std::ranges::any_of(lines, [&](const CentreLine& line) {
      for (std::size_t i = 1; i < line.points.size(); ++i) {
        if (distance_to_segment(line.points[i - 1], line.points[i], point) <= reach) return true;
      }
      return false;
    });
  };
  double near = 0, total = 0;
  const std::uint32_t* next = truth.lines.indices.data();
  for (const std::uint32_t size : truth.lines.sizes) {
    for (std::uint32_t i = 1; i < size; ++i) {
      const Vec3 from = truth.vertices[next[i - 1]], to = truth.vertices[next[i]];
      const int samples = static_cast<int>(distance(from, to) / reach) + 1;
      for (int k = 0; k < samples; ++k)
        near += is_near(lerp(from, to, (k + 0.5) / samples)) ? distance(from, to) / samples : 0;
      total += distance(from, to);
    }
    next += size;
  }
  return near / total;
}

std::optional<double> share_of_true_lines(const std::filesystem::path& path, const Mesh& drawn,
                                          const Encoded& encoded) {
  const std::filesystem::path lines = path.parent_path() / (path.stem().string() + "_skeleton.obj");
  if (!exists(lines)) return std::nullopt;
  Notes notes;
  Mesh truth = read_obj(lines, {}, notes);
  Box box;
  for (const Vec3 vertex : drawn.vertices) box.add(vertex);
  const double height = encoded.header.high.y - encoded.header.low.y;
  for (Vec3& vertex : truth.vertices) vertex = vertex * (height / box.size().y);
  Decoder decoder;
  feed_whole(encoded.bytes, decoder);
  return share_near(truth, decoder.rig().anatomy.centre_lines, 0.005 * height);
}

}  // namespace aspen::bench
