#include "animation/encode/crown.h"
#include "animation/encode/stream_parts.h"
#include "animation/encode/tolerances.h"
#include "codec/encode/plant_encoder.h"
#include "codec/encode/validation.h"

namespace aspen {
namespace {

/// A fit's error is a multiple of its lattice's step, so one that misses is made again on a finer lattice.
EncodedPlant encode_shape(const Skeleton& skeleton, const EncodeOptions& options, Header& header) {
  EncodedPlant shape;
  for (const double share : {1.0, 0.9, 0.5, 0.125}) {
    shape = encode_branches(skeleton, share * header.shape_tolerance, options.threads, pooling_of(options),
                            header);
    if (shape.shape_error <= header.shape_tolerance) break;
  }
  return shape;
}

Encoded encode_skeleton(const Skeleton& skeleton, Clip* cache, std::span<const Animator> animators,
                        const EncodeOptions& options) {
  validate(skeleton, cache != nullptr);
  std::vector<Vec3> points;
  for (const Axis& axis : skeleton.axes) points.insert(points.end(), axis.points.begin(), axis.points.end());
  StreamParts parts{start_header(points, {&cache, cache != nullptr ? 1U : 0U},
                                 cache != nullptr ? 1 : animators.size(), options)};
  Header& header = parts.header;
  header.up = skeleton.up;
  header.species = skeleton.species;
  header.keeps_points = cache != nullptr;
  EncodedPlant shape = encode_shape(skeleton, options, header);
  if (const Result<Header> read = read_header(write_header(header)); !read)
    throw Error("the plant's wood or leaves have a value that is not a positive number");
  check_shape_error(parts.shape_error = shape.shape_error, header);
  parts.radius_error = shape.radius_error;
  parts.sections = std::move(shape.sections);
  const std::shared_ptr<const TrackGraph> graph =
      header.clip_count > 0 ? plant_graph(shape.plant, shape.tier_ends) : nullptr;
  if (cache != nullptr) add_motion(*cache, graph, options, parts);
  for (const Animator& animate : animators) {
    const std::unique_ptr<Clip> clip = animate ? animate(shape.plant) : nullptr;
    if (clip) add_motion(*clip, graph, options, parts);
    if (!clip && animators.size() > 1) throw Error("one of the clips has no motion");
  }
  if (options.has_previews) add_crown(shape.plant, shape.tier_ends, parts);
  Encoded encoded = assemble(std::move(parts));
  if (options.on_progress) options.on_progress(1);
  return encoded;
}

}  // namespace

Encoded encode_plant(const Skeleton& skeleton, const Animator& animate, const EncodeOptions& options) {
  return encode_skeleton(skeleton, nullptr, {&animate, animate ? 1U : 0U}, options);
}

Encoded encode_plant(const Skeleton& skeleton, Clip& cache, const EncodeOptions& options) {
  return encode_skeleton(skeleton, &cache, {}, options);
}

Encoded encode_plant_clips(const Skeleton& skeleton, std::span<const Animator> animators,
                           const EncodeOptions& options) {
  return encode_skeleton(skeleton, nullptr, animators, options);
}

}  // namespace aspen
