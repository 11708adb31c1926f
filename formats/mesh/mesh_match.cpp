#include "formats/mesh/mesh_match.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>

#include "aspen/affine.h"
#include "codec/encode/copy_fit.h"
#include "codec/encode/format_length.h"
#include "plants/measures.h"

namespace aspen {
namespace {

using Edge = std::pair<std::uint32_t, std::uint32_t>;

/// Of vertices and of edges, in each frame.
constexpr std::size_t most_compared = 1000;
/// As shares of the mesh's radius: what only rounding parts, and what a bend may.
constexpr double rounding_share = 0.01, bending_share = 0.25;
/// An edge that is so much longer or shorter than the rest suggest is strained.
constexpr double most_strain = 1.5;

/// Sorted, and each as often as faces or lines have it.
std::vector<Edge> edges_of(const IndexLists& lists, bool are_closed) {
  std::vector<Edge> edges;
  std::size_t first = 0;
  for (const std::uint32_t size : lists.sizes) {
    for (std::size_t i = are_closed ? 0 : 1; i < size; ++i)
      edges.emplace_back(std::minmax(lists.indices[first + (i + size - 1) % size], lists.indices[first + i]));
    first += size;
  }
  std::ranges::sort(edges);
  return edges;
}

std::vector<Edge> only_in(const std::vector<Edge>& some, const std::vector<Edge>& others) {
  std::vector<Edge> own;
  std::ranges::set_difference(some, others, std::back_inserter(own));
  return own;
}

template <typename Place>
double length_of(Edge edge, const std::vector<Place>& points) {
  if constexpr (std::is_same_v<Place, Point>) {
    return distance(to_vec(points[edge.first]), to_vec(points[edge.second]));
  } else {
    return distance(points[edge.first], points[edge.second]);
  }
}

/// Points about their centre.
struct Constellation {
  explicit Constellation(std::vector<Vec3> given) : points(std::move(given)) {
    const auto count = static_cast<double>(points.size());
    for (const Vec3 point : points) centre += point / count;
    for (const Vec3 point : points) radius += std::pow(distance(point, centre), 2) / count;
    radius = std::sqrt(radius);
  }

  /// The root mean square of the distances from each of its points, once mapped, to that of `other`.
  [[nodiscard]] double misfit(const Affine& map, const Constellation& other) const {
    double sum = 0;
    for (std::size_t i = 0; i < points.size(); ++i)
      sum += std::pow(distance(map.point(points[i]), other.points[i]), 2);
    return std::sqrt(sum / static_cast<double>(points.size()));
  }

  std::vector<Vec3> points;
  Vec3 centre;
  double radius = 0;
};

/// How a frame's edges compare with the mesh's.
struct Strain {
  double scale = 1;     ///< The median of their lengths over those at rest.
  double strained = 0;  ///< The share that are far from that.
  double torn = 0;      ///< The share that are four times as long, for the size of the whole.
};

/// What is kept of a cache.
struct CacheSurvey {
  std::vector<Point> least_strained;
  Strain strain;
  std::optional<Constellation> first;
  double gap = INFINITY;  ///< Between the mesh and the nearest frame.
};

class Comparison {
 public:
  explicit Comparison(const Mesh& mesh)
      : mesh_(mesh), rest_(sampled([&](std::size_t i) { return mesh.vertices[i]; })) {
    std::vector<Edge> all = edges_of(mesh.faces, true);
    std::ranges::copy(edges_of(mesh.lines, false), std::back_inserter(all));
    all.erase(std::unique(all.begin(), all.end()), all.end());
    std::erase_if(all, [&](Edge edge) { return length_of(edge, mesh.vertices) < 1e-5 * rest_.radius; });
    for (std::size_t i = 0, count = std::min(all.size(), most_compared); i < count; ++i)
      edges_.push_back(all[i * all.size() / count]);
  }

  [[nodiscard]] const Constellation& rest() const { return rest_; }

