#include <memory>

#include "aspen/authoring/files.h"
#include "formats/aspen_file.h"
#include "formats/io/file_kind.h"
#include "formats/io/output_file.h"
#include "tools/cli/commands.h"
#include "tools/cli/flags.h"
#include "tools/cli/report.h"

namespace aspen {
namespace {

struct SwayFlags {
  std::filesystem::path input, output;
  ReadOptions read;
  WindFlags wind;
  EncodeOptions encode;
};

/// Passes a clip on, and shows how much of it has been read.
class WatchedClip : public Clip {
 public:
  explicit WatchedClip(std::unique_ptr<Clip> clip) : clip_(std::move(clip)) {}

  [[nodiscard]] ClipInfo info() const override { return clip_->info(); }

  void read_frame(std::span<Point> positions) override {
    clip_->read_frame(positions);
    progress_.show(++frames_read_ / info().frame_count);
  }

 private:
  std::unique_ptr<Clip> clip_;
  ProgressLine progress_{"swaying"};
  double frames_read_ = 0;
};

void run(const SwayFlags& flags) {
  if (!flags.wind.animator()) throw UsageError("--wind or --wind-file is required");
  if (!is_cache(kind_of(flags.output))) {
    throw UsageError(flags.output.string() + ": the output's extension must be .pc2 or .mdd");
  }
  check_writable(flags.output);
  Notes notes;
  const Source source = read_source(flags.input, {}, flags.read, notes);
  // The encoder sways the plant as it will be decoded, so these are the very tracks that it codes.
  Decoder decoder;
  feed_whole(encode_plant(skeleton_of(source), Animator{}, flags.encode).bytes, decoder);
  {
    WatchedClip clip(flags.wind.animator()(decoder.plant()));
    export_clip(flags.output, clip, decoder.header()->origin, notes);
  }
  print_notes(notes);
}

}  // namespace

void add_sway(CLI::App& program) {
  const auto flags = std::make_shared<SwayFlags>();
  Command command(program, "sway",
                  "Write, uncompressed, the motion that encode simulates under the same flags",
                  {"aspen sway walnut.mtg --wind 8 --seconds 20 -o walnut.pc2"});
  command.path("IN", "A plant: an .mtg, .csv, .txt, .mat, .ply, .obj or .aspen file", flags->input)
      .required();
  command.path("-o,--output", "The .pc2 or .mdd file to write", flags->output).required();
  add_read_flags(command, flags->read);
  add_wind_flags(command, flags->wind);
  add_encode_flags(command, flags->encode);
  command.on_run([flags] { run(*flags); });
}

}  // namespace aspen
