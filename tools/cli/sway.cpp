#include <memory>

#include "aspen/authoring/files.h"
#include "formats/aspen_file.h"
#include "formats/io/file_kind.h"
#include "formats/io/output_file.h"
#include "tools/cli/commands.h"
#include "tools/cli/input.h"
#include "tools/cli/report.h"

namespace aspen {
namespace {

struct SwayFlags {
  InputFlags input;
  std::filesystem::path output;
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

/// A clip's poses, on another rig with the same joints.
class RetargetedClip final : public RigClip {
 public:
  RetargetedClip(RigClip& clip, std::shared_ptr<const Rig> rig) : RigClip(std::move(rig)), clip_(clip) {}

  [[nodiscard]] ClipInfo info() const override { return clip_.info(); }
  void pose_at(std::uint32_t frame, RigPose& pose) override { clip_.pose_at(frame, pose); }

 private:
  RigClip& clip_;
};

/// A tree's true motion, on its vertices as the stream has them and in their order there.
std::unique_ptr<Clip> as_coded(RigClip& clip, const Encoded& encoded, const Decoder& decoder) {
  const Rig& given = *clip.rig();
  Rig rig{given.joints, decoder.rig().vertices, given.influence_count};
  for (const std::uint32_t source : encoded.sources) {
    // A stream that had to be baked moves the vertices as they were given.
    if (decoder.rig().vertices.empty()) rig.vertices.push_back(given.vertices[source]);
    for (const Influence influence : given.influences_on(source)) rig.influences.push_back(influence);
  }
  return std::make_unique<RetargetedClip>(clip, std::make_shared<Rig>(std::move(rig)));
}

void run(const SwayFlags& flags) {
  if (flags.input.wind.winds().empty()) throw UsageError("--wind or --wind-file is required");
  flags.input.wind.check_one_speed();
  if (!is_cache(kind_of(flags.output))) {
    throw UsageError(flags.output.string() + ": the output's extension must be .pc2 or .mdd");
  }
  check_writable(flags.output);
  Notes notes;
  Input input = read_input(flags.input, flags.encode, notes);
  if (!input.animators.empty()) input.source.motion.reset();
  // The encoder sways the shape as it will be decoded, so these are the very tracks that it codes.
  const Encoded encoded = encode_source_clips(input.source, {}, flags.encode);
  Decoder decoder;
  feed_whole(encoded.bytes, decoder);
  {
    WatchedClip clip(input.animators.empty()
                         ? as_coded(dynamic_cast<RigClip&>(*input.source.motion), encoded, decoder)
                         : input.animators[0](decoder.plant()));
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
  command.path("IN", "A plant, as branches or as a mesh, in any file that encode reads", flags->input.path)
      .required();
  command.path("-o,--output", "The .pc2 or .mdd file to write", flags->output).required();
  add_input_flags(command, flags->input);
  add_encode_flags(command, flags->encode);
  add_stream_flags(command, flags->encode);
  command.on_run([flags] { run(*flags); });
}

}  // namespace aspen