  [[nodiscard]] CacheSurvey survey(Clip& cache) const {
    CacheSurvey found;
    std::vector<Point> frame(mesh_.vertices.size());
    for (std::uint32_t i = 0; i < cache.info().frame_count; ++i) {
      cache.read_frame(frame);
      const Constellation figure = figure_of(frame);
      const Strain strain = strain_of(frame, figure.radius);
      const double gap = rest_.misfit({}, figure);
      if (i == 0) found.first = figure;
      found.gap = std::min(found.gap, gap);
      if (i == 0 || strain.strained < found.strain.strained)
        std::tie(found.strain, found.least_strained) = std::pair(strain, frame);
      // Most caches start at rest, and then need no second reading.
      if (gap <= rounding_share * rest_.radius && strain.strained == 0) break;
    }
    return found;
  }

  /// Its edges are wrong in every frame, though no stretch explains that and the points are a cloud like the
  /// mesh's.
  [[nodiscard]] bool is_shuffled(const CacheSurvey& found) const {
    const Constellation moved = figure_of(found.least_strained);
    if (found.strain.strained == 0 || !(moved.radius > 0) ||
        fit_copy(rest_.points, moved.points, rounding_share * moved.radius))
      return false;
    if (found.strain.torn > 0.25 || found.strain.strained > 0.6) return true;
    std::vector<Vec3> all;
    for (const Point point : found.least_strained) all.push_back(to_vec(point));
    const std::vector<double> own = profile_of(mesh_.vertices), other = profile_of(all);
    double unlike = 0;
    for (std::size_t i = 0; i < own.size(); ++i) unlike = std::max(unlike, std::abs(own[i] - other[i]));
    return unlike < 1e-4 || (unlike < 0.1 && (found.strain.strained > 0.3 || found.strain.torn > 0.05));
  }

 private:
  template <typename At>
  [[nodiscard]] Constellation sampled(At at) const {
    std::vector<Vec3> points(std::min(mesh_.vertices.size(), most_compared));
    for (std::size_t i = 0; i < points.size(); ++i) points[i] = at(i * mesh_.vertices.size() / points.size());
    return Constellation(std::move(points));
  }

  [[nodiscard]] Constellation figure_of(const std::vector<Point>& frame) const {
    return sampled([&](std::size_t i) { return to_vec(frame[i]); });
  }

  [[nodiscard]] Strain strain_of(const std::vector<Point>& frame, double radius) const {
    const double growth = radius / rest_.radius;
    std::vector<double> ratios;
    ratios.reserve(edges_.size());
    for (const Edge& edge : edges_)
      ratios.push_back(length_of(edge, frame) / length_of(edge, mesh_.vertices));
    Strain strain{ratios.empty() ? growth : quantile(ratios, 0.5)};
    const auto share = [&](auto test) {
      return static_cast<double>(std::ranges::count_if(ratios, test)) /
             std::max(1.0, static_cast<double>(ratios.size()));
    };
    strain.torn = share([&](double ratio) { return ratio > 4 * growth; });
    strain.strained =
        std::max(strain.torn, share([&](double ratio) {
                   return !(ratio < strain.scale * most_strain && ratio * most_strain > strain.scale);
                 }));
    return strain;
  }

  /// The points' distances from their centre, which no order, turn or scale changes.
  static std::vector<double> profile_of(const std::vector<Vec3>& points) {
    const Constellation whole(points);
    std::vector<double> reaches;
    reaches.reserve(points.size());
    for (const Vec3 point : points) reaches.push_back(distance(point, whole.centre) / whole.radius);
    std::ranges::sort(reaches);
    return reaches;
  }

  const Mesh& mesh_;
  Constellation rest_;
  std::vector<Edge> edges_;
};

/// The 48 ways to name axes. A flat or symmetric mesh fits several, so the likeliest come first: none, the
/// two between Y up and Z up, the other turns, and last the mirrors.
std::vector<Affine> axis_changes() {
  constexpr Vec3 x{1, 0, 0}, y{0, 1, 0}, z{0, 0, 1};
  constexpr std::array ways{x, y, z, -x, -y, -z};
  std::vector<Affine> changes{{x, y, z}, {x, z, -y}, {x, -z, y}};
  for (const double hand : {1, -1}) {
    for (const Vec3 first : ways) {
      for (const Vec3 second : ways) {
        if (dot(first, second) == 0) changes.push_back({first, second, cross(first, second) * hand});
      }
    }
  }
  return changes;
}

/// The factor between two units, if `scale` is near one, and else 1.
double nearest_unit_ratio(double scale) {
  for (const double ratio : {10.0, 100.0, 1000.0, 2.54, 25.4, 12.0, 1 / 0.3048, 1 / 0.0254, 30.48}) {
    for (const double either : {ratio, 1 / ratio}) {
      if (std::abs(scale / either - 1) < 0.05) return either;
    }
  }
  return 1;
}

struct Change {
  Affine turn;
  double scale = 1;
  Vec3 shift;

