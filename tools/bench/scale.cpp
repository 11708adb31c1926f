#include <fmt/format.h>

#include <random>
#include <sstream>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/error.h"
#include "aspen/player.h"
#include "formats/aspen_file.h"
#include "tools/bench/report.h"
#include "tools/bench/sections.h"

namespace aspen::bench {
namespace {

constexpr double tolerance = 0.001;

/// A sheet with a vertex every 2 cm. It is as hard to code for each vertex at any size.
Mesh sheet(std::uint32_t vertex_count) {
  const auto columns = static_cast<std::uint32_t>(std::ceil(std::sqrt(vertex_count)));
  Mesh mesh;
  for (std::uint32_t i = 0; i < vertex_count; ++i) {
    const std::uint32_t row = i / columns;
    mesh.vertices.push_back({0.02 * (i % columns), 0, 0.02 * row});
    if (row == 0 || i % columns == 0) continue;
    mesh.faces.sizes.push_back(4);
    mesh.faces.indices.insert(mesh.faces.indices.end(), {i - columns - 1, i - columns, i, i - 1});
  }
  return mesh;
}

/// Waves that cross a sheet, made as they are read so that no clip has to be stored.
class Ripples final : public Clip {
 public:
  Ripples(const Mesh& mesh, std::uint32_t frame_count) : rest_(mesh.vertices), frame_count_(frame_count) {
    std::mt19937 random(1);
    const auto any = [&] { return 0x1p-31 * random() - 1; };
    for (int i = 1; i <= 12; ++i) {
      const Vec3 heading = normalized({any(), 0, any()});
      Wave& wave =
          waves_.emplace_back(Wave{Vec3{any() / 4, 1, any() / 4} * (0.05 / i), 0.05 * (i + any() / 2)});
      for (const Vec3 place : rest_) {
        const double phase = 2.0 * i * dot(heading, place);
        wave.phases.emplace_back(std::cos(phase), std::sin(phase));
      }
    }
  }

  [[nodiscard]] ClipInfo info() const override {
    return {static_cast<std::uint32_t>(rest_.size()), frame_count_};
  }

  void read_frame(std::span<Point> positions) override {
    places_ = rest_;
    for (const Wave& wave : waves_) {
      const double cosine = std::cos(wave.pace * frame_);
      const double sine = std::sin(wave.pace * frame_);
      for (std::size_t i = 0; i < rest_.size(); ++i)
        places_[i] += wave.swing * (wave.phases[i].first * cosine + wave.phases[i].second * sine);
    }
    std::ranges::transform(places_, positions.begin(), to_point);
    ++frame_;
  }

 private:
  struct Wave {
    Vec3 swing;
    double pace = 0;  ///< In radians a frame.
    std::vector<std::pair<float, float>> phases;
  };

  std::vector<Vec3> rest_, places_;
  std::vector<Wave> waves_;
  std::uint32_t frame_count_, frame_ = 0;
};

void encode_job(const Mesh& mesh, Clip& motion, const std::string& path) {
  Bytes bytes;
  const double time =
      processor_time([&] { bytes = encode_mesh(mesh, &motion, {.motion_tolerance = tolerance}).bytes; });
  write_aspen(path, bytes);
  fmt::print("{} {} {}", bytes.size(), time, peak_memory());
}

void decode_job(Clip& motion, const std::string& path) {
  Decoder decoder;
  Notes notes;
  double time = processor_time([&] { read_aspen(path, every_byte, decoder, notes); });
  std::unique_ptr<Clip> clip = decoded_clip(decoder);
  std::vector<Point> decoded(motion.info().track_count);
  std::vector<Point> input(decoded.size());
  for (std::uint32_t frame = 0; frame < motion.info().frame_count; ++frame) {
    time += processor_time([&] { clip->read_frame(decoded); });
    motion.read_frame(input);
    verify("Aspen on the sheet", decoded, input, tolerance);
  }
  const double peak = peak_memory();
  clip.reset();
  Player player(decoder);
  std::size_t held = 0;
  for (std::uint32_t frame = 0; frame < motion.info().frame_count; ++frame) {
    player.advance(1 / motion.info().fps);
    held = std::max(held, player.decoded_bytes());
  }
  fmt::print("{} {} {}", time, peak, held);
}

struct Extent {
  std::uint32_t vertices = 0, frames = 0;
};

void print_extents(const std::string& title, const std::vector<Extent>& extents) {
  start_table(
      title,
      "A rippling sheet at 1 mm, verified by decoding. Encoding uses every core, and decoding goes frame "
      "by frame through `decoded_clip`. Each is a process of its own, which also makes the input as it "
      "goes; memory is that process's peak. Times are the processor's, over all threads. In brackets: "
      "against the first row.",
      {"vertices", "frames", "bytes", "encoding", "its memory", "decoding", "its memory",
       "a player's decoded data"});
  const std::array<std::string (*)(double), 6> formats{
      [](double size) { return grouped(std::llround(size)); },
      milliseconds,
      megabytes,
      milliseconds,
      megabytes,
      megabytes};
  const std::string program = ASPEN_BENCH_PROGRAM;
  std::vector<double> first;
  for (const Extent extent : extents) {
    const ScratchFile file;
    std::stringstream figures;
    for (const char* job : {"encode", "decode"}) {
      figures << output_of({program, job_flag, job, std::to_string(extent.vertices),
                            std::to_string(extent.frames), file.path()})
              << ' ';
    }
    Row row{grouped(extent.vertices), grouped(extent.frames)};
    for (std::size_t i = 0; i < formats.size(); ++i) {
      double figure = 0;
      figures >> figure;
      row.push_back(formats[i](figure) + (i < first.size() ? " (" + ratio(figure / first[i]) + ")" : ""));
      if (i == first.size()) first.push_back(figure);
    }
    print_row(row);
  }
}

}  // namespace

void report_scale(Inputs& /*inputs*/) { print_extents("Scale", {{1000, 600}, {1000, 6000}, {10'000, 600}}); }

void report_large(Inputs& /*inputs*/) { print_extents("A large mesh", {{100'000, 1000}}); }

void run_job(const std::vector<std::string>& words) {
  if (words.at(0) == "stand") return stand_job(words.at(1), words.at(2));
  const Mesh mesh = sheet(std::stoul(words.at(1)));
  Ripples motion(mesh, std::stoul(words.at(2)));
  words[0] == "encode" ? encode_job(mesh, motion, words.at(3)) : decode_job(motion, words.at(3));
}

}  // namespace aspen::bench
