#include "aspen/authoring/files.h"
#include "aspen/authoring/plants.h"

#include <memory>

#include "tools/cli/commands.h"
#include "tools/cli/produce.h"

namespace aspen {
namespace {

struct GrowFlags {
  std::string species;
  std::filesystem::path output;
  std::int64_t plant_seed = -1;  ///< Below zero, the recipe's own.
  WindFlags wind;
  EncodeOptions encode;
  PlantStyle style = PlantStyle::natural;
};

void run(const GrowFlags& flags) {
  if (flags.wind.rest.loop && flags.wind.winds().empty())
    throw UsageError("--loop needs --wind or --wind-file");
  check_output(flags.output, flags.style);
  growth::Recipe recipe = growth::load_recipe(flags.species);
  if (flags.plant_seed >= 0) recipe.seed = flags.plant_seed;
  produce({{recipe.name, growth::grow(recipe)}, animators_for(flags.wind)}, flags.encode, flags.output,
          flags.style);
}

}  // namespace

void add_grow(CLI::App& program) {
  const auto flags = std::make_shared<GrowFlags>();
  Command command(program, "grow", "Grow a plant from a recipe",
                  {"aspen grow willow --wind 8 --seconds 20 --loop -o willow.aspen",
                   "aspen grow my.recipe --plant-seed 7 -o tree.obj"});
  command
      .text("SPECIES", "NAME",
            "A recipe file, or broadleaf, spruce, willow, hardwood, oak, conifer, understorey or shrub",
            flags->species)
      .required();
  command.path("-o,--output", "The .aspen, .glb, .wrl, .obj, .csv, .pc2 or .mdd file to write", flags->output)
      .required();
  command.number("--plant-seed", "Grow another plant of the same kind (default: the recipe's seed)",
                 flags->plant_seed, 0, UINT32_MAX);
  add_wind_flags(command, flags->wind);
  add_table_flags(command, "time=1,speed=WS", {table_flags(flags->wind.span)});
  add_encode_flags(command, flags->encode);
  add_stream_flags(command, flags->encode);
  add_style_flags(command, flags->style);
  command.on_run([flags] { run(*flags); });
}

}  // namespace aspen
