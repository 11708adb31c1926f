#include <memory>

#include "animation/encode/rate_control.h"
#include "formats/aspen_file.h"
#include "formats/io/file_kind.h"
#include "tools/cli/commands.h"
#include "tools/cli/produce.h"
#include "tools/cli/report.h"

namespace aspen {
namespace {

struct EncodeFlags {
  InputFlags input;
  std::filesystem::path output;
  EncodeOptions encode;
  std::uint64_t max_bytes = 0;  ///< Zero sets no budget.
};

void produce_within_budget(EncodeFlags& flags, Input input, Notes notes) {
  Source& source = input.source;
  int attempt = 0;
  const Encoded encoded = encode_within(flags.max_bytes, flags.encode, [&](EncodeOptions options) {
    // A cache can be read only once.
    if (Notes repeated; ++attempt > 1 && source.motion)
      input = read_input(flags.input, flags.encode, repeated);
    ProgressLine progress("encoding, attempt " + std::to_string(attempt));
    options.on_progress = [&progress](double share) { progress.show(share); };
    return encode_source_clips(source, input.animators, options);
  });
  write_aspen(flags.output, encoded.bytes);
  note_losses(source, encoded, notes);
  notes.push_back("the budget allows " + tolerances_of(encoded.header));
  print_notes(notes);
  print_summary(flags.output, encoded, point_count(source));
}

void run(EncodeFlags& flags) {
  if (kind_of(flags.output) != FileKind::aspen) {
    throw UsageError(flags.output.string() + ": the output's extension must be .aspen");
  }
  if (flags.max_bytes > 0 && flags.input.path == "-")
    throw UsageError("--max-bytes reads its input several times, so give a file");
  check_output(flags.output, PlantStyle::natural);
  Notes notes;
  Input input = read_input(flags.input, flags.encode, notes);
  if (flags.max_bytes > 0) return produce_within_budget(flags, std::move(input), std::move(notes));
  produce(std::move(input), flags.encode, flags.output, PlantStyle::natural, std::move(notes));
}

}  // namespace

void add_encode(CLI::App& program) {
  const auto flags = std::make_shared<EncodeFlags>();
  Command command(program, "encode", "Encode a plant or a mesh, with its motion",
                  {"aspen encode maple.glb --wind 8 --seconds 20 --loop -o maple.aspen",
                   "aspen encode walnut.mtg --wind 8 --seconds 20 --loop -o walnut.aspen",
                   "aspen encode fox.glb --clip all -o fox.aspen",
                   "aspen encode flag.obj --motion flag.pc2 --fps 30 --tolerance 1mm -o flag.aspen"});
  command
      .path(
          "IN",
          "An .mtg, .csv, .txt, .xlsx, .mat, .ply, .obj, .gltf, .glb, .wrl, .x3dv, .mdd, .pc2 or .aspen file",
          flags->input.path)
      .required();
  command.path("-o,--output", "The .aspen file to write", flags->output).required();
  add_input_flags(command, flags->input);
  add_cache_flag(command, flags->input.cache);
  add_encode_flags(command, flags->encode);
  add_stream_flags(command, flags->encode);
  command.number("--max-bytes", "Find the finest tolerances that fit in N bytes; one that is given is kept",
                 flags->max_bytes, 1, 1e15);
  command.on_run([flags] { run(*flags); });
}

}  // namespace aspen
