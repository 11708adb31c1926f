#include <fmt/format.h>

#include <memory>

#include "forest/build/stand_folder.h"
#include "formats/text/table_file.h"
#include "tools/cli/commands.h"
#include "tools/cli/flags.h"
#include "tools/cli/report.h"

namespace aspen {
namespace {

struct ForestFlags {
  std::filesystem::path list, output, species;
  forest::ListOptions read;
  forest::StandOptions stand;
};

void print_report(const std::filesystem::path& output, const forest::Stand& stand) {
  const auto& [models, representatives, representative_of, fits] = stand.instancing;
  std::string curve;
  for (const std::size_t count : {1, 2, 5, 10, 15, 20})
    curve += fmt::format("{}: {:.3f}, ", count, forest::overall_distortion(fits, count));
  fmt::print(stderr, "distortion by representatives for each species: {}as built: {:.3f}\n", curve,
             forest::overall_distortion(fits, std::nullopt));
  std::size_t model_bytes = 0, tile_bytes = 0;
  for (std::uint32_t member = 1; member < stand.assets.size(); ++member)
    (stand.manifest.is_model(member) ? model_bytes : tile_bytes) += stand.assets[member].size();
  fmt::print(stderr,
             "{}: {} of {} species, as {} with {} of {} bytes; "
             "{} bytes of tiles, {:.1f} for each plant\n",
             output.string(), counted(representative_of.size(), "plant"), fits.size(),
             counted(representatives.size(), "representative"), counted(models.size(), "model"), model_bytes,
             tile_bytes, 1.0 * tile_bytes / representative_of.size());
}

void run(ForestFlags flags) {
  forest::check_stand_writable(flags.output);
  Notes notes;
  forest::SpeciesMap map;
  if (!flags.species.empty()) {
    TextFile file = open_table(flags.species, {}, notes);
    map = forest::read_species_map(file, flags.species.parent_path(), notes);
  }
  TextFile file = open_table(flags.list, flags.read.sheet, notes);
  forest::PlantList list = forest::read_plant_list(file, flags.read, notes);
  // What was guessed is said before the long work, and also if that fails.
  print_notes(std::exchange(notes, {}));
  forest::Stand stand;
  {
    ProgressLine progress("growing");
    flags.stand.encode.on_progress = [&progress](double share) { progress.show(share); };
    stand = forest::make_stand(std::move(list), map, flags.stand, notes);
    forest::write_stand(flags.output, stand);
  }
  print_notes(notes);
  print_report(flags.output, stand);
}

void add_list_flags(Command& command, forest::ListOptions& read) {
  command.heading("Input");
  add_unit(command, "--units", "Of positions and heights: m, cm, ft, ... (default: from the header, else m)",
           read.unit);
  add_unit(command, "--height-units", "Of heights alone", read.height_unit);
  add_unit(command, "--diameter-units",
           "Of diameters, radii or girths (default: from the header, else inferred)", read.diameter_unit);
  add_table_flags(command, "x=East,y=North,diameter=3,height=none",
                  {{forest::list_role_names(), &read.columns, &read.sheet}});
  command.value("--only", "LIST", "Read only the rows with these values, as in plot=3,plot=4,census=2",
                [&read](const std::string& given) { read.only = pairs_of(given, "COLUMN=VALUE,..."); });
}

void add_instancing_flags(Command& command, forest::StandOptions& options) {
  forest::InstancingOptions& instancing = options.instancing;
  command.heading("Representatives");
  command.number("--representatives", "For each species (default: 10 to 15, and fewer for rare ones)",
                 instancing.representatives, 1, 256);
  command.number("--sharing",
                 "Species share a model whose parameters are this near; 0 for none (default: 0.15)",
                 instancing.sharing, 0, 10);
  command.value("--weights", "LIST", "How much parameters count, as in vigor=2,domin=0.5",
                [&instancing](const std::string& given) {
                  const std::string expected = "NAME=WEIGHT, with weights from 0.001 to 1000";
                  for (const auto& [name, text] : pairs_of(given, expected)) {
                    const double weight = instancing.weights[lower_case(name)] =
                        parse_number(text).value_or(0);
                    if (!(weight >= 1e-3 && weight <= 1e3)) throw UsageError(expected);
                  }
                });
  command.number("--branches", "The most in a model; the rest are pruned (default: 1500)", options.branches,
                 1, 20'000);
  command.length("--shape-tolerance", "Of a model's shape (default: 2 cm for a tree of 25 m)",
                 options.encode.shape_tolerance);
  command.length("--tolerance", "Of its motion (default: half of that)", options.encode.motion_tolerance);
  command.number("--effort", "From 1, the fastest, to 9, the smallest (default: 3)", options.encode.effort, 1,
                 9);
  command.flag("--own-tables", "Share no tables between models, so that each plays by itself",
               options.own_tables);
  command.number("--threads", "0 uses every core (default: 0)", options.encode.threads, 0, 1024);

  command.heading("Wind");
  command.number("--wind", "The mean speed over the tallest plants, in m/s (default: 12)", options.wind.speed,
                 0, 100);
  command.number("--direction", "Where it blows to, in degrees from +X toward +Y (default: 0)",
                 options.wind.direction, -360, 360);
  command.number("--turbulence", "The speed's standard deviation over its mean (default: 0.35)",
                 options.wind.turbulence, 0, 1);
  command.number("--seconds", "The length of each model's loop (default: 8)", options.wind.seconds, 1, 120);
  command.number("--fps", "Its frames a second (default: 12)", options.wind.fps, 2, 60);
  command.number("--seed", "Picks the gusts (default: 1)", options.wind.seed, 0, UINT32_MAX);
}

}  // namespace

void add_forest(CLI::App& program) {
  const auto flags = std::make_shared<ForestFlags>();
  Command command(program, "forest", "Build a stand that streams and sways, from a list of plants",
                  {"aspen forest inventory.csv -o stand",
                   "aspen forest plants.txt --species species.csv --wind 8 -o stand"});
  command.path("LIST", "An inventory as text, .xlsx or GeoJSON, or a %Descr: plant list", flags->list)
      .required();
  command.path("-o,--output", "The folder to write. A stand there is replaced.", flags->output).required();
  command.path("--species", "A table of species,model: a recipe or a scanned tree for each", flags->species);
  add_list_flags(command, flags->read);
  add_instancing_flags(command, flags->stand);
  command.on_run([flags] { run(*flags); });
}

}  // namespace aspen
