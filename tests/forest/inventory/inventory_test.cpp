#include <gmock/gmock.h>

#include <numbers>

#include "formats/text/table_file.h"
#include "plants/measures.h"
#include "tests/complaint.h"
#include "tests/forest/stands.h"
#include "tests/shared_data.h"

namespace aspen::forest {
namespace {

using testing::Contains;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;
using testing::Pointwise;
using Numbers = std::vector<double>;

class Inventories : public testing::Test {
 protected:
  PlantList read(const std::string& text) {
    notes.clear();
    return list_from(text, notes, options);
  }

  PlantList read_case(const std::string& name) {
    notes.clear();
    TextFile file = open_table(test_case("plants/" + name), {}, notes);
    return read_plant_list(file, options, notes);
  }

  std::string complaint(const std::string& text) {
    return complaint_of([&] { read(text); });
  }

  static Numbers sizes(const PlantList& list, std::size_t parameter = diameter_parameter) {
    Numbers found;
    for (std::size_t i = 0; i < list.plants.size(); ++i) found.push_back(list.values_of(i)[parameter]);
    return found;
  }

  static Numbers places(const PlantList& list) {
    Numbers found;
    for (const ListedPlant& plant : list.plants)
      found.insert(found.end(), {plant.position.x, plant.position.y});
    return found;
  }

  static Numbers ground(const PlantList& list) {
    Box box;
    for (const ListedPlant& plant : list.plants) box.add(plant.position);
    return {box.size().x, box.size().y};
  }

  static auto near(const Numbers& expected, double within = 0.005) {
    return Pointwise(DoubleNear(within), expected);
  }

  ListOptions options;
  Notes notes;
};

TEST_F(Inventories, AreProjectedFromDegreesUnderAnyNames) {
  // At 49° north a degree is 73,172 m of longitude and 111,210 m of latitude.
  const auto is_the_stand = near({0.0008 * 73'172, 0.0003 * 111'210}, 0.02);
  for (const char* name : {"xy_degrees.csv", "lonlat.csv"}) {
    EXPECT_THAT(ground(read_case(name)), is_the_stand);
    EXPECT_THAT(notes, Contains(HasSubstr("projected from degrees")));
  }
  for (const char* text :
       {"decimalLatitude,decimalLongitude\n49.0000,8.4001\n49.0003,8.4009\n0,0\n",
        "POINT_X,POINT_Y\n179.9996,-49.0000\n-179.9996,-49.0003\n",
        "X,Y\n49.0000,-120.4001\n49.0003,-120.4009\n",
        "Breite,Laenge,dbh\n49.0000,120.4001,30\n49.0003,120.4009,30\n",
        "the_geom,species\nPOINT (8.4001 49.0),Acer\nPOINT (8.4009 49.0003),Acer\n",
        R"(Geom;id
{"coordinates": [8.4001, 49], "type": "Point"};1
{"type": "Point", "coordinates": [8.4009, 49.0003]};2)",
        "geo_point_2d;dbh\n49.0001, 8.4001;30\n49.0004, 8.4009;30\n",
        "lat,lon\n49°00'00\"N,8°24'00.36\"W\n49 00 01.08 N,8 24 03.24 W\n",
        "X,Y,lon,lat\n935094.9,6274861.4,8.4001,49.0000\n935183.9,6274912.3,8.4009,49.0003\n",
        R"({"crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}, "features": [
               {"geometry": {"coordinates": [935094.854, 6274861.394]}}, {"geometry": {"coordinates": [935183.910, 6274912.298]}}]})"})
    EXPECT_THAT(ground(read(text)), is_the_stand) << text;
  EXPECT_THAT(complaint("a,b,dbh\n8.4001,49.0001,30\n8.4005,49.0003,30\n"),
              HasSubstr("--columns lon=1,lat=2 or lon=2,lat=1"));
}

TEST_F(Inventories, InMetresAreNeverTakenForDegrees) {
  for (const char* text : {"x,y\n50,50\n50.5,50.25\n", "x,y\n0.10001,0.2\n0.60001,0.45\n",
                           "x (m),y (m)\n8.40001,49\n8.90001,49.25\n",
                           "stem_x,stem_y,lon,lat\n3,4,8.4001,49.0001\n3.5,4.25,8.4001,49.0001\n",
                           "lon,lat\n440000,4470000\n440000.5,4470000.25\n"})
    EXPECT_THAT(ground(read(text)), near({0.5, 0.25})) << text;
}

