#include <algorithm>

#include "c_api/stream.h"

using namespace aspen;

const char* aspen_version() { return ASPEN_VERSION; }

aspen_stream* aspen_create(std::uint64_t memory_budget) {
  try {
    const auto file = std::make_shared<SharedFile>();
    file->budget = memory_budget > 0 ? memory_budget : Decoder::default_memory_budget;
    file->decoder.set_memory_budget(file->budget);
    return new aspen_stream{{file}};
  } catch (...) {
    return nullptr;
  }
}

aspen_stream* aspen_share(aspen_stream* stream) {
  try {
    return stream != nullptr ? new aspen_stream{{stream->file}} : nullptr;
  } catch (...) {
    return nullptr;
  }
}

void aspen_destroy(aspen_stream* stream) { delete stream; }

const char* aspen_error(const aspen_stream* stream) {
  if (stream == nullptr) return "there is no stream";
  return stream->has_failed() ? "the memory ran out" : stream->error.c_str();
}

aspen_status aspen_feed(aspen_stream* stream, const void* bytes, std::size_t size) {
  return guarded(stream, bytes != nullptr || size == 0, [&] {
    const Result<Progress> fed = stream->changing([&] {
      return stream->decoder.feed({static_cast<const std::byte*>(bytes), size});
    });
    return fed ? ASPEN_OK : stream->refuse(ASPEN_BAD_STREAM, fed.error());
  });
}

aspen_status aspen_get_info(aspen_stream* stream, aspen_info* info) {
  return guarded(stream, info != nullptr, [&] {
    if (const aspen_status status = stream->check_header(); status != ASPEN_OK) return status;
    const Header& header = *stream->decoder.header();
    *info = {.is_mesh = header.subject == Subject::mesh ? 1 : 0,
             .up = static_cast<std::int32_t>(header.up),
             .loops = header.loop ? 1 : 0,
             .branch_count = header.branch_count,
             .track_count = header.track_count,
             .frame_count = header.frame_count,
             .fps = header.fps,
             .seconds = duration(header),
             .shape_tolerance = header.shape_tolerance,
             .motion_tolerance = header.motion_tolerance,
             .origin = {header.origin.x, header.origin.y, header.origin.z},
             .low = {header.low.x, header.low.y, header.low.z},
             .high = {header.high.x, header.high.y, header.high.z}};
    return ASPEN_OK;
  });
}

aspen_status aspen_get_progress(aspen_stream* stream, aspen_progress* progress) {
  return guarded(stream, progress != nullptr, [&] {
    const Decoder& decoder = stream->decoder;
    *progress = {.bytes = decoder.progress().bytes,
                 .total_bytes = decoder.header() != nullptr ? decoder.header()->byte_count : 0,
                 .branches = static_cast<std::uint32_t>(decoder.plant().branches.size()),
                 .shape_revision = decoder.shape_revision(),
                 .complete = decoder.progress().complete ? 1 : 0,
                 .stalled = stream->player.stalled() ? 1 : 0,
                 .time = stream->player.time()};
    return ASPEN_OK;
  });
}

aspen_status aspen_sample(aspen_stream* stream, double seconds, float* pose, std::size_t track_count) {
  return guarded(stream, pose != nullptr, [&] {
    if (const aspen_status status = stream->check_pose(track_count); status != ASPEN_OK) return status;
    stream->player.set_tiers(stream->most_tiers);
    stream->player.sample(seconds, {reinterpret_cast<Point*>(pose), track_count});
    stream->posed_tiers = stream->most_tiers;
    return ASPEN_OK;
  });
}

aspen_status aspen_advance(aspen_stream* stream, double elapsed, int waits, float* pose,
                           std::size_t track_count) {
  return guarded(stream, pose != nullptr, [&] {
    if (const aspen_status status = stream->check_pose(track_count); status != ASPEN_OK) return status;
    stream->player.set_policy(waits != 0 ? Policy::wait : Policy::play_on);
    stream->player.set_tiers(stream->most_tiers);
    stream->player.advance(elapsed);
    stream->posed_tiers = std::max(stream->player.detail().tiers, stream->most_tiers);
    const std::span shown = stream->player.pose();
    auto* const points = reinterpret_cast<Point*>(pose);
    if (stream->is_coarse()) {
      for (const std::uint32_t track : stream->decoder.received().graph->tracks_in(stream->posed_tiers))
        points[track] = shown[track];
    } else {
      std::copy_n(shown.begin(), track_count, points);
    }
    return ASPEN_OK;
  });
}

