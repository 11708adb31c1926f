#include <memory>

#include "cli/commands.h"
#include "cli/produce.h"
#include "cli/report.h"
#include "formats/aspen_file.h"
#include "formats/file_kind.h"

namespace aspen {
namespace {

struct DecodeFlags {
  std::filesystem::path input, output;
  std::uint64_t limit = every_byte;
  PlantStyle style = PlantStyle::natural;
  std::int64_t frame = -1;  ///< Below zero, the shape at rest.
};

void run(const DecodeFlags& flags) {
  check_output(flags.output, flags.style);
  const bool copies = kind_of(flags.output) == FileKind::aspen;
  if (flags.frame >= 0 && (copies || is_cache(kind_of(flags.output))))
    throw UsageError("--frame needs an output that ends in .obj, .csv or .glb");
  Decoder decoder;
  Notes notes;
  std::vector<std::byte> copy;
  read_aspen(flags.input, flags.limit, decoder, notes, copies ? &copy : nullptr);
  if (copies) {
    write_aspen(flags.output, copy);
  } else {
    export_decoded(flags.output, decoder, flags.style, notes,
                   flags.frame < 0 ? std::nullopt : std::optional<std::uint32_t>(flags.frame));
  }
  print_notes(notes);
}

}  // namespace

void add_decode(CLI::App& program) {
  const auto flags = std::make_shared<DecodeFlags>();
  Command command(
      program, "decode", "Write the shape or the motion of a stream, or of any prefix of it",
      {"aspen decode walnut.aspen -o walnut.glb", "aspen decode walnut.aspen --frame 120 -o bent.obj",
       "aspen decode walnut.aspen --bytes 4096 --skeleton -o first.obj",
       "aspen decode - -o flag.pc2 < flag.aspen"});
  command.path("IN", "An .aspen file, or - for standard input", flags->input).required();
  command
      .path("-o,--output",
            ".obj or .csv for the shape, .pc2 or .mdd for the motion, .glb for both, .aspen for a copy",
            flags->output)
      .required();
  command.number("--bytes", "Read only the first N bytes", flags->limit, 0, 1e15);
  command.number("--frame", "Write the shape as it is in frame N, from 0 (default: at rest)", flags->frame, 0,
                 most_frames);
  add_style_flags(command, flags->style);
  command.on_run([flags] { run(*flags); });
}

}  // namespace aspen