TEST_F(Inventories, ComeAsGeoJsonAndWorkbooks) {
  EXPECT_THAT(read_case("list.geojson").values, ElementsAre(12, 0));
  EXPECT_THAT(sizes(read_case("list.xlsx")), near({0.3}));
  const std::string city = R"({"type": "FeatureCollection", "features": [
    {"properties": {"name": "a\n\"b\"", "lon": 1, "tags": {"circumference": "157 cm"}}, "geometry": {"type": "Point", "coordinates": [8.4, 49, 110]}},
    {"geometry": null, "properties": {"height": 3}},
    {"geometry": {"type": "Polygon", "coordinates": [[[8.4, 49], [8.4002, 49], [8.4002, 49.0002], [8.4, 49]]]}, "properties": {"height": "12 m"}}]})";
  const PlantList list = read(city);
  EXPECT_THAT(list.values, near({0, 0.5, 12, 0}));
  EXPECT_THAT(ground(list), near({7.317, 11.121}));
  EXPECT_EQ(list.plants[1].position.z, 110);
  EXPECT_THAT(notes, Contains("list.txt, feature 2: left out for want of a position"));
  const std::string feature = R"({"type": "Feature", "geometry": {"coordinates": [500000, 5400000]}})";
  EXPECT_THAT(places(read(feature + "\n" + feature)), near({5e5, 54e5, 5e5, 54e5}));
  EXPECT_THAT(complaint(city.substr(0, 200)), HasSubstr("not sound JSON"));
  EXPECT_THAT(complaint("{\"a\":" + std::string(100, '[')), HasSubstr("nest more than 64"));
}

TEST_F(Inventories, GiveAzimuthsAndDistances) {
  EXPECT_THAT(places(read_case("polar.csv")), near({0, 5, 8, 0, -1.03, -2.82}));
  EXPECT_THAT(places(read("Azimut [gon],dist_dm\n100,50\n")), near({5, 0}));
  EXPECT_THAT(places(read("AZ,DIST\n100,5\n400,2\n")), near({5, 0, 0, 2}));
  EXPECT_THAT(
      places(read("plot,easting,northing,stemAzimuth,stemDistance\n1,1000,2000,90,5\n1,1000,2000,180,3\n")),
      near({1005, 2000, 1000, 1997}));
}

TEST_F(Inventories, KeepTheLivingStemsOfTheLastCensus) {
  EXPECT_THAT(sizes(read_case("dead_stems.csv")), near({0.32}));
  EXPECT_THAT(notes, Contains(testing::ContainsRegex("2 from earlier censuses.*1 dead")));
  for (const char* text :
       {"x,y,dbh_cm,status\n0,0,30,A\n5,0,9,D\n9,0,9,G\n0,9,9,P\n",
        "x,y,dbh_cm,STATUSCD\n0,0,30,1\n5,0,9,2\n", "x,y,dbh_cm,is_alive\n0,0,30,TRUE\n5,0,9,FALSE\n",
        "x,y,dbh_cm,plantStatus\n0,0,30,\"Live, dead top\"\n5,0,gone,Standing dead\n",
        "x,y,dbh_cm,condition\n0,0,30,P\n5,0,9,Stump\n",
        "x,y,dbh_cm,species\n0,0,30,Acer\n5,0,0,Vacant site large\n",
        "x,y,dbh_cm,year\n0,0,30,2020\n0,0,25,2010\n",
        "tag,x,y,dbh_cm,date\n7,0,0,25,2019-12-30\n7,,,30,2020-01-02\n"})
    EXPECT_THAT(sizes(read(text)), near({0.3})) << text;
  // Planted in other years, or with one number in two subplots, they are other trees.
  EXPECT_EQ(read("tree,x,y,year\n1,0,0,1950\n2,5,0,1990\n1,40,0,1991\n").plants.size(), 3);
  EXPECT_EQ(read("x,y,status\n0,0,0\n5,0,1\n").plants.size(), 2);
  EXPECT_THAT(notes, Contains(HasSubstr("the codes in 'status' are not known")));
  options.only = {{"census", "1"}};
  EXPECT_THAT(sizes(read_case("dead_stems.csv")), near({0.3, 0.25}));
  EXPECT_THAT(places(read_case("dead_stems.csv")), near({2, 3, 9, 7}));
}

TEST_F(Inventories, SetPlotsSideBySideOnlyIfTheyOverlap) {
  const std::string own = "Plot,x,y\nA,0,0\nA,10,10\nB,1,9\nB,9,1\n";
  EXPECT_THAT(places(read(own)), near({0, 0, 10, 10, 31, 9, 39, 1}));
  EXPECT_THAT(notes, Contains(HasSubstr("'A', 'B' each have coordinates of their own")));
  EXPECT_THAT(places(read("Plot,x,y\nA,0,0\nA,9,90\nB,11,90\nB,19,0\n")), near({0, 0, 9, 90, 11, 90, 19, 0}));
  options.only = {{"plot", "b"}};
  EXPECT_THAT(places(read(own)), near({1, 9, 9, 1}));
  options.only = {{"Plot", "C"}};
  EXPECT_THAT(complaint(own), HasSubstr("no row has what --only asks for; column 1 has 'a' 'b'"));
}

