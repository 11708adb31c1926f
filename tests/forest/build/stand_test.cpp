#include <gmock/gmock.h>
#include <sys/resource.h>

#include <csignal>
#include <set>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/error.h"
#include "aspen/authoring/files.h"
#include "aspen/authoring/plants.h"
#include "forest/build/models.h"
#include "forest/build/quantisation.h"
#include "forest/build/stand_folder.h"
#include "forest/build/text_lists.h"
#include "tests/forest/stands.h"
#include "tests/formats/scratch_folder.h"
#include "tests/shared_data.h"

namespace aspen::forest {
namespace {

namespace fs = std::filesystem;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

const std::string description =
    "%Descr:\n"
    "% x y z ax ay az sx sy sz vigor domin name\n"
    "13 27 1 0 0 47 1.1 1.1 1.2 1.2 0.0 Urtica\n"
    "12 28 2 5 0 23.4 1.2 1.2 1.2 0.9 0.5 Urtica\n"
    "10 21 1 0 0 0 1 1 1 1.1 0.0 Populus nigra\n";

std::string refusal_of(const std::string& text) {
  try {
    stand_from(text, quick_options(1));
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

Instancing instancing_of(PlantList& list, const InstancingOptions& options = {}) {
  Notes notes;
  const std::vector<Habit> habits = habits_of(list, {}, notes);
  fill_sizes(list, habits, notes);
  return choose_representatives(list, habits, {}, options);
}

TEST(PlantList, ReadsADescriptionWithItsFurtherParameters) {
  Notes notes;
  const PlantList list = list_from(description, notes);
  EXPECT_THAT(list.species, ElementsAre("Urtica", "Populus nigra"));
  EXPECT_THAT(list.parameters, ElementsAre("vigor", "domin"));
  EXPECT_THAT(list.values, ElementsAre(1.2, 0, 0.9, 0.5, 1.1, 0));
  EXPECT_EQ(list.plants[1].position, (Vec3{12, 28, 2}));
  EXPECT_EQ(list.plants[1].angles, (Vec3{5, 0, 23.4}));
  EXPECT_EQ(list.plants[0].scale, (Vec3{1.1, 1.1, 1.2}));
  EXPECT_EQ(list_from("%Descr: x y vigor name\n1 2 3 a\n", notes).values, std::vector{3.0});
  EXPECT_THAT(notes, testing::IsEmpty());
}

TEST(PlantList, ReadsAnInventoryAsASpreadsheetSavesIt) {
  Notes notes;
  const PlantList list = list_from(
      "\xEF\xBB\xBFPlot 7\r\nTag;Easting (ft);Northing (ft);Genus;Species;DBH (in);Height_m\r\n"
      "a1;10,5;20;Quercus;alba;10;\r\n\r\na2;0;0;QUERCUS;Alba;NA;12,5\r\n",
      notes);
  EXPECT_THAT(list.species, ElementsAre("Quercus alba"));
  EXPECT_NEAR(list.plants[0].position.x, 3.2004, 1e-9);
  EXPECT_THAT(list.values, ElementsAre(0, testing::DoubleEq(0.254), 12.5, 0));
  const ListOptions stated{{.columns = {{"x", "Ost"}, {"y", "Nord"}, {"diameter", "BHD"}}}};
  EXPECT_THAT(list_from("Ost,Nord,BHD\n1,2,35\n", notes, stated).values,
              ElementsAre(0, testing::DoubleEq(0.35)));
  EXPECT_THAT(notes, Contains(HasSubstr("diameters are taken to be in cm")));
}

TEST(PlantList, ReportsRowsWithoutAUsablePositionByLine) {
  Notes notes;
  EXPECT_EQ(list_from("x,y,dbh_cm\n1,1,5\nNA,1,5\n2,2,5\n3,,5\n", notes).plants.size(), 2);
  EXPECT_THAT(notes, ElementsAre("list.txt, lines 3, 5: left out for want of a position"));
  EXPECT_THAT(refusal_of("x,y,dbh_cm\n1,1,5\n1,north,5\n"), HasSubstr("line 3: y is 'north'"));
  EXPECT_THAT(refusal_of("x,y,dbh_cm\n1,1,5\n2,9e9,5\n3,3,5\n"),
              HasSubstr("line 3: this position is 9e+06 km"));
  EXPECT_THAT(refusal_of("x,y,dbh_m\n1,1,0.5\n2,2,50\n"),
              HasSubstr("line 3: no plant has a diameter of 50 m"));
  EXPECT_THAT(refusal_of("a,b,dbh\n1,1,5\n"), HasSubstr("--columns"));
  EXPECT_THAT(refusal_of("x,y,dbh\n"), HasSubstr("lists no plants"));
}

TEST(SpeciesMap, PrefersTheSpeciesToItsGenusAndNamesWhatItLeavesOut) {
  Notes notes;
  TextFile file("map.csv", "species,model,height\nacer,willow\nAcer_rubrum,Shrub,4\n");
  const SpeciesMap map = read_species_map(file, {}, notes);
  const PlantList list =
      list_from("x,y,species,h\n0,0,Acer rubrum,1\n0,0,Acer negundo,1\n0,0,Picea,1\n0,0,Zzz,1\n", notes);
  std::vector<std::string> models;
  for (const Habit& habit : habits_of(list, map, notes)) models.push_back(habit.models.at(0));
  EXPECT_THAT(models, ElementsAre("shrub", "willow", "conifer", "hardwood"));
  EXPECT_THAT(
      notes, ElementsAre(testing::EndsWith("genus: 'Picea'"), testing::EndsWith("default, hardwood: 'Zzz'")));
  TextFile wrong("map.csv", "species,model\nAcer,nowhere.mtg\n");
  EXPECT_THAT([&] { read_species_map(wrong, {}, notes); },
              testing::ThrowsMessage<Error>(HasSubstr("map.csv, line 2")));
}

TEST(Quantisation, FindsWeightedMeansAndNearsTheBestForAnEvenSpread) {
  const Quantiser two = quantise({1, {0, 1, 10, 14}, {3, 1, 1, 1}}, 2).back();
  EXPECT_THAT(two.centres, testing::UnorderedElementsAre(Features{0.25}, Features{12}));
  EXPECT_DOUBLE_EQ(two.distortion, (3 * 0.0625 + 0.5625 + 4 + 4) / 6);
  Cloud even{1};
  for (int i = 0; i < 5000; ++i) {
    even.coordinates.push_back(i / 5000.0);
    even.weights.push_back(1);
  }
  for (const Quantiser& quantiser : quantise(even, 12)) {
    // Even steps are best, and leave a twelfth of a step squared.
    EXPECT_NEAR(quantiser.distortion * 12 * std::pow(quantiser.centres.size(), 2), 1, 0.05);
  }
}

TEST(Instancing, GivesCommonSpeciesTenToFifteenAndSharesOnlyBetweenSpecies) {
  std::string text = "x,y,species,height\n";
  for (int i = 0; i < 1004; ++i)
    text += fmt::format("0,0,{},{}\n",
                        i < 800    ? "Acer a"
                        : i < 1000 ? "Acer b"
                                   : "Acer c",
                        5 + i % 200 * 0.1);
  Notes notes;
  PlantList list = list_from(text, notes);
  const Instancing shared = instancing_of(list), apart = instancing_of(list, {.sharing = 0});
  EXPECT_EQ(apart.fits[0].representatives, 15);
  EXPECT_EQ(apart.fits[1].representatives, 11);
  EXPECT_EQ(apart.fits[2].representatives, 2);
  EXPECT_EQ(apart.models.size(), 28);
  EXPECT_LT(shared.models.size(), 20);
  EXPECT_TRUE(std::ranges::is_sorted(apart.fits[0].curve, std::greater()));
  std::set<std::pair<std::uint32_t, std::uint32_t>> pairs;
  for (const RepresentativePlan& plan : shared.representatives)
    EXPECT_TRUE(pairs.emplace(plan.species, plan.model).second);
  for (std::size_t i = 0; i < list.plants.size(); ++i) {
    const RepresentativePlan& plan = shared.representatives[shared.representative_of[i]];
    ASSERT_EQ(plan.species, list.plants[i].species);
    ASSERT_NEAR(plan.values[height_parameter] / list.values_of(i)[height_parameter], 1, 0.25);
  }
}

TEST(Instancing, SplitsAlongTheParameterThatWeighsMost) {
  Notes notes;
  PlantList list = list_from("%Descr:\n% x y a b name\n0 0 0 0 p\n0 0 0 1 p\n0 0 1 0 p\n0 0 1 1 p\n", notes);
  EXPECT_THAT(instancing_of(list, {2, 0, {{"a", 9}}}).representative_of, ElementsAre(0, 0, 1, 1));
  EXPECT_THAT(instancing_of(list, {2, 0, {{"b", 9}}}).representative_of, ElementsAre(0, 1, 0, 1));
  PlantList clones = list_from("x,y\n0,0\n1,1\n2,2\n3,3\n", notes);
  EXPECT_EQ(instancing_of(clones, {3}).models.size(), 3);
}

TEST(Models, GrowToTheHeightAndDiameterThatTheyAreGiven) {
  for (const char* name : {"hardwood", "oak", "conifer", "understorey", "shrub"}) {
    for (const double height : {0.3, 3.0, 20.0, 110.0}) {
      Skeleton plant =
          growth::grow(growth::load_recipe(name, {{"height", height}, {"diameter", height / 50}}));
      EXPECT_NEAR(height_of(plant) / height, 1, 0.3) << name << height;
      EXPECT_NEAR(diameter_of(plant) * 50 / height, 1, 0.3) << name << height;
      EXPECT_LT(plant.axes.size(), 2500) << name << height;
      prune(plant, 20);
      EXPECT_EQ(plant.axes.size(), 20);
    }
  }
}

TEST(Stand, WritesItsListsInTheFormThatItReads) {
  const Stand stand = stand_from(description, quick_options(0));
  std::string instances;
  write_instance_list(stand, [&](std::string_view piece) { instances += piece; });
  EXPECT_EQ(instances,
            "%Descr:\n% x y z ax ay az sx sy sz rname\n13 27 1 0 0 47 1.1 1.1 1.2 Urtica1\n"
            "12 28 2 5 0 23.4 1.2 1.2 1.2 Urtica2\n10 21 1 0 0 0 1 1 1 Populus_nigra1\n");
  EXPECT_THAT(representative_list(stand),
              HasSubstr("sz vigor domin name rname\n0 0 0 0 0 0 1 1 1 1.1 0 Populus_nigra Populus_nigra1\n"));
  EXPECT_THAT(representative_list(stand), HasSubstr("\n0 0 0 0 0 0 1 1 1 0.9 0.5 Urtica Urtica2\n"));
  EXPECT_THAT(distortion_list(stand), HasSubstr("\n2 0.0000 1 Urtica\n"));
  Notes notes;
  EXPECT_EQ(list_from(instances, notes).plants.size(), 3);
}

TEST(Stand, PoolsTablesToSaveBytesAndLosesNothing) {
  StandOptions options = quick_options(6);
  const Stand pooled = stand_from(inventory(30), options);
  options.own_tables = true;
  const Stand apart = stand_from(inventory(30), options);
  const Manifest manifest = *read_manifest(pooled.assets[0]);
  ASSERT_EQ(manifest.models.size(), 12);
  std::size_t pooled_size = pooled.assets[0].size(), size_apart = apart.assets[0].size();
  for (std::uint32_t member = 1; manifest.is_model(member); ++member) {
    pooled_size += pooled.assets[member].size();
    size_apart += apart.assets[member].size();
    Decoder with_pool, without, alone;
    with_pool.set_pool(manifest.pool.get());
    ASSERT_TRUE(with_pool.feed(pooled.assets[member]));
    ASSERT_TRUE(alone.feed(apart.assets[member]));
    EXPECT_TRUE(record(*decoded_clip(with_pool)).points == record(*decoded_clip(alone)).points) << member;
    EXPECT_THAT(without.feed(pooled.assets[member]).error(), HasSubstr("--own-tables"));
  }
  EXPECT_LT(pooled_size, size_apart * 0.95);
}

TEST(Stand, KeepsANameFromBecomingAFormulaOrTwoCells) {
  const Stand stand = stand_from("x,y,species\n0,0,\"=SUM(A1;B2) x\"\n", quick_options(0));
  for (const std::string& list : {representative_list(stand), distortion_list(stand)})
    EXPECT_THAT(list, HasSubstr(" _=SUM(A1_B2)_x"));
}

TEST(Stand, ScalesAScanThatLiesAnywhereToEachPlantsHeight) {
  ScratchFolder folder;
  folder.write(
      "pole.csv",
      "id,parent,x,y,z,radius\n1,0,50,60,7,0.05\n2,1,50,60,9,0.04\n3,2,50,60,11,0.01\n4,2,51,60,10,0.01\n");
  TextFile file(folder.write("map.csv", "species,model\n*,pole.csv\n"));
  Notes notes;
  const Stand stand = stand_from("x,y,species,height\n0,0,a,8\n5,0,b,2\n", quick_options(0),
                                 read_species_map(file, folder.path(), notes));
  ASSERT_EQ(stand.manifest.models.size(), 1);
  EXPECT_FLOAT_EQ(stand.manifest.models[0].height, 4);
  EXPECT_FLOAT_EQ(stand.list.plants[0].scale.z, 2);
  EXPECT_FLOAT_EQ(stand.list.plants[1].scale.z, 0.5);
}

std::map<fs::path, std::string> files_in(const fs::path& folder) {
  std::map<fs::path, std::string> files;
  for (const auto& entry : fs::recursive_directory_iterator(folder))
    files[entry.path()] = entry.is_directory() ? "" : contents(entry);
  return files;
}

TEST(StandFolder, IsReplacedWholeOrNotAtAll) {
  ScratchFolder folder;
  const Stand first = stand_from(description, quick_options(1)),
              second = stand_from(inventory(60), quick_options(1));
  write_stand(folder / "stand", first);
  folder.write("stand/notes.txt", "mine");
  const auto before = files_in(folder.path()), stand_before = files_in(folder / "stand");
  // Past this size a write fails as on a full disk, or else kills the process.
  const auto write_within_limit = [&](void (*on_signal)(int)) {
    const rlimit size{10'000, 10'000}, no_core{};
    setrlimit(RLIMIT_FSIZE, &size);
    setrlimit(RLIMIT_CORE, &no_core);
    std::signal(SIGXFSZ, on_signal);
    try {
      write_stand(folder / "stand", second);
    } catch (const Error&) {
      _exit(1);
    }
  };
  EXPECT_EXIT(write_within_limit(SIG_IGN), testing::ExitedWithCode(1), "");
  EXPECT_EQ(files_in(folder.path()), before);
  EXPECT_EXIT(write_within_limit(SIG_DFL), testing::KilledBySignal(SIGXFSZ), "");
  EXPECT_EQ(files_in(folder / "stand"), stand_before);

  write_stand(folder / "stand/", second);
  EXPECT_TRUE(exists(folder / "stand" / second.manifest.name_of(1)));
  EXPECT_FALSE(exists((folder / "stand" / first.manifest.name_of(1)).parent_path()));
  EXPECT_EQ(contents(folder / "stand/notes.txt"), "mine");
  EXPECT_THAT([&] { write_stand(folder.path(), second); },
              testing::ThrowsMessage<Error>(HasSubstr("holds other files")));
}

TEST_F(SharedData, TheScbiCensusNeedsNoFlags) {
  Notes notes;
  TextFile file(shared_data("stands/scbi_2008.csv"));
  PlantList list = read_plant_list(file, {}, notes);
  EXPECT_EQ(list.plants.size(), 40'180);
  EXPECT_LT(overall_distortion(instancing_of(list).fits, std::nullopt), 0.12);
  // Its stoutest stem is an oak of 1.51 m, and the tallest trees of such woods are 35 to 45 m.
  const double tallest = std::ranges::max(list.values);
  EXPECT_TRUE(tallest > 35 && tallest < 45) << tallest;
}

}  // namespace
}  // namespace aspen::forest
