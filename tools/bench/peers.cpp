#include "tools/bench/peers.h"

#include <bzlib.h>
#include <lzma.h>
#include <meshoptimizer.h>
#include <zfp.h>
#include <zlib.h>

#include "aspen/authoring/error.h"
#include "tools/bench/report.h"

namespace aspen::bench {
namespace {

/// So many tracks are turned into frames at a time, which keeps their integers in the processor's cache.
constexpr std::size_t block_tracks = 64;

void check(bool succeeded, const std::string& library) {
  if (!succeeded) throw Error(library + " failed");
}

const float* floats(const Point* points) { return reinterpret_cast<const float*>(points); }
float* floats(Point* points) { return reinterpret_cast<float*>(points); }
const std::uint8_t* octets(const void* data) { return static_cast<const std::uint8_t*>(data); }
std::uint8_t* octets(void* data) { return static_cast<std::uint8_t*>(data); }

/// A clip as signals, three to a track, on a grid whose cells' corners are a tolerance from their centres.
struct Grid {
  const float* values;
  std::size_t signals, frames;
  float step;

  Grid(const Recording& clip, double tolerance)
      : values(floats(clip.points.data())),
        signals(3 * std::size_t{clip.info.track_count}),
        frames(clip.info.frame_count),
        // A little is left for rounding to floats.
        step(static_cast<float>(0.999 * 2 / std::sqrt(3) * tolerance)) {}

  [[nodiscard]] double displacement(std::size_t signal, std::size_t frame) const {
    return double{values[frame * signals + signal]} - values[signal];
  }

  [[nodiscard]] std::int16_t at(std::size_t signal, std::size_t frame) const {
    return static_cast<std::int16_t>(std::lrint(displacement(signal, frame) / step));
  }

  /// Writes one frame of the block that starts at signal `first`.
  void to_floats(const std::int16_t* row, std::size_t first, std::size_t frame, Point* out) const {
    const std::size_t count = std::min(3 * block_tracks, signals - first);
    float* __restrict const target = floats(out) + frame * signals + first;
    const float scale = step;
    const float* const base = values + first;
    for (std::size_t i = 0; i < count; ++i) target[i] = base[i] + scale * static_cast<float>(row[i]);
  }
};

/// Each block of tracks is a vertex stream of its own, and a vertex holds `Width` tracks in one frame.
template <std::size_t Width>
class VertexStreams {
 public:
  VertexStreams(const Grid& grid, bool with_zlib) : grid_(grid), integers_(groups * grid.frames * stride) {
    for (std::size_t first = 0; first < grid.signals; first += 3 * block_tracks) add_block(first);
    if (!with_zlib) return;
    uLongf size = compressBound(streams_.size());
    deflated_.resize(size);
    check(compress2(deflated_.data(), &size, streams_.data(), streams_.size(), 9) == Z_OK, "zlib");
    deflated_.resize(size);
  }

  [[nodiscard]] std::size_t size() const { return deflated_.empty() ? streams_.size() : deflated_.size(); }

  /// Without `out` it stops at integers.
  void decode(Point* out) {
    uLongf size = streams_.size();
    if (!deflated_.empty())
      check(uncompress(streams_.data(), &size, deflated_.data(), deflated_.size()) == Z_OK, "zlib");
    for (std::size_t block = 0; block + 1 < starts_.size(); ++block) {
      const std::size_t first = 3 * block_tracks * block;
      check(meshopt_decodeVertexBuffer(integers_.data(), vertex_count(first), 2 * stride,
                                       &streams_[starts_[block]], starts_[block + 1] - starts_[block]) == 0,
            "meshoptimizer");
      for (std::size_t frame = 0; out != nullptr && frame < grid_.frames; ++frame) {
        std::array<std::int16_t, 3 * block_tracks + 1> row;
        for (std::size_t group = 0; group < groups; ++group)
          std::memcpy(&row[3 * Width * group], &integers_[(group * grid_.frames + frame) * stride],
                      2 * stride);
        grid_.to_floats(row.data(), first, frame, out);
      }
    }
  }

 private:
  /// In integers. A vertex must be a multiple of four bytes.
  static constexpr std::size_t stride = 3 * Width + Width % 2;
  static constexpr std::size_t groups = block_tracks / Width;

  [[nodiscard]] std::size_t vertex_count(std::size_t first) const {
    return std::min(groups, (grid_.signals - first - 1) / (3 * Width) + 1) * grid_.frames;
  }

