#include <fmt/format.h>

#include <memory>

#include "forest/build/stand_folder.h"
#include "tools/cli/commands.h"
#include "tools/cli/flags.h"
#include "tools/cli/report.h"

namespace aspen {
namespace {

struct ForestFlags {
  std::filesystem::path list, output, species;
  ReadOptions read;
  forest::StandOptions stand;
};

/// Calls `take` with the two sides of each `name=value` between commas. It says whether they are sound.
void for_pairs(const std::string& given, const std::string& expected,
               const std::function<bool(const std::string&, std::string_view)>& take) {
  for (const std::string_view pair : split_cells(given, ',')) {
    const std::size_t equals = pair.find('=');
    if (equals == std::string_view::npos ||
        !take(lower_case(trimmed(pair.substr(0, equals))), trimmed(pair.substr(equals + 1))))
      throw UsageError(expected);
  }
}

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
    TextFile file(flags.species);
    map = forest::read_species_map(file, flags.species.parent_path(), notes);
  }
  forest::Stand stand;
  {
    ProgressLine progress("growing");
    flags.stand.encode.on_progress = [&progress](double share) { progress.show(share); };
    TextFile file(flags.list);
    stand = forest::make_stand(forest::read_plant_list(file, flags.read, notes), map, flags.stand, notes);
    forest::write_stand(flags.output, stand);
  }
  print_notes(notes);
  print_report(flags.output, stand);
}

void add_list_flags(Command& command, ReadOptions& read) {
  command.heading("Input");
  add_unit(command, "--units", "Of positions: m, cm, ft, ... (default: from the header, else m)", read.unit);
  add_unit(command, "--diameter-units", "Of diameters (default: from the header, else inferred)",
           read.diameter_unit);
  command.value("--columns", "LIST", "Names of the list's columns, as in x=East,y=North,species=Art",
                [&read](const std::string& given) {
                  const std::string roles = forest::list_roles();
                  for_pairs(given, "ROLE=NAME, with roles among " + roles,
                            [&](const std::string& role, std::string_view name) {
                              read.columns.emplace_back(role, name);
                              return !name.empty() && std::ranges::count(split_cells(roles, ','), role) > 0;
                            });
                });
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
                  for_pairs(given, "NAME=WEIGHT, with weights from 0.001 to 1000",
                            [&](const std::string& name, std::string_view text) {
                              const double weight = instancing.weights[name] = parse_number(text).value_or(0);
                              return weight >= 1e-3 && weight <= 1e3;
                            });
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
  command
      .path("LIST", "A %Descr: plant list, or an inventory with x, y, species and dbh or height", flags->list)
      .required();
  command.path("-o,--output", "The folder to write. A stand there is replaced.", flags->output).required();
  command.path("--species", "A table of species,model: a recipe or a scanned tree for each", flags->species);
  add_list_flags(command, flags->read);
  add_instancing_flags(command, flags->stand);
  command.on_run([flags] { run(*flags); });
}

}  // namespace aspen
