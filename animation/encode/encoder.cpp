#include <fmt/format.h>

#include <limits>

#include "animation/encode/appearance_sections.h"
#include "animation/encode/motion_encoder.h"
#include "aspen/authoring/encoder.h"
#include "aspen/authoring/error.h"
#include "codec/encode/plant_encoder.h"
#include "codec/encode/validation.h"
#include "codec/mesh/mesh_codec.h"

namespace aspen {
namespace {

/// Default tolerances, as shares of an object's largest extent: 5 mm and 2 mm for a tree of 8 m.
constexpr double default_shape_share = 1.0 / 1600;
constexpr double default_motion_share = 1.0 / 4000;

/// The float that is nearest without being larger, since a bound must not grow.
float rounded_down(double value) {
  const auto nearest = static_cast<float>(value);
  return nearest > value ? std::nextafter(nearest, 0.0F) : nearest;
}

double tolerance_or(std::optional<double> given, double fallback, const char* name) {
  if (!given) {
    const double unit = std::pow(10, std::floor(std::log10(fallback)) - 1);
    return std::round(fallback / unit) * unit;
  }
  if (!(*given > 0 && *given < 1e12))
    throw Error(fmt::format("the {} tolerance is {} m: give a length above zero", name, *given));
  return *given;
}

/// A header with the box, the origin and the tolerances. With `has_cache` the points are a cache's tracks.
Header start_header(std::span<const Vec3> points, bool has_cache, const EncodeOptions& options) {
  if (options.effort < 1 || options.effort > 9)
    throw Error(fmt::format("the effort is {}: give one from 1 to 9", options.effort));
  Vec3 low = points[0];
  Vec3 high = points[0];
  for (const Vec3 point : points) {
    low = low_corner(low, point);
    high = high_corner(high, point);
  }
  const double largest = std::max({high.x - low.x, high.y - low.y, high.z - low.z});
  const double extent = largest > 1e-9 ? largest : 1;
  Header header{.is_pooled = pooling_of(options).pool != nullptr};
  // A cache holds floats, which have already lost what an origin would keep.
  if (!has_cache && length(low) > 64 * extent)
    header.origin = {std::round(low.x), std::round(low.y), std::round(low.z)};
  header.low = to_point(low - header.origin);
  header.high = to_point(high - header.origin);
  const double reach = length(high_corner(header.origin - low, high - header.origin));
  if (!(reach < 1e12))
    throw Error(fmt::format("the shape reaches {:.3g} m from its origin: check its units", reach));

  const double motion = tolerance_or(options.motion_tolerance, extent * default_motion_share, "motion");
  double shape = tolerance_or(options.shape_tolerance, extent * default_shape_share, "shape");
  // Motion must make up for whatever the rest shape misses, in every segment.
  const bool follows_motion = has_cache && motion < shape;
  if (follows_motion) shape = motion;
  const double finest = std::max(8 * std::numeric_limits<float>::epsilon() * reach, 1e-12);
  if (shape < finest) {
    throw Error(fmt::format(
        "a {} tolerance of {:.3g} m is too fine for 32-bit coordinates of this size: give at least {:.2g} m",
        follows_motion ? "motion" : "shape", shape, 1.1 * finest));
  }
  header.shape_tolerance = rounded_down(shape);
  header.motion_tolerance = rounded_down(motion);
  return header;
}

Encoded finish(std::vector<Section> sections, Clip* clip,
               const std::function<std::unique_ptr<TrackGraph>()>& make_graph, const EncodeOptions& options,
               Encoded encoded) {
  if (encoded.shape_error > encoded.header.shape_tolerance) {
    throw Error(fmt::format("the shape cannot be kept within {:.3g} m: give a larger tolerance",
                            encoded.header.shape_tolerance));
  }
  if (clip != nullptr) {
    encode_motion(*clip, make_graph(), options, sections, encoded);
  } else {
    encoded.header.motion_tolerance = 0;
  }
  encoded.bytes = pack(encoded.header, sections);
  if (options.on_progress) options.on_progress(1);
  return encoded;
}

Encoded encode_skeleton(const Skeleton& skeleton, Clip* cache, const Animator& animate,
                        const EncodeOptions& options) {
  validate(skeleton, cache != nullptr);
  std::vector<Vec3> points;
  for (const Axis& axis : skeleton.axes) points.insert(points.end(), axis.points.begin(), axis.points.end());
  Encoded encoded{.header = start_header(points, cache != nullptr, options)};
  Header& header = encoded.header;
  header.up = skeleton.up;
  header.species = skeleton.species;
  header.keeps_points = cache != nullptr;
  EncodedPlant shape =
      encode_branches(skeleton, header.shape_tolerance, options.threads, pooling_of(options), header);
  if (const Result<Header> read = read_header(write_header(header)); !read)
    throw Error("the plant's wood or leaves have a value that is not a positive number");
  encoded.shape_error = shape.shape_error;
  encoded.radius_error = shape.radius_error;
  const std::unique_ptr<Clip> simulated = animate ? animate(shape.plant) : nullptr;
  return finish(
      std::move(shape.sections), cache != nullptr ? cache : simulated.get(),
      [&] { return plant_graph(shape.plant, shape.tier_ends); }, options, encoded);
}

}  // namespace

Encoded encode_plant(const Skeleton& skeleton, const Animator& animate, const EncodeOptions& options) {
  return encode_skeleton(skeleton, nullptr, animate, options);
}

Encoded encode_plant(const Skeleton& skeleton, Clip& cache, const EncodeOptions& options) {
  return encode_skeleton(skeleton, &cache, {}, options);
}

Encoded encode_mesh(const Mesh& mesh, Clip* cache, const EncodeOptions& options) {
  validate(mesh);
  Encoded encoded{.header = start_header(mesh.vertices, cache != nullptr, options)};
  Header& header = encoded.header;
  header.subject = Subject::mesh;
  header.up = mesh.up;
  header.track_count = mesh.vertices.size();
  header.tier_count = mesh_tier_count(mesh.vertices.size());
  // Nothing can be drawn without these two, so they go first.
  const auto first = [](SectionKind kind, Bytes bytes, std::vector<SectionId> needs) {
    const Milestone all{bytes.size(), 1e30, opening_stage};
    return Section{{kind}, std::move(bytes), std::move(needs), {all}};
  };
  std::vector<Section> sections{
      first(SectionKind::vertices, write_vertices(mesh, header, header.shape_tolerance), {}),
      first(SectionKind::connectivity, write_connectivity(mesh), {{SectionKind::vertices}})};
  add_appearance(mesh, header, options.order, sections);
  const std::vector<Vec3> rest = read_vertices(header, sections[0].bytes).value();
  for (std::size_t i = 0; i < rest.size(); ++i) {
    encoded.shape_error = std::max(encoded.shape_error, distance(rest[i], mesh.vertices[i] - header.origin));
  }
  return finish(
      std::move(sections), cache, [&] { return mesh_graph(rest); }, options, encoded);
}

}  // namespace aspen