  void add_block(std::size_t first) {
    std::ranges::fill(integers_, 0);
    for (std::size_t frame = 0; frame < grid_.frames; ++frame) {
      for (std::size_t i = 0; i < std::min(3 * block_tracks, grid_.signals - first); ++i)
        integers_[(i / (3 * Width) * grid_.frames + frame) * stride + i % (3 * Width)] =
            grid_.at(first + i, frame);
    }
    const std::size_t start = starts_.back();
    streams_.resize(start + meshopt_encodeVertexBufferBound(vertex_count(first), 2 * stride));
    starts_.push_back(start + meshopt_encodeVertexBuffer(&streams_[start], streams_.size() - start,
                                                         integers_.data(), vertex_count(first), 2 * stride));
    streams_.resize(starts_.back());
  }

  Grid grid_;
  std::vector<std::int16_t> integers_;
  std::vector<std::uint8_t> streams_, deflated_;
  std::vector<std::size_t> starts_{0};
};

template <std::size_t Width>
Packed vertex_streams(const Grid& grid, bool with_zlib) {
  const auto streams = std::make_shared<VertexStreams<Width>>(grid, with_zlib);
  return {std::to_string(Width) + (Width == 1 ? " track a vertex" : " tracks a vertex"), streams->size(),
          [streams](std::span<Point> out) { streams->decode(out.data()); },
          [streams] { streams->decode(nullptr); }};
}

/// Codes each axis of `values`, which is frame-ordered, to an accuracy of one. Returns the bytes used.
std::size_t run_zfp(const Grid& grid, bool is_2d, bool compresses, float* values, Bytes& bytes) {
  zfp_stream* const stream = zfp_stream_open(nullptr);
  bitstream* const bits = stream_open(bytes.data(), bytes.size());
  zfp_stream_set_accuracy(stream, 1);
  zfp_stream_set_bit_stream(stream, bits);
  const auto across = static_cast<std::ptrdiff_t>(grid.signals);
  std::size_t size = 0;
  if (is_2d) {
    zfp_field* const field = zfp_field_2d(nullptr, zfp_type_float, grid.signals / 3, grid.frames);
    zfp_field_set_stride_2d(field, 3, across);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      zfp_field_set_pointer(field, values + axis);
      size = compresses ? zfp_compress(stream, field) : zfp_decompress(stream, field);
    }
    zfp_field_free(field);
  } else {
    // Block by block, because zfp_compress would pad every signal to a whole word.
    for (std::size_t frame = 0; frame < grid.frames; frame += 4) {
      const std::size_t count = std::min<std::size_t>(4, grid.frames - frame);
      for (std::size_t signal = 0; signal < grid.signals; ++signal) {
        float* const block = values + frame * grid.signals + signal;
        compresses ? zfp_encode_partial_block_strided_float_1(stream, block, count, across)
                   : zfp_decode_partial_block_strided_float_1(stream, block, count, across);
      }
    }
    if (compresses) zfp_stream_flush(stream);
    size = zfp_stream_compressed_size(stream);
  }
  stream_close(bits);
  zfp_stream_close(stream);
  return size;
}

/// zfp rounds its accuracy down to a power of two, so the values are scaled instead.
Packed zfp_at(const Grid& grid, bool is_2d, float accuracy) {
  std::vector<float> scaled(grid.signals * grid.frames);
  for (std::size_t frame = 0; frame < grid.frames; ++frame) {
    for (std::size_t signal = 0; signal < grid.signals; ++signal)
      scaled[frame * grid.signals + signal] = static_cast<float>(grid.displacement(signal, frame) / accuracy);
  }
  // Blocks are padded to four each way, and none takes twice the room of its floats.
  Bytes bytes(2 * sizeof(float) * (grid.signals + 9) * (grid.frames + 3));
  bytes.resize(run_zfp(grid, is_2d, true, scaled.data(), bytes));
  return {is_2d ? "tracks by frames" : "track by track", bytes.size(), [=](std::span<Point> out) mutable {
            float* value = floats(out.data());
            run_zfp(grid, is_2d, false, value, bytes);
            for (std::size_t frame = 0; frame < grid.frames; ++frame, value += grid.signals) {
              for (std::size_t i = 0; i < grid.signals; ++i) value[i] = grid.values[i] + accuracy * value[i];
            }
          }};
}

}  // namespace