TEST_F(Inventories, GiveThicknessesInAnyMeasureAndCodesForNone) {
  EXPECT_THAT(sizes(read_case("radius_column.csv")), near({0.6, 0.16}));
  EXPECT_THAT(sizes(read_case("circumference.csv")), near({0.095, 0.796}, 0.001));
  EXPECT_THAT(sizes(read_case("dbh_sentinel.csv")), near({0.3, 0.42, 0.25, 0}));
  EXPECT_THAT(notes, Contains(HasSubstr("line 5: a diameter of 999 is taken as a code")));
  EXPECT_THAT(sizes(read("x,y,dbh\n0,0,999\n9,0,850\n")), near({0.999, 0.85}));
  EXPECT_THAT(sizes(read("x,y,dbh\n0,0,99\n9,0,42\n")), near({0.99, 0.42}));
  EXPECT_THAT(sizes(read("x,y,h\n0,0,99.9\n9,0,21\n5,5,-9999\n7,7,?\n"), height_parameter),
              near({0, 21, 0, 0}));
  EXPECT_THAT(sizes(read("x,y,dbh,h\n0,0,250,20\n9,0,180,17\n")), near({0.25, 0.18}));
  EXPECT_THAT(places(read("x,y\n-9999,-9999\n3,4\n5,6\n")), near({3, 4, 5, 6}));
  EXPECT_THAT(places(read("x,y\n0,0\n500000,5400000\n")), near({5e5, 54e5}));
  EXPECT_THAT(places(read("x,y,species\n0,0,missing\n1000,0,Acer\n")), near({0, 0, 1000, 0}));
}

TEST_F(Inventories, AreReadInTheirOwnUnitsWhateverTheirSlips) {
  for (unsigned seed = 0; seed < 30; ++seed) {
    std::mt19937 random(seed);
    const auto any = [&](double low, double high) {
      return std::uniform_real_distribution(low, high)(random);
    };
    const double unit = std::array{1.0, 0.01, 0.001}[seed % 3],
                 measure = std::array{1.0, 0.5, std::numbers::pi}[seed / 3 % 3];
    std::string text =
        fmt::format("stem_x,stem_y,{}\n", std::array{"tree_dbh", "StemRadius", "girth2019"}[seed / 3 % 3]);
    Numbers diameters;
    for (int row = 0; row < 300; ++row) {
      diameters.push_back(row % 50 == 7 ? 0 : any(0.08, 0.9));
      text += fmt::format("{:.2f},{:.2f},{:.5g}\n", any(0, 100), any(0, 100),
                          row % 50 == 7 ? 9999 : diameters.back() * measure / unit);
    }
    EXPECT_THAT(sizes(read(text)), near(diameters)) << seed;
  }
}

TEST_F(Inventories, FindANameWithAPrefixOrASuffixAndSayWhatTheyPassOver) {
  const PlantList list = read(
      "index,year,Xplot,Yplot,crown_diameter,DBH_2009,DBH_2019,total_height_ft,height_class\n1,2,3,4,9,20,30,"
      "50,2\n");
  EXPECT_THAT(places(list), near({3, 4}));
  EXPECT_THAT(list.values, near({15.24, 0.3}));
  EXPECT_THAT(notes, Contains(HasSubstr("taking 'Xplot' as x, 'Yplot' as y, 'DBH_2019' as diameter")));
  EXPECT_THAT(notes, Contains(HasSubstr("passed over 'crown_diameter', 'DBH_2009', 'height_class'")));
  EXPECT_THAT(sizes(read("x,y,Circumference at 1 m\n0,0,157\n")), near({0.5}));
  EXPECT_THAT(sizes(read("x,y,DBHmm\n0,0,50\n")), near({0.05}));
  EXPECT_EQ(read_case("quoted_quotes.csv").plants.size(), 2);
}

TEST_F(Inventories, AskWhetherZIsTheTreetopsUnlessItIsSmoothAsGroundIs) {
  read_case("treetops_z.csv");
  EXPECT_THAT(notes, Contains(HasSubstr("--columns height=Z")));
  for (const bool is_ground : {false, true}) {
    std::string list = "x,y,z\n";
    for (int i = 0; i < 900; ++i) {
      const int x = i % 30 * 5, y = i / 30 * 5, z = 10 + (is_ground ? (x + y) / 15 : i * 7 % 19);
      list += std::to_string(x) + "," + std::to_string(y) + "," + std::to_string(z) + "\n";
    }
    read(list);
    EXPECT_THAT(notes, Contains(HasSubstr("--columns height=z")).Times(is_ground ? 0 : 1));
  }
}

