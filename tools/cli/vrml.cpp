#include <fmt/format.h>

#include <memory>

#include "codec/encode/format_length.h"
#include "formats/io/file_kind.h"
#include "formats/io/input_file.h"
#include "formats/io/output_file.h"
#include "formats/io/text_file.h"
#include "formats/vrml/pack.h"
#include "stream/http/gzip.h"
#include "tools/cli/commands.h"
#include "tools/cli/report.h"

namespace aspen {
namespace {

struct VrmlFlags {
  std::filesystem::path input, output;
  vrml::PackOptions pack;
};

void check_scene_output(const std::filesystem::path& output) {
  if (kind_of(output) != FileKind::vrml)
    throw UsageError(output.string() + ": the output's extension must be .wrl or .x3dv, or a gzipped one");
  check_writable(output);
}

void write_scene(const std::filesystem::path& output, const std::string& text) {
  const bool compressed = lower_case(output.extension().string()).ends_with('z');
  OutputFile file(output);
  file.write(compressed ? gzipped(text) : text);
  file.commit();
}

void pack(VrmlFlags& flags) {
  check_scene_output(flags.output);
  InputFile file(flags.input);
  const std::string bytes = read_all(file);
  Notes notes;
  vrml::Packed packed;
  {
    ProgressLine progress("packing");
    flags.pack.on_progress = [&progress](double share) { progress.show(share); };
    packed = vrml::pack(bytes, file.name(), flags.pack, notes);
  }
  write_scene(flags.output, packed.text);
  print_notes(notes);
  fmt::print(stderr, "{}: {} nodes coded within {}; {} bytes gzipped, with the decoders, from {}\n",
             flags.output.string(), packed.coded_nodes, format_length(packed.tolerance),
             gzipped(packed.text).size(), gzipped(bytes).size());
}

void unpack(const VrmlFlags& flags) {
  check_scene_output(flags.output);
  InputFile file(flags.input);
  Notes notes;
  write_scene(flags.output, vrml::unpack(read_all(file), file.name(), notes));
  print_notes(notes);
}

void add_files(Command& command, VrmlFlags& flags) {
  command.path("IN", "A .wrl or .x3dv file, gzipped or not, or - for standard input", flags.input).required();
  command.path("-o,--output", "The scene to write; .wrz, .x3dvz and .gz are gzipped", flags.output)
      .required();
}

}  // namespace

void add_vrml(CLI::App& program) {
  const auto flags = std::make_shared<VrmlFlags>();
  CLI::App& group =
      Command(program, "vrml", "Code and decode the nodes of a VRML scene as text",
              {"aspen vrml pack robot.wrl -o small.wrl", "aspen vrml unpack small.wrl -o plain.wrl"})
          .as_group();

  Command packing(group, "pack", "Code a scene's face sets and interpolators, and add their decoders",
                  {"aspen vrml pack robot.wrl --tolerance 1mm -o small.wrz"});
  add_files(packing, *flags);
  packing.length("--tolerance", "How far any vertex may move in the world (default: 1/1600 of the scene)",
                 flags->pack.tolerance);
  packing.flag("--plain-morphs", "Leave CoordinateInterpolators plain, so that they play without `unpack`",
               flags->pack.plain_morphs);
  packing.on_run([flags] { pack(*flags); });

  Command unpacking(group, "unpack", "Turn a packed scene back into plain VRML",
                    {"aspen vrml unpack small.wrz -o plain.wrl"});
  add_files(unpacking, *flags);
  unpacking.on_run([flags] { unpack(*flags); });
}

}  // namespace aspen