aspen_status aspen_seek(aspen_stream* stream, double seconds) {
  return guarded(stream, true, [&] {
    stream->player.seek(seconds);
    return ASPEN_OK;
  });
}

aspen_status aspen_set_flutter(aspen_stream* stream, double strength) {
  return guarded(stream, true, [&] {
    if (!(strength >= 0 && std::isfinite(strength)))
      return stream->refuse(ASPEN_BAD_ARGUMENT, "the strength is not a finite number from 0 up");
    stream->figure_player.set_flutter(strength);
    return ASPEN_OK;
  });
}

aspen_status aspen_set_speed(aspen_stream* stream, double speed) {
  return guarded(stream, true, [&] {
    if (!std::isfinite(speed)) return stream->refuse(ASPEN_BAD_ARGUMENT, "the speed is not a finite number");
    stream->player.set_speed(speed);
    return ASPEN_OK;
  });
}

aspen_status aspen_set_tiers(aspen_stream* stream, std::uint32_t tiers) {
  return guarded(stream, true, [&] {
    if (tiers == 0) return stream->refuse(ASPEN_BAD_ARGUMENT, "a level of detail has at least one tier");
    stream->player.set_tiers(stream->most_tiers = tiers);
    return ASPEN_OK;
  });
}

aspen_status aspen_get_detail(aspen_stream* stream, std::uint32_t tiers, aspen_detail* detail) {
  return guarded(stream, detail != nullptr, [&] {
    if (const aspen_status status = stream->check_header(); status != ASPEN_OK) return status;
    const Detail found = stream->decoder.detail(tiers > 0 ? tiers : stream->posed_tiers);
    *detail = {.tiers = found.tiers, .branch_count = found.branch_count, .track_count = found.track_count};
    return ASPEN_OK;
  });
}

aspen_status aspen_keep_frames(aspen_stream* stream, std::uint64_t bytes) {
  return guarded(stream, true, [&] {
    stream->decoder.keep_frames(bytes);
    return ASPEN_OK;
  });
}

aspen_status aspen_tube_mesh(aspen_stream* stream, const float* pose, std::size_t track_count,
                             double flatness, aspen_mesh* mesh) {
  return guarded(stream, mesh != nullptr, [&] {
    // In the polygons, the surface and what the caller is given, while their vectors grow.
    constexpr std::uint64_t bytes_per_vertex = 400;
    if (!(flatness > 0)) return stream->refuse(ASPEN_BAD_ARGUMENT, "the flatness must be above zero");
    const aspen_status status = stream->check_shape(Subject::plant, pose, track_count);
    if (status != ASPEN_OK) return status;
    const Plant& whole = stream->decoder.plant();
    const std::uint32_t count =
        stream->decoder.detail(pose != nullptr ? stream->posed_tiers : stream->most_tiers).branch_count;
    const Plant rest{
        {whole.branches.begin(), whole.branches.begin() + count}, whole.track_count, whole.species, whole.up};
    Plant posed = rest;
    if (pose != nullptr) apply_pose(posed, {reinterpret_cast<const Point*>(pose), track_count});
    const std::optional<Mesh> tubes =
        tube_mesh(rest, posed, flatness, stream->file->budget / bytes_per_vertex);
    if (!tubes) return stream->refuse(ASPEN_BAD_ARGUMENT, "so fine a mesh would exceed the memory budget");
    stream->tubes = surface_of(*tubes);
    *mesh = stream->view_of(stream->tubes, points_of(tubes->vertices));
    return ASPEN_OK;
  });
}

aspen_status aspen_surface_mesh(aspen_stream* stream, const float* pose, std::size_t track_count,
                                aspen_mesh* mesh) {
  return guarded(stream, mesh != nullptr, [&] {
    const aspen_status status = stream->check_shape(Subject::mesh, pose, track_count);
    if (status != ASPEN_OK) return status;
    const Decoder& decoder = stream->decoder;
    stream->latest_surface();
    const auto* const points = reinterpret_cast<const Point*>(pose);
    *mesh = pose == nullptr       ? stream->view_of(stream->surface, points_of(decoder.mesh().vertices))
            : stream->is_coarse() ? stream->view_of(stream->surface, stream->filled(points))
                                  : stream->view_of(stream->surface, {points, track_count});
    return ASPEN_OK;
  });
}