TEST_F(Inventories, TakeColumnsByNameOrNumberOrSwitchThemOff) {
  EXPECT_THAT(complaint_of([&] { read_case("height_class.csv"); }), HasSubstr("--columns height=none"));
  options.columns = {{"height", "none"}};
  EXPECT_THAT(read_case("height_class.csv").values, near({0, 0.3, 0, 0.42}));
  EXPECT_THAT(notes, Not(Contains(HasSubstr("passed over"))));
  options.columns = {{"height", "Z"}};
  const PlantList tops = read_case("treetops_z.csv");
  EXPECT_THAT(sizes(tops, height_parameter), near({8, 27, 15}));
  EXPECT_EQ(tops.plants[1].position.z, 0);
  options.columns = *parse_pairs("x=1,y=2,diameter=3");
  EXPECT_THAT(sizes(read_case("by_number.csv")), near({0.3, 0.42}));
  EXPECT_THAT(sizes(read("0,0,30,Oak,\n8,3,42,Elm,leans\n")), near({0.3, 0.42}));
  options.columns = {{"x", "east"}};
  EXPECT_THAT(complaint("x,y\n0,0\n"), HasSubstr("no such column; it has 'x', 'y'"));
}

TEST_F(Inventories, ThatNoForestFitsAreRefusedBeforeAnyModelIsGrown) {
  EXPECT_THAT(complaint_of([&] { read_case("feet_inches.csv"); }),
              HasSubstr("--units ft --diameter-units in"));
  EXPECT_THAT(complaint("x,y,dbh,height\n0,0,20,40\n30,0,24,45\n"),
              HasSubstr("--units ft --diameter-units in"));
  EXPECT_THAT(complaint("x,y,dbh\n0,0,30\n0.008,0.003,42\n0.004,0.009,25\n"),
              HasSubstr("trunks of 300 mm have no room"));
  read("x,y,dbh\n0,0,30\n8000,3000,42\n4000,9000,25\n");
  EXPECT_THAT(notes, Contains(HasSubstr("if its positions are in cm or mm")));
  std::string heap = "x,y\n";
  for (int i = 0; i < 1100; ++i) heap += "5,5\n";
  StandOptions watched = quick_options(1);
  watched.encode.on_progress = [](double) { ADD_FAILURE(); };
  EXPECT_THAT(complaint_of([&] { stand_from(heap, watched); }),
              HasSubstr("line 2: more than 1024 plants stand within"));
  options.unit = 0.3048;
  options.diameter_unit = 0.0254;
  EXPECT_THAT(sizes(read_case("feet_inches.csv"), height_parameter), near({24.384, 27.432, 19.812}));
}

TEST_F(Inventories, NameSpeciesInCommonWordsAndCodes) {
  const auto models = [&](const PlantList& list, const SpeciesMap& map = {}) {
    std::vector<std::string> found;
    for (const Habit& habit : habits_of(list, map, notes)) found.push_back(habit.models[0]);
    return found;
  };
  EXPECT_THAT(models(read_case("common_names.csv")), ElementsAre("conifer", "conifer", "conifer"));
  EXPECT_THAT(models(read_case("common_names.csv"), {{"picea abies", {{"spruce"}}}, {"pinus", {{"oak"}}}}),
              ElementsAre("conifer", "oak", "spruce"));
  for (const auto& [name, latin] :
       std::vector<std::pair<std::string, std::string>>{{"Willow oak", "Quercus"},
                                                        {"OAK, WILLOW", "Quercus"},
                                                        {"Douglas-fir", "Pseudotsuga"},
                                                        {"mountain ash", "Sorbus"},
                                                        {"Yellow-poplar", "Liriodendron"},
                                                        {"Rotbuche", "Fagus"},
                                                        {"Hainbuche", "Carpinus"},
                                                        {"x Cupressus leylandii", "Cupressus"},
                                                        {"ACSA3", "Acer saccharum"},
                                                        {"fagsyl", "Fagus sylvatica"},
                                                        {"PINU.SYL", "Pinus sylvestris"},
                                                        {"SS", "Picea"},
                                                        {"Alpine currant", ""},
                                                        {"Washingtonia", ""},
                                                        {"131", ""}})
    EXPECT_EQ(read("x;y;species\n0;0;" + name + "\n").latin[0], latin) << name;
  EXPECT_THAT(read("x,y,SPCD\n0,0,131\n9,0,802\n").latin, ElementsAre("Pinus", "Quercus"));
  EXPECT_THAT(read("x,y,sp,common_name\n0,0,17,Sitka spruce\n").latin, ElementsAre("Picea"));
}

}  // namespace
}  // namespace aspen::forest