Packed delta_xz(const Recording& clip, double tolerance) {
  const Grid grid(clip, tolerance);
  const auto index = [=](std::size_t signal, std::size_t frame) { return signal * grid.frames + frame; };
  std::vector<std::int16_t> deltas(grid.signals * grid.frames);
  for (std::size_t signal = 0; signal < grid.signals; ++signal) {
    for (std::size_t frame = 1; frame < grid.frames; ++frame)
      deltas[index(signal, frame)] =
          static_cast<std::int16_t>(grid.at(signal, frame) - grid.at(signal, frame - 1));
  }
  const Bytes bytes = xz(std::as_bytes(std::span(deltas)));
  return {"level 6", bytes.size(), [=](std::span<Point> out) mutable {
            std::uint64_t memory = UINT64_MAX;
            std::size_t read = 0;
            std::size_t written = 0;
            check(lzma_stream_buffer_decode(&memory, 0, nullptr, octets(bytes.data()), &read, bytes.size(),
                                            octets(deltas.data()), &written, 2 * deltas.size()) == LZMA_OK,
                  "xz");
            for (std::size_t first = 0; first < grid.signals; first += 3 * block_tracks) {
              std::array<std::int16_t, 3 * block_tracks> row{};
              for (std::size_t frame = 0; frame < grid.frames; ++frame) {
                for (std::size_t i = 0; i < std::min(row.size(), grid.signals - first); ++i)
                  row[i] += deltas[index(first + i, frame)];
                grid.to_floats(row.data(), first, frame, out.data());
              }
            }
          }};
}

std::vector<Packed> meshoptimizer(const Recording& clip, double tolerance, bool with_zlib) {
  const Grid grid(clip, tolerance);
  return {vertex_streams<1>(grid, with_zlib), vertex_streams<2>(grid, with_zlib),
          vertex_streams<8>(grid, with_zlib), vertex_streams<32>(grid, with_zlib)};
}

std::vector<Packed> zfp(const Recording& clip, double tolerance) {
  const Grid grid(clip, tolerance);
  std::vector<Point> decoded(clip.points.size());
  std::vector<Packed> found;
  for (const bool is_2d : {false, true}) {
    // Half a tolerance on each axis is sure to hold, and zfp's real error is several times less than it
    // allows.
    double safe = tolerance / 2;
    double unsafe = 8 * tolerance;
    for (int step = 0; step < 6; ++step) {
      const double middle = std::sqrt(safe * unsafe);
      zfp_at(grid, is_2d, static_cast<float>(middle)).decode(decoded);
      (errors_between(decoded, clip.points).largest <= tolerance ? safe : unsafe) = middle;
    }
    found.push_back(zfp_at(grid, is_2d, static_cast<float>(safe)));
  }
  return found;
}

Packed fastest(const std::string& peer, std::vector<Packed> settings, const Recording& clip,
               double tolerance) {
  std::vector<Point> frames(clip.points.size());
  std::vector<std::function<void()>> jobs;
  jobs.reserve(settings.size());
  for (const Packed& packed : settings) jobs.emplace_back([&] { packed.decode(frames); });
  const std::vector<double> times = least_times(jobs, 5);
  Packed& best = settings[std::ranges::min_element(times) - times.begin()];
  std::ranges::fill(frames, Point{});
  best.decode(frames);
  verify(peer, frames, clip.points, tolerance);
  best.setting = peer + ", " + best.setting;
  return std::move(best);
}

Bytes xz(std::span<const std::byte> bytes) {
  Bytes packed(lzma_stream_buffer_bound(bytes.size()));
  std::size_t size = 0;
  check(lzma_easy_buffer_encode(6, LZMA_CHECK_CRC64, nullptr, octets(bytes.data()), bytes.size(),
                                octets(packed.data()), &size, packed.size()) == LZMA_OK,
        "xz");
  packed.resize(size);
  return packed;
}

Bytes bzip2(std::span<const std::byte> bytes) {
  Bytes input(bytes.begin(), bytes.end());
  Bytes packed(bytes.size() + bytes.size() / 100 + 600);
  unsigned size = packed.size();
  check(BZ2_bzBuffToBuffCompress(reinterpret_cast<char*>(packed.data()), &size,
                                 reinterpret_cast<char*>(input.data()), input.size(), 9, 0, 0) == BZ_OK,
        "bzip2");
  packed.resize(size);
  return packed;
}

}  // namespace aspen::bench
