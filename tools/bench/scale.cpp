#include <fmt/format.h>

#include <sstream>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/error.h"
#include "aspen/player.h"
#include "formats/aspen_file.h"
#include "tools/bench/report.h"
#include "tools/bench/sections.h"
#include "tools/bench/sheet.h"

namespace aspen::bench {
namespace {

constexpr double tolerance = 0.001;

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
  const std::unique_ptr<Clip> motion = ripples(mesh, std::stoul(words.at(2)));
  words[0] == "encode" ? encode_job(mesh, *motion, words.at(3)) : decode_job(*motion, words.at(3));
}

}  // namespace aspen::bench
