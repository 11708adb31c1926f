#include "forest/build/stand.h"

#include <fmt/format.h>

#include <algorithm>
#include <mutex>
#include <set>

#include "aspen/authoring/error.h"
#include "aspen/authoring/files.h"
#include "aspen/authoring/plants.h"
#include "codec/encode/parallel.h"
#include "forest/build/models.h"
#include "forest/build/pooling.h"
#include "forest/build/tiling.h"
#include "plants/measures.h"

namespace aspen::forest {
namespace {

/// The share of the wind that reaches the floor of a stand.
constexpr double wind_at_floor = 0.25;
/// To match a diameter, a plant is made at most so much wider or narrower for its height.
constexpr double most_stretch = 1.4;

using Scans = std::map<std::string, Specimen>;

/// The median of a species' plants, or else that in its map. A mesh sways most truly at the height that it is
/// given.
std::optional<double> usual_height(const PlantList& list, std::size_t species, const Habit& habit) {
  if (!list.has_sizes) return habit.height;
  std::vector<double> heights;
  for (std::size_t i = 0; i < list.plants.size(); ++i) {
    if (list.plants[i].species == species) heights.push_back(list.values_of(i)[height_parameter]);
  }
  return heights.empty() ? habit.height : quantile(std::move(heights), 0.5);
}

Scans read_scans(const PlantList& list, const std::vector<Habit>& habits, Notes& notes) {
  Scans scans;
  std::size_t images = 0;
  for (std::size_t species = 0; species < habits.size(); ++species) {
    for (const std::string& path : habits[species].models) {
      if (!habits[species].is_scanned || scans.contains(path)) continue;
      scans[path] = read_specimen(path, usual_height(list, species, habits[species]), notes);
      if (const auto* mesh = std::get_if<MeshSpecimen>(&scans[path]))
        images += mesh->tree.mesh.appearance.images.size();
      if (images > most_stand_images)
        throw Error(
            fmt::format("{}: with it the stand's meshes have over {} images, which is all that a stand holds",
                        path, most_stand_images));
    }
  }
  return scans;
}

ScanSizes sizes_of(const Scans& scans) {
  ScanSizes sizes;
  for (const auto& [path, specimen] : scans) {
    if (const auto* skeleton = std::get_if<Skeleton>(&specimen))
      sizes[path] = {height_of(*skeleton), diameter_of(*skeleton)};
  }
  return sizes;
}

std::vector<Specimen> grow_models(const Stand& stand, const Scans& scans, std::size_t branches,
                                  Notes& notes) {
  const std::vector<std::string>& parameters = stand.list.parameters;
  std::set<std::string> unused(parameters.begin() + (stand.list.has_sizes ? 2 : 0), parameters.end());
  std::vector<Specimen> specimens;
  for (const ModelPlan& plan : stand.instancing.models) {
    if (plan.is_scanned) {
      specimens.push_back(scans.at(plan.source));
    } else {
      growth::Recipe recipe = growth::load_recipe(plan.source, plan.constants);
      for (const auto& [name, value] : recipe.constants) unused.erase(name);
      recipe.seed += specimens.size();
      specimens.emplace_back(growth::grow(recipe));
    }
    if (auto* skeleton = std::get_if<Skeleton>(&specimens.back())) prune(*skeleton, branches);
  }
  for (const std::string& name : unused) {
    notes.push_back(fmt::format("{}: no recipe has a line 'let {} = ...', so that parameter shapes no plant",
                                stand.list.lines.file, name));
  }
  return specimens;
}

/// The models from which a pool is made. They are encoded twice, so they are few, and spread over the sizes.
std::vector<std::size_t> pool_sample(const std::vector<Specimen>& specimens) {
  // A pool takes about 800 bytes and saves each model about 300. Twice the sample gains half a percent.
  constexpr std::size_t fewest_models = 8, one_in = 6, fewest_sampled = 4;
  std::vector<std::size_t> by_size;
  for (std::size_t i = 0; i < specimens.size(); ++i) {
    if (std::holds_alternative<Skeleton>(specimens[i])) by_size.push_back(i);
  }
  if (by_size.size() < fewest_models) return {};
  std::ranges::stable_sort(by_size, {},
                           [&](std::size_t i) { return std::get<Skeleton>(specimens[i]).axes.size(); });
  std::vector<std::size_t> sample(std::max(fewest_sampled, by_size.size() / one_in));
  for (std::size_t i = 0; i < sample.size(); ++i)
    sample[i] = by_size[(2 * i + 1) * by_size.size() / (2 * sample.size())];
  return sample;
}

/// Also gives the stand its pool.
std::vector<EncodedModel> encode_models(const std::vector<Specimen>& specimens, const StandOptions& options,
                                        Stand& stand) {
  double tallest = 0;
  for (const Specimen& specimen : specimens) tallest = std::max(tallest, height_of(specimen));
  const std::vector<std::size_t> sample =
      options.own_tables ? std::vector<std::size_t>() : pool_sample(specimens);
  std::mutex reporting;
  double done = 0;
  const auto encode = [&](std::size_t i, Pooling pooling) {
    SwayOptions wind = options.wind;
    wind.loop = true;
    wind.seed += i;
    wind.speed *= std::lerp(wind_at_floor, 1, height_of(specimens[i]) / tallest);
    EncodeOptions coding = options.encode;
    coding.threads = 1;
    coding.on_progress = nullptr;
    EncodedModel model;
    try {
      model = encode_model(specimens[i], wind, coding, pooling);
    } catch (const Error& error) {
      throw Error(fmt::format("{}: {}", stand.instancing.models[i].source, error.what()));
    }
    const std::lock_guard lock(reporting);
    if (options.encode.on_progress)
      options.encode.on_progress(++done / static_cast<double>(sample.size() + specimens.size()));
    return model;
  };
  std::vector<Tally> tallies(sample.size());
  parallel_for(sample.size(), options.encode.threads,
               [&](std::size_t i) { encode(sample[i], {.tally = &tallies[i]}); });
  if (!sample.empty()) stand.manifest.pool = std::make_shared<const Pool>(make_pool(tallies));
  std::vector<EncodedModel> models(specimens.size());
  parallel_for(models.size(), options.encode.threads,
               [&](std::size_t i) { models[i] = encode(i, {stand.manifest.pool.get()}); });
  return models;
}

/// Makes each plant as tall as it was measured, and as nearly as stout. A mesh keeps its proportions, and in
/// a list without sizes takes its species' height.
void scale_to_sizes(Stand& stand, const std::vector<Habit>& habits, const std::vector<EncodedModel>& models) {
  for (std::size_t i = 0; i < stand.list.plants.size(); ++i) {
    const EncodedModel& model =
        models[stand.instancing.representatives[stand.instancing.representative_of[i]].model];
    const std::optional<double> usual = habits[stand.list.plants[i].species].height;
    if (!stand.list.has_sizes && !(usual && model.model.is_mesh())) continue;
    const double taller =
        (stand.list.has_sizes ? stand.list.values_of(i)[height_parameter] : *usual) / model.model.height;
    const double wider = model.model.is_mesh()
                             ? taller
                             : std::clamp(stand.list.values_of(i)[diameter_parameter] / model.diameter,
                                          taller / most_stretch, taller * most_stretch);
    Vec3& scale = stand.list.plants[i].scale;
    scale = {scale.x * wider, scale.y * wider, scale.z * taller};
  }
}

/// The low corner of the plants. Throws if they are spread too wide, and names the one that strays farthest.
Vec3 origin_of(const PlantList& list) {
  Box box;
  for (const ListedPlant& plant : list.plants) box.add(plant.position);
  constexpr double widest = lattice_step * ((1 << highest_level) - 1);
  const int axis = largest_axis(box.size());
  if (box.size()[axis] < widest) return box.low;
  std::vector<double> places;
  for (const ListedPlant& plant : list.plants) places.push_back(plant.position[axis]);
  std::ranges::nth_element(places, places.begin() + (places.size() - 1) / 2);
  const auto stray = [&](const ListedPlant& plant) {
    return std::abs(plant.position[axis] - places[(places.size() - 1) / 2]);
  };
  const ListedPlant& worst = *std::ranges::max_element(list.plants, {}, stray);
  throw Error(
      fmt::format("{}: this position is {:.4g} km from the middle of the others, and a stand is at most "
                  "{:.0f} km wide; check it, state the unit with --units, or take one part with --only",
                  list.lines.of(worst.line), stray(worst) / 1000, widest / 1000));
}

/// The smallest tile must hold all of its plants. That is known before any model is grown.
void check_crowding(const PlantList& list, Vec3 origin) {
  constexpr int level = cell_levels - 1;
  std::vector<std::pair<std::uint64_t, std::uint32_t>> tiles;
  for (const ListedPlant& plant : list.plants) {
    const Vec3 steps = (plant.position - origin) / lattice_step;
    tiles.emplace_back(std::llround(steps.x) >> level << 32 | std::llround(steps.y) >> level, plant.line);
  }
  std::ranges::sort(tiles);
  for (std::size_t i = most_plants_in_tile; i < tiles.size(); ++i) {
    const auto [tile, line] = tiles[i - most_plants_in_tile];
    if (tile != tiles[i].first) continue;
    throw Error(fmt::format(
        "{}: more than {} plants stand within {:.2g} m of this one; check the positions and their units",
        list.lines.of(line), most_plants_in_tile, Square{0, 0, level}.side()));
  }
}

std::vector<Instance> instances_of(const Stand& stand) {
  std::vector<Instance> instances(stand.list.plants.size());
  for (std::size_t i = 0; i < instances.size(); ++i) {
    const ListedPlant& plant = stand.list.plants[i];
    const Vec3 steps = (plant.position - stand.manifest.origin) / lattice_step;
    const auto rounded = [](double value) { return static_cast<std::uint32_t>(std::lround(value)); };
    instances[i] = {rounded(steps.x), rounded(steps.y), rounded(steps.z),
                    stand.instancing.representative_of[i]};
    instances[i].set_angles(plant.angles);
    instances[i].set_scale(plant.scale);
  }
  stagger(instances);
  return instances;
}

/// FNV-1a.
std::uint64_t digest_of(const std::vector<Bytes>& files) {
  std::uint64_t digest = 0xCBF29CE484222325;
  for (const Bytes& file : files) {
    for (const std::byte byte : file) digest = (digest ^ static_cast<std::uint64_t>(byte)) * 0x100000001B3;
  }
  return digest;
}

}  // namespace

Stand make_stand(PlantList list, const SpeciesMap& map, const StandOptions& options, Notes& notes) {
  const double frames = std::round(options.wind.seconds * options.wind.fps);
  if (!(frames >= 2 && frames <= most_loop_frames))
    throw Error(fmt::format("a stand's loop has from 2 to {} frames, and --seconds and --fps make {}",
                            most_loop_frames, frames));
  Stand stand{std::move(list)};
  Manifest& manifest = stand.manifest;
  manifest = {.origin = origin_of(stand.list),
              .wind_speed = static_cast<float>(options.wind.speed),
              .wind_direction = static_cast<float>(options.wind.direction),
              .frame_count = static_cast<std::uint16_t>(frames),
              .fps = static_cast<float>(options.wind.fps)};
  check_crowding(stand.list, manifest.origin);
  const std::vector<Habit> habits = habits_of(stand.list, map, notes);
  fill_sizes(stand.list, habits, notes);
  const Scans scans = read_scans(stand.list, habits, notes);
  stand.instancing = choose_representatives(stand.list, habits, sizes_of(scans), options.instancing);
  std::vector<EncodedModel> models =
      encode_models(grow_models(stand, scans, options.branches, notes), options, stand);
  scale_to_sizes(stand, habits, models);

  stand.assets.resize(1);
  for (EncodedModel& model : models) {
    manifest.models.push_back(model.model);
    stand.assets.push_back(std::move(model.file));
  }
  for (const RepresentativePlan& plan : stand.instancing.representatives) {
    manifest.representatives.push_back(
        {static_cast<std::uint16_t>(plan.model),
         habits[plan.species].leaf_colour.value_or(models[plan.model].leaf_colour)});
  }
  for (Bytes& tile : cut_into_tiles(instances_of(stand), manifest)) stand.assets.push_back(std::move(tile));
  manifest.build = digest_of(stand.assets);
  stand.assets[0] = write_manifest(manifest);
  if (const Result<Manifest> read = read_manifest(stand.assets[0]); !read)
    throw Error(stand.list.lines.file + ": its plants are too large for a stand; check their scales");
  return stand;
}

}  // namespace aspen::forest
