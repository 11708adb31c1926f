#pragma once

#include <utility>

#include "animation/lock.h"
#include "animation/received.h"
#include "aspen/aspen.h"
#include "aspen/fetch.h"
#include "aspen/figure.h"

namespace aspen {

/// What streams share.
struct SharedFile {
  Decoder decoder;
  std::uint64_t budget = 0;
  /// Memory ran out while it was being fed, which may have left it half changed.
  bool is_broken = false;
  Figure figure{decoder};
  FileFetch fetch{decoder, {.all_clips = false}};
  LinkMeter meter;
  std::vector<std::uint32_t> open_requests;
  Lock wanting;

  /// Streams may ask for clips on several threads at once.
  void want(std::span<const std::uint32_t> clips) {
    const Writing writing(wanting);
    for (const std::uint32_t clip : clips) fetch.want(clip);
  }
};

/// What `aspen_stream` is.
struct CStream {
  std::shared_ptr<SharedFile> file;
  Decoder& decoder = file->decoder;
  Player player{decoder};
  FigurePlayer figure_player{file->figure, player};
  std::array<std::uint32_t, 2> wanted_clips{};
  std::string error;
  bool is_broken = false;
  /// What the caller asked for, and what the last pose held.
  std::uint32_t most_tiers = all_tiers, posed_tiers = all_tiers;

  /// Of the shape revision that it was made for.
  Surface surface;
  std::uint32_t surface_revision = 0;
  Surface tubes;
  /// Of the mesh that was asked for last.
  std::vector<Point> positions, normals;
  /// Of that level of detail and shape revision.
  std::vector<std::uint32_t> stand_ins;
  std::pair<std::uint32_t, std::uint32_t> stand_ins_key;

  /// What `aspen_get_rig` points to, and the shape revision that it was made for.
  struct {
    std::vector<Point> positions, normals;
    std::vector<std::uint32_t> joints;
    std::vector<float> weights;
    std::uint32_t revision = 0;
  } skin;
  RigPose sampled_pose;
  std::vector<Affine> sampled_matrices;

  const Surface& latest_surface() {
    if (std::exchange(surface_revision, decoder.shape_revision()) != decoder.shape_revision())
      surface = surface_of(decoder.mesh());
    return surface;
  }

  [[nodiscard]] bool has_failed() const { return is_broken || file->is_broken; }
  [[nodiscard]] bool is_coarse() const {
    return posed_tiers < decoder.detail(all_tiers).tiers && decoder.received().graph &&
           decoder.header()->channel_count == 0;
  }

  /// A whole pose, from one that has just the last pose's tiers.
  std::vector<Point> filled(const Point* pose) {
    const std::pair key(posed_tiers, decoder.shape_revision());
    if (std::exchange(stand_ins_key, key) != key) stand_ins = decoder.stand_ins(posed_tiers);
    std::vector<Point> whole(stand_ins.size());
    for (std::size_t track = 0; track < whole.size(); ++track) whole[track] = pose[stand_ins[track]];
    return whole;
  }

  /// Does work on the shared file, which counts as broken if that throws.
  template <typename Work>
  auto changing(Work work) {
    file->is_broken = true;
    auto result = work();
    file->is_broken = false;
    return result;
  }

  aspen_status refuse(aspen_status status, std::string cause) {
    error = std::move(cause);
    return status;
  }

  aspen_status check_header() {
    return decoder.header() != nullptr ? ASPEN_OK : refuse(ASPEN_NEEDS_MORE, "the header has not arrived");
  }

  /// `arrived` of the header's `count` can be had.
  aspen_status check_index(const char* what, std::uint32_t index, std::uint32_t Header::*count,
                           std::size_t arrived) {
    if (const aspen_status status = check_header(); status != ASPEN_OK) return status;
    const std::string name = std::string(what) + " " + std::to_string(index);
    if (index >= decoder.header()->*count) return refuse(ASPEN_BAD_ARGUMENT, "the stream has no " + name);
    return index < arrived ? ASPEN_OK : refuse(ASPEN_NEEDS_MORE, name + " has not arrived");
  }

  aspen_status check_pose(std::size_t track_count) {
    if (const aspen_status status = check_header(); status != ASPEN_OK) return status;
    if (track_count == decoder.header()->track_count) return ASPEN_OK;
    return refuse(ASPEN_BAD_ARGUMENT, "the pose has " + std::to_string(track_count) +
                                          " tracks, and the stream has " +
                                          std::to_string(decoder.header()->track_count));
  }

  aspen_status check_shape(Subject subject, const float* pose, std::size_t track_count) {
    const aspen_status status = pose != nullptr ? check_pose(track_count) : check_header();
    if (status != ASPEN_OK) return status;
    if (decoder.header()->subject != subject) {
      return refuse(ASPEN_BAD_ARGUMENT, subject == Subject::plant
                                            ? "the stream holds a mesh: call aspen_surface_mesh"
                                            : "the stream holds a plant: call aspen_tube_mesh");
    }
    return decoder.shape_revision() > 0 ? ASPEN_OK : refuse(ASPEN_NEEDS_MORE, "no shape has arrived");
  }

  aspen_mesh view_of(const Surface& faces, std::span<const Point> pose) {
    positions.clear();
    for (const std::uint32_t track : faces.tracks) positions.push_back(pose[track]);
    normals = normals_of(faces, pose);
    return {static_cast<std::uint32_t>(positions.size()),
            static_cast<std::uint32_t>(faces.triangles.size()),
            reinterpret_cast<const float*>(positions.data()),
            reinterpret_cast<const float*>(normals.data()),
            faces.uvs[0].empty() ? nullptr : reinterpret_cast<const float*>(faces.uvs[0].data()),
            faces.triangles.data()};
  }
};

/// The runtime throws only what the standard library does when memory runs out.
template <typename Work>
aspen_status guarded(CStream* stream, bool has_arguments, Work work) noexcept {
  if (stream == nullptr) return ASPEN_BAD_ARGUMENT;
  if (stream->has_failed()) return ASPEN_NO_MEMORY;
  try {
    return has_arguments ? work() : stream->refuse(ASPEN_BAD_ARGUMENT, "a pointer is null");
  } catch (...) {
    stream->is_broken = true;
    return ASPEN_NO_MEMORY;
  }
}

}  // namespace aspen

struct aspen_stream : aspen::CStream {};
