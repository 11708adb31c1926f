#include "tests/animation/kit/streams.h"

#include "animation/motion_cache.h"
#include "aspen/authoring/encoder.h"
#include "aspen/authoring/error.h"
#include "aspen/player.h"
#include "codec/container/chunk.h"
#include "formats/aspen_file.h"
#include "tests/animation/kit/random_inputs.h"

namespace aspen {
namespace {

std::unique_ptr<Clip> set_moving(Sample& sample, std::span<const Vec3> rest, std::uint32_t frame_count,
                                 bool loop, Motion motion) {
  sample.motion = random_motion(1, rest, frame_count, motion);
  sample.motion.info.loop = loop;
  return replay(sample.motion);
}

void keep(Encoded encoded, Sample& sample) {
  sample.bytes = std::move(encoded.bytes);
  sample.header = encoded.header;
}

EncodeOptions sample_options(Order order) {
  return {.shape_tolerance = 0.005, .motion_tolerance = Sample::tolerance, .order = order, .threads = 1};
}

}  // namespace

Sample plant_sample(std::size_t axis_count, std::uint32_t frame_count, Order order, bool loop,
                    Motion motion) {
  Sample sample;
  const Animator animate = [&](const Plant& plant) {
    std::vector<Vec3> rest;
    for (const Point point : rest_pose(plant)) rest.push_back(to_vec(point));
    return set_moving(sample, rest, frame_count, loop, motion);
  };
  keep(encode_plant(random_skeleton(1, axis_count), animate, sample_options(order)), sample);
  return sample;
}

Sample mesh_sample(std::size_t vertex_count, std::uint32_t frame_count, Order order, bool loop) {
  Sample sample;
  const Mesh mesh = random_mesh(1, vertex_count);
  keep(encode_mesh(mesh, set_moving(sample, mesh.vertices, frame_count, loop, Motion::smooth).get(),
                   sample_options(order)),
       sample);
  return sample;
}

std::vector<std::span<const std::byte>> chunks_of(std::span<const std::byte> bytes) {
  std::vector<std::span<const std::byte>> chunks;
  while (!bytes.empty()) {
    const ParsedChunk parsed = parse_chunk(bytes);
    if (parsed.status != ParsedChunk::Status::whole) throw Error("the stream is not a run of sound chunks");
    chunks.push_back(bytes.first(parsed.size));
    bytes = bytes.subspan(parsed.size);
  }
  return chunks;
}

Recording frames_of(const Decoder& decoder) { return record(*decoded_clip(decoder)); }

std::vector<Point> pose_at(const Recording& clip, double position) {
  const std::uint32_t count = clip.info.frame_count;
  const auto frame = static_cast<std::uint32_t>(position);
  const std::span from = clip.frame(frame % count);
  const std::span to = clip.frame(clip.info.loop ? (frame + 1) % count : std::min(frame + 1, count - 1));
  std::vector<Point> pose;
  for (std::size_t i = 0; i < from.size(); ++i)
    pose.push_back(to_point(lerp(to_vec(from[i]), to_vec(to[i]), position - frame)));
  return pose;
}

double largest_distance(std::span<const Point> a, std::span<const Point> b) {
  if (a.size() != b.size()) return INFINITY;
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const double apart = distance(to_vec(a[i]), to_vec(b[i]));
    if (!std::isfinite(apart)) return INFINITY;
    largest = std::max(largest, apart);
  }
  return largest;
}

double rms_distance(std::span<const Point> a, std::span<const Point> b) {
  if (a.size() != b.size()) return INFINITY;
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += std::pow(distance(to_vec(a[i]), to_vec(b[i])), 2);
  return std::sqrt(sum / static_cast<double>(a.size()));
}

bool takes_exact_order(const Sample& sample) {
  Decoder decoder;
  feed_whole(sample.bytes, decoder);
  Player player(decoder);
  for (std::uint32_t segment = 0; segment < segment_count(sample.header); ++segment) {
    player.seek((segment * sample.header.segment_frames + 0.5) / sample.header.fps);
    player.advance(0);
    if (decoder.received().cache->pin(segment).residuals->is_exact) return true;
  }
  return false;
}

double widest_joint(const Plant& plant) {
  double widest = 0;
  for (const Branch& branch : plant.branches) {
    if (branch.parent < 0) continue;
    const Vec3 joint = point_at(plant.branches[branch.parent], branch.attachment);
    widest = std::max(widest, distance(branch.points[0], joint));
  }
  return widest;
}

}  // namespace aspen