  [[nodiscard]] Affine map() const { return {turn.x * scale, turn.y * scale, turn.z * scale, shift}; }
};

/// The change of axes and unit that takes the mesh to the first frame. If that frame is the mesh itself, any
/// scale and shift go with it. If it is bent already, only a known ratio of units does, about the origin.
std::optional<Change> find_change(const Constellation& rest, const Constellation& first, double edge_scale) {
  const double growth = first.radius / rest.radius;
  for (const Affine& turn : axis_changes()) {
    Change change{turn, std::abs(growth - 1) < rounding_share ? 1 : growth};
    if (const double ratio = nearest_unit_ratio(growth); std::abs(growth / ratio - 1) < rounding_share)
      change.scale = ratio;
    if (rest.misfit(change.map(), first) > rounding_share * first.radius)
      change.shift = first.centre - change.map().point(rest.centre);
    if (rest.misfit(change.map(), first) <= rounding_share * first.radius) return change;
  }
  std::optional<Change> best;
  double least = bending_share * first.radius;
  for (const Affine& turn : axis_changes()) {
    const Change change{turn, nearest_unit_ratio(edge_scale)};
    const double misfit = rest.misfit(change.map(), first);
    if (misfit >= least) continue;
    best = change;
    least = misfit / 2;
  }
  return best;
}

void reverse_faces(Mesh& mesh) {
  const auto reverse = [&](auto& corners) {
    auto first = corners.begin();
    for (std::size_t face = 0; face < mesh.faces.sizes.size() && !corners.empty();
         first += mesh.faces.sizes[face++])
      std::reverse(first + 1, first + mesh.faces.sizes[face]);
  };
  Appearance& look = mesh.appearance;
  reverse(mesh.faces.indices);
  reverse(look.smoothing);
  reverse(look.colours);
  reverse(look.normals);
  for (std::vector<Uv>& uvs : look.uvs) reverse(uvs);
}

std::string axis_name(Vec3 axis) {
  return fmt::format("{}{}", axis[largest_axis(axis)] < 0 ? "-" : "", "XYZ"[largest_axis(axis)]);
}

/// Gives what was done, in words.
std::string apply_change(const Change& change, Mesh& mesh, std::span<double> radii, bool up_is_stated) {
  const Affine map = change.map();
  const Affine& turn = change.turn;
  for (Vec3& vertex : mesh.vertices) vertex = map.point(vertex);
  for (Point& normal : mesh.appearance.normals) normal = to_point(turn.point(to_vec(normal)));
  for (double& radius : radii) radius *= change.scale;
  if (turn.mirrors()) reverse_faces(mesh);
  std::string done;
  if (turn.x.x != 1 || turn.y.y != 1 || turn.z.z != 1) {
    if (!up_is_stated && turn.z.y == 1 && turn.y.z != 1) mesh.up = Up::y;
    if (!up_is_stated && turn.y.z == 1 && turn.z.y != 1) mesh.up = Up::z;
    done = fmt::format("{} so that its X, Y and Z are the cache's {}, {} and {}, with {} up (--up overrides)",
                       turn.mirrors() ? "mirrored" : "turned", axis_name(turn.x), axis_name(turn.y),
                       axis_name(turn.z), axis_name(direction(mesh.up)));
  }
  if (change.scale != 1) {
    Box box;
    for (const Vec3 vertex : mesh.vertices) box.add(vertex);
    done += fmt::format("{}scaled by {:.4g}, to a size of {} (--units states the cache's unit)",
                        done.empty() ? "" : ", and ", change.scale,
                        format_length(box.size()[largest_axis(box.size())]));
  }
  return done;
}

}  // namespace

bool has_same_surface(const Mesh& first, const Mesh& later) {
  if (first.lines != later.lines && edges_of(first.lines, false) != edges_of(later.lines, false))
    return false;
  if (first.faces == later.faces) return true;
  const std::vector<Edge> before = edges_of(first.faces, true), after = edges_of(later.faces, true);
  const std::array changed{only_in(before, after), only_in(after, before)};
  std::array<double, 2> lengths{};
  for (std::size_t side = 0; side < 2; ++side) {
    // A diagonal belongs to two triangles. An edge that changes in one alone is on the border.
    for (std::size_t i = 0; i < changed[side].size(); i += 2) {
      if (i + 1 == changed[side].size() || changed[side][i] != changed[side][i + 1]) return false;
    }
    // In each frame, the other's diagonals would span the same polygons as its own.
    const Mesh& other = side == 0 ? later : first;
    for (const Edge& edge : changed[side])
      lengths[side] = std::max(lengths[side], length_of(edge, other.vertices));
  }
  const auto longest = [](const std::vector<Edge>& edges, const Mesh& mesh) {
    double most = 0;
    for (const Edge& edge : edges) most = std::max(most, length_of(edge, mesh.vertices));
    return most;
  };
  return lengths[0] <= 2 * longest(after, later) && lengths[1] <= 2 * longest(before, first);
}

bool match_to_cache(Mesh& mesh, std::span<double> radii, Clip& cache, const MatchSetting& setting,
                    Notes& notes) {
  const auto& [mesh_name, cache_name, up_is_stated, mesh_is_in_world] = setting;
  const Comparison comparison(mesh);
  const Constellation& rest = comparison.rest();
  if (!(rest.radius > 0 && std::isfinite(rest.radius)) || cache.info().frame_count == 0) return false;
  const CacheSurvey found = comparison.survey(cache);
  if (comparison.is_shuffled(found)) {
    throw Error(
        fmt::format("{}: its vertex order differs from that of {}, so the faces would be torn in every "
                    "frame; export both from the same object, with the vertex order kept",
                    cache_name, mesh_name));
  }
  const Constellation& first = *found.first;
  if (found.gap <= bending_share * rest.radius) return false;
  // What grows or spins may start at another size or angle, but then comes nearer to the mesh than that.
  const bool stays_away = found.gap > 0.5 * rest.misfit({}, first) && first.radius > 0;
  const std::optional<Change> change =
      stays_away ? find_change(rest, first, found.strain.scale) : std::nullopt;
  const bool is_copy = stays_away && fit_copy(rest.points, first.points, rounding_share * first.radius);
  // A rigid body may start anywhere and at any angle, but not at another size.
  const bool is_local =
      mesh_is_in_world ? !change || change->turn.x.x != 1 || change->turn.mirrors() || change->turn.y.y < 0
                       : !change && (std::abs(found.strain.scale - 1) > 0.05 || found.strain.strained > 0);
  if (is_copy && is_local) {
    throw Error(
        fmt::format("{}: it holds {} turned or stretched, as a cache in the object's local space does; "
                    "export it in world space, or apply the object's rotation and scale first",
                    cache_name, mesh_name));
  }
  const bool changes = change && (change->scale != 1 || change->turn.x.x != 1 || change->turn.y.y != 1 ||
                                  change->turn.z.z != 1);
  if (changes)
    notes.push_back(fmt::format("{}: to match {}, it is {}", mesh_name, cache_name,
                                apply_change(*change, mesh, radii, up_is_stated)));
  if (change && change->shift == Vec3{}) return changes;
  notes.push_back(fmt::format(
      "{}: it {}, and is played as it is; if it is in the object's local space, export it in world space",
      cache_name,
      change ? fmt::format("stands {} from where {} puts it", format_length(length(change->shift)), mesh_name)
             : fmt::format("never comes within {} of the pose of {}", format_length(found.gap), mesh_name)));
  return changes;
}

}  // namespace aspen
