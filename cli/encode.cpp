#include <memory>

#include "cli/commands.h"
#include "cli/produce.h"
#include "formats/file_kind.h"

namespace aspen {
namespace {

struct EncodeFlags {
  std::filesystem::path input, output, cache;
  ReadOptions read;
  WindFlags wind;
  EncodeOptions encode;
};

void run(EncodeFlags& flags) {
  if (kind_of(flags.output) != FileKind::aspen) {
    throw UsageError(flags.output.string() + ": the output's extension must be .aspen");
  }
  flags.read.fps = flags.wind.fps;
  Notes notes;
  Source source = read_source(flags.input, flags.cache, flags.read, notes);
  produce(std::move(source), flags.wind, flags.encode, flags.output, PlantStyle::natural, std::move(notes));
}

}  // namespace

void add_encode(CLI::App& program) {
  const auto flags = std::make_shared<EncodeFlags>();
  Command command(program, "encode", "Encode a plant or a mesh, with its motion",
                  {"aspen encode walnut.mtg --wind 8 --seconds 20 --loop -o walnut.aspen",
                   "aspen encode flag.obj --motion flag.pc2 --fps 30 --tolerance 1mm -o flag.aspen"});
  command.path("IN", "An .mtg, .obj, .mdd, .pc2 or .aspen file", flags->input).required();
  command.path("-o,--output", "The .aspen file to write", flags->output).required();
  add_read_flags(command, flags->read);
  add_wind_flags(command, flags->wind);
  command.path("--motion", "An .mdd or .pc2 cache that moves the vertices of IN", flags->cache)
      .excludes("--wind");
  add_encode_flags(command, flags->encode);
  command.on_run([flags] { run(*flags); });
}

}  // namespace aspen
