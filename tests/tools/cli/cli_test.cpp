#include <fmt/format.h>
#include <gmock/gmock.h>
#include <sys/wait.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <nlohmann/json.hpp>

#include "formats/mesh/mdd.h"
#include "formats/mesh/obj_reader.h"
#include "formats/mesh/pc2.h"
#include "plants/node_tree.h"
#include "tests/animation/kit/plant_meshes.h"
#include "tests/formats/scratch_folder.h"
#include "tests/shared_data.h"

namespace aspen {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;

struct Outcome {
  int status = 0;
  std::string out, err;
};

/// Points that wave about their places.
class Waves : public Clip {
 public:
  explicit Waves(std::vector<Vec3> rest) : rest_(std::move(rest)) {}

  [[nodiscard]] ClipInfo info() const override { return {static_cast<std::uint32_t>(rest_.size()), 40, 25}; }

  void read_frame(std::span<Point> positions) override {
    time_ += 0.2;
    for (std::size_t i = 0; i < rest_.size(); ++i) {
      const double phase = time_ + static_cast<double>(i);
      positions[i] = to_point(rest_[i] + Vec3{std::sin(phase), std::cos(1.7 * phase), 0} * 0.1);
    }
  }

 private:
  std::vector<Vec3> rest_;
  double time_ = 0;
};

/// A folder with a tree, a sheet and a cache for each, in which to run the program as a user would.
class Workshop {
 public:
  Workshop() {
    folder.write("tree.obj",
                 "v 0.6 0.1 2.5\nv 0 0 0\nv 0.05 0 1\nv 0 0.1 2\nv 0.1 0.1 3.2\nv 1.2 0.3 2.7\nv -0.8 0 1.9\n"
                 "l 2 3 4 5\nl 4 1 6\nl 3 7\n");
    folder.write("sheet.obj", "v 0 0 0\nv 1 0 0\nv 1 0 1\nv 0 0 1\nv 2 0.3 1\nf 1 2 3 4\nf 2 5 3\n");
    Waves tree(mesh("tree.obj").vertices);
    Waves sheet(mesh("sheet.obj").vertices);
    write_pc2(folder / "tree.pc2", tree, {});
    write_mdd(folder / "sheet.mdd", sheet, {});
  }

  /// `before` is a command for the same shell.
  Outcome run(const std::string& arguments, const std::string& before = "true") {
    const std::string command = fmt::format("cd '{}' && {} && exec '{}' {} >out.txt 2>err.txt",
                                            folder.path().string(), before, ASPEN_PROGRAM, arguments);
    const int status = std::system(command.c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, contents(folder / "out.txt"),
            contents(folder / "err.txt")};
  }

  Outcome succeed(const std::string& arguments) {
    Outcome outcome = run(arguments);
    EXPECT_EQ(outcome.status, 0) << arguments << "\n" << outcome.err;
    return outcome;
  }

  nlohmann::json info(const std::string& name) {
    return nlohmann::json::parse(succeed("info --json " + name).out);
  }

  Mesh mesh(const std::string& name) { return read_obj(folder / name, {}, notes_); }

  /// The largest distance between the points of two caches.
  double cache_error(const std::string& a, const std::string& b) {
    const std::vector<Point> first = points(a);
    const std::vector<Point> second = points(b);
    if (first.size() != second.size()) return INFINITY;
    double largest = 0;
    for (std::size_t i = 0; i < first.size(); ++i) {
      largest = std::max(largest, distance(to_vec(first[i]), to_vec(second[i])));
    }
    return largest;
  }

  ScratchFolder folder;

 private:
  std::vector<Point> points(const std::string& name) {
    const auto clip = (name.ends_with(".mdd") ? open_mdd : open_pc2)(folder / name, {}, notes_);
    const std::size_t tracks = clip->info().track_count;
    std::vector<Point> all(tracks * clip->info().frame_count);
    for (std::size_t at = 0; at < all.size(); at += tracks) clip->read_frame({&all[at], tracks});
    return all;
  }

  Notes notes_;
};

class Cli : public testing::Test, public Workshop {};

TEST_F(Cli, OneColumnsFlagServesAScanAndItsWindAndALoopNeedsNoWind) {
  folder.write("pole.csv", "n,from,x,y,z,radius\n1,0,0,0,0,0.1\n2,1,0,0,4,0.05\n");
  folder.write("mast.csv", "a,b\n0,5\n1,7\n");
  EXPECT_THAT(
      succeed("sway pole.csv --wind-file mast.csv --columns id=n,parent=from,time=1,speed=b -o a.pc2").err,
      HasSubstr("mean speed of 6 m/s"));
  EXPECT_THAT(run("encode pole.csv --columns speed=b -o a.aspen").err, HasSubstr("is for a --wind-file"));
  succeed("encode sheet.obj --motion sheet.mdd --loop -o a.aspen");
  EXPECT_EQ(info("a.aspen")["loop"], true);
  folder.write("list.csv", "plot,x,y,h\n1,0,0,30\n2,5,0,40\n2,9,0,50\n");
  EXPECT_THAT(
      succeed(
          "forest list.csv --only plot=2 --height-units ft --representatives 1 --seconds 1 --branches 5 -o s")
          .err,
      HasSubstr("2 plants"));
}

double distance_to_edges(Vec3 point, const Mesh& mesh) {
  double least = INFINITY;
  for (std::size_t i = 0; i < mesh.lines.indices.size(); i += 2) {
    const Vec3 from = mesh.vertices[mesh.lines.indices[i]];
    const Vec3 to = mesh.vertices[mesh.lines.indices[i + 1]];
    least = std::min(least, distance(point, lerp(from, to, nearest_share(from, to, point))));
  }
  return least;
}

TEST_F(Cli, DecodeGivesBackWhatSwayWrites) {
  const std::string flags = " tree.obj --wind 8 --seconds 2 --fps 20 --seed 5 --loop --tolerance 1mm";
  const Outcome encoded = succeed("encode -o a.aspen" + flags);
  EXPECT_THAT(encoded.err, ContainsRegex(fmt::format("a.aspen: {} bytes, [0-9.]+:1[^\n]*motion[^\n]*\n$",
                                                     file_size(folder / "a.aspen"))));
  EXPECT_EQ(encoded.out, "");
  succeed("sway -o exact.pc2" + flags);
  succeed("decode a.aspen -o decoded.mdd");
  EXPECT_LE(cache_error("exact.pc2", "decoded.mdd"), 0.001);

  const nlohmann::json about = info("a.aspen");
  EXPECT_EQ(about["branches"], 3);
  EXPECT_EQ(about["frames"], 40);
  EXPECT_EQ(about["fps"], 20);
  EXPECT_EQ(about["loop"], true);
  EXPECT_EQ(about["tolerance"], 0.001);
  EXPECT_EQ(about["complete"], true);
  EXPECT_NEAR(about["height"].get<double>(), 3.2, 0.01);
  succeed("decode a.aspen --tracks -o tracks.obj");
  EXPECT_EQ(about["points"], mesh("tracks.obj").vertices.size());
}

TEST_F(Cli, CentreLinesPassEveryInputPointEvenAtMapCoordinates) {
  folder.write("far.obj",
               "v 500000 5000000 250\nv 500000.1 5000000 251\nv 500000 5000000.2 252\n"
               "v 500001 5000000 251.5\nl 1 2 3\nl 2 4\n");
  for (const std::string name : {"tree.obj", "far.obj"}) {
    succeed("encode --shape-tolerance 2mm -o a.aspen " + name);
    succeed("decode a.aspen --skeleton -o lines.obj");
    const Mesh lines = mesh("lines.obj");
    for (const Vec3 point : mesh(name).vertices) EXPECT_LE(distance_to_edges(point, lines), 0.0022) << name;
  }
  succeed("decode a.aspen -o bark.obj");
  EXPECT_FALSE(mesh("bark.obj").faces.sizes.empty());
}

TEST_F(Cli, ACacheAndItsShapeComeBackInTheirOwnOrder) {
  for (const auto& [shape, cache] :
       {std::pair("tree.obj", "tree.pc2"), std::pair("sheet.obj", "sheet.mdd")}) {
    succeed(fmt::format("encode {} --motion {} --tolerance 0.5mm --shape-tolerance 1mm -o a.aspen", shape,
                        cache));
    succeed("decode - -o a.pc2 < a.aspen");
    EXPECT_LE(cache_error(cache, "a.pc2"), 0.0005) << shape;
    succeed("decode a.aspen -o a.obj");
    const Mesh before = mesh(shape);
    const Mesh after = mesh("a.obj");
    EXPECT_EQ(after.faces, before.faces);
    ASSERT_EQ(after.vertices.size(), before.vertices.size());
    for (std::size_t i = 0; i < before.vertices.size(); ++i) {
      EXPECT_LE(distance(before.vertices[i], after.vertices[i]), 0.001) << shape;
    }
    succeed("encode a.aspen --tolerance 5mm -o coarser.aspen");
    succeed("decode coarser.aspen -o coarser.pc2");
    EXPECT_LE(cache_error("a.pc2", "coarser.pc2"), 0.005) << shape;
  }
}

TEST_F(Cli, ABudgetGivesAFileThatFitsAndATrueBound) {
  const std::string command = "encode tree.obj --motion tree.pc2 -o a.aspen --max-bytes ";
  EXPECT_THAT(succeed(command + "1000").err, HasSubstr("the budget allows"));
  const std::string fitted = contents(folder / "a.aspen");
  EXPECT_LE(fitted.size(), 1000U);
  EXPECT_GT(fitted.size(), 900U);
  succeed("decode a.aspen -o a.pc2");
  EXPECT_LE(cache_error("tree.pc2", "a.pc2"), info("a.aspen")["tolerance"].get<double>());

  const Outcome refused = run(command + "50");
  EXPECT_EQ(refused.status, 1);
  EXPECT_THAT(refused.err, HasSubstr("no tolerance fits 50 bytes"));
  EXPECT_EQ(contents(folder / "a.aspen"), fitted);
  EXPECT_EQ(run(command + "0").status, 2);
}

TEST_F(Cli, ABareCacheIsACloudOfPoints) {
  succeed("encode sheet.mdd --tolerance 1mm -o a.aspen");
  succeed("decode a.aspen -o a.mdd");
  EXPECT_LE(cache_error("sheet.mdd", "a.mdd"), 0.001);
  EXPECT_EQ(info("a.mdd")["fps"], 25);
}

TEST_F(Cli, APrefixDecodesWithANote) {
  succeed("encode tree.obj --wind 8 --tolerance 0.2mm -o a.aspen");
  const std::size_t half = file_size(folder / "a.aspen") / 2;
  folder.write("half.aspen", contents(folder / "a.aspen").substr(0, half));
  EXPECT_THAT(succeed(fmt::format("decode a.aspen --bytes {} -o a.pc2", half)).err, HasSubstr("partial"));
  succeed("decode half.aspen -o half.pc2");
  EXPECT_EQ(cache_error("a.pc2", "half.pc2"), 0);
  EXPECT_EQ(info("half.aspen")["complete"], false);
}

TEST_F(Cli, BadInputGetsOneLineAndLeavesTheOutputAlone) {
  succeed("encode tree.obj --wind 8 --seconds 2 -o good.aspen");
  std::string bytes = contents(folder / "good.aspen");
  folder.write("stub.aspen", bytes.substr(0, 10));
  bytes[bytes.size() - 9] ^= 0x10;
  folder.write("corrupt.aspen", bytes);
  folder.write("text.aspen", std::string(2000, 'a'));
  folder.write("nan.obj", "v 0 0 0\nv 0 nan 1\nl 1 2\n");
  const std::string cache = contents(folder / "tree.pc2");
  folder.write("cut.pc2", cache.substr(0, 1000));
  folder.write("nan.pc2", cache.substr(0, cache.size() - 4) + "\xFF\xFF\xFF\x7F");
  folder.write("old.aspen", "old");
  for (const auto& [arguments, cause] : std::vector<std::pair<std::string, std::string>>{
           {"encode absent.mtg", "absent.mtg: cannot open"},
           {"encode 'a\033[2J.mtg'", "a \\[2J.mtg: cannot open"},
           {"encode nan.obj", "nan.obj, line 2: y is NaN"},
           {"encode tree.obj --motion cut.pc2", "cut.pc2.*cut off"},
           {"encode tree.obj --motion nan.pc2", "nan.pc2, frame 40.*NaN"},
           {"encode sheet.obj --motion tree.pc2", "7 points.*5 vertices"},
           {"encode sheet.obj --wind 8", "sheet.obj: wind sways only plants"},
           {"encode sheet.obj --leaves none", "holds a mesh"},
           {"encode tree.obj --wind 8 --fixed pot", "for a mesh's parts"},
           {"encode tree.obj --motion tree.pc2 --height 5", "--units"},
           {"encode tree.obj --motion tree.pc2 --tolerance 1e-12", "tolerance"},
           {"encode tree.obj --shape-tolerance 1e-12", "tolerance"},
           {"decode stub.aspen", "stub.aspen.*cut off"},
           {"decode corrupt.aspen", "corrupt.aspen.*(damaged|corrupt)"},
           {"decode text.aspen", "text.aspen.*not an Aspen"}}) {
    const Outcome outcome = run(arguments + " -o old.aspen");
    EXPECT_EQ(outcome.status, 1) << arguments;
    EXPECT_THAT(outcome.err, ContainsRegex(cause));
    EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1) << outcome.err;
    EXPECT_EQ(contents(folder / "old.aspen"), "old") << arguments;
  }
}

TEST_F(Cli, RigsAMeshInTheWindAndGivesBackItsMotionAndItsSkeleton) {
  const ModelledTree made(1);
  folder.write("mesh.obj", obj_text(made.model.mesh));
  const std::string flags = " mesh.obj --wind 8 --seconds 2 --height 4m --tolerance 1mm";
  EXPECT_THAT(succeed("encode" + flags + " -o a.aspen").err,
              ContainsRegex("33 branches, 96 leaf cards.*4 m tall.* y up"));
  const nlohmann::json about = info("a.aspen");
  EXPECT_NEAR(about["height"], 4, 1e-3);
  EXPECT_GT(about["joints"], 10);
  succeed("sway" + flags + " -o true.pc2");
  succeed("decode a.aspen -o back.pc2");
  EXPECT_LE(cache_error("true.pc2", "back.pc2"), 0.001);
  // A stream that is coded again keeps its anatomy.
  succeed("encode a.aspen --tolerance 3mm -o b.aspen");
  succeed("decode b.aspen --skeleton -o lines.obj");
  EXPECT_EQ(mesh("lines.obj").lines.sizes.size(), made.branch_count);

  succeed("encode mesh.obj --wind 2,8 --seconds 1 --max-bytes 9000 -o winds.aspen");
  EXPECT_EQ(info("winds.aspen")["clips"][1]["name"], "8");
  succeed("encode mesh.obj --wind 8 --seconds 1 --format-version 1 -o baked.aspen");
  EXPECT_EQ(info("baked.aspen")["joints"], 0);
}

TEST_F(Cli, HeightAndStiffnessApplyToAnyPlant) {
  folder.write("mesh.obj", obj_text(ModelledTree(1).model.mesh));
  for (const std::string name : {"tree.obj", "mesh.obj"}) {
    succeed("encode " + name + " --height 6 -o still.aspen");
    EXPECT_NEAR(info("still.aspen")["height"], 6, 1e-3) << name;
    const auto travel = [&](const std::string& flags) {
      succeed("sway " + name + " --wind 0 --seconds 2 -o calm.pc2");
      succeed(fmt::format("sway {} --wind 5 --seconds 2 --turbulence 0 -o wind.pc2{}", name, flags));
      return cache_error("calm.pc2", "wind.pc2");
    };
    EXPECT_NEAR(travel(" --stiffness 2") / travel(""), 0.5, 0.08) << name;
  }
}

TEST_F(Cli, AFullDiskOrAKillInMidWriteLeavesTheOldFileAndNoOther) {
  succeed("encode tree.obj --wind 8 -o tree.aspen");
  folder.write("old.pc2", "precious");
  const auto file_count = [&] {
    return std::distance(std::filesystem::directory_iterator(folder.path()), {});
  };
  const auto before = file_count();
  // Past this limit a write fails as on a full disk, or, if the signal is not ignored, kills the program.
  const Outcome full = run("decode tree.aspen -o old.pc2", "ulimit -f 4 && trap '' XFSZ");
  EXPECT_EQ(full.status, 1);
  EXPECT_THAT(full.err, HasSubstr("old.pc2: cannot write it"));
  EXPECT_EQ(run("decode tree.aspen -o old.pc2", "ulimit -f 4 && ulimit -c 0").status, -1);
  EXPECT_EQ(contents(folder / "old.pc2"), "precious");
  EXPECT_EQ(file_count(), before);
}

TEST_F(Cli, WrongUsageEndsWithStatusTwo) {
  for (const char* arguments :
       {"", "prune", "encode tree.obj", "encode tree.obj -o a.zip",
        "encode tree.obj -o a.aspen --tolerance 2kg", "encode tree.obj -o a.aspen --loop",
        "encode tree.obj -o a.aspen --wind 8 --motion tree.pc2", "sway tree.obj -o a.pc2",
        "sway tree.obj --wind nan -o a.pc2", "decode a.aspen --skeleton -o a.pc2"}) {
    const Outcome outcome = run(arguments);
    EXPECT_EQ(outcome.status, 2) << arguments;
    EXPECT_THAT(outcome.err, HasSubstr("--help")) << arguments;
  }
}

TEST_F(Cli, LinkTestWritesAPageAndFiguresForEachScheme) {
  succeed("encode tree.obj --motion tree.pc2 -o a.aspen");
  const auto figures =
      nlohmann::json::parse(succeed("link-test a.aspen --loss 0 --rtt 400 --seeds 2 --json -o a.html").out);
  for (const char* scheme : {"Ordered", "Naive", "FIFO", "Greedy"}) {
    // A round trip for the cookie, and one for the data.
    EXPECT_NEAR(figures["schemes"][scheme]["first_motion"][1].get<double>(), 0.85, 0.05) << scheme;
    EXPECT_THAT(contents(folder / "a.html"), HasSubstr(scheme));
  }
  EXPECT_THAT(run("link-test tree.obj").err, HasSubstr("aspen encode"));
}

TEST_F(Cli, DatagramsGiveTheFileAndASignalStopsTheServer) {
  succeed("encode tree.obj --motion tree.pc2 -o a.aspen");
  folder.write("session.sh", fmt::format(R"(mkfifo address
'{0}' serve a.aspen --udp --port 0 >address & server=$!
read url <address
'{0}' decode "udp${{url#http}}a.aspen" -o b.aspen
kill -TERM $server
wait $server)",
                                         ASPEN_PROGRAM));
  EXPECT_EQ(std::system(fmt::format("cd '{}' && sh session.sh 2>err.txt", folder.path().string()).c_str()),
            0);
  EXPECT_EQ(contents(folder / "b.aspen"), contents(folder / "a.aspen")) << contents(folder / "err.txt");
}

TEST_F(Cli, EveryHelpHasAnExample) {
  for (const std::string command : {"", "encode", "decode", "info", "sway", "grow", "serve", "link-test"}) {
    EXPECT_THAT(succeed(command + " --help").out, ContainsRegex("Examples?:\n  aspen " + command));
  }
}

TEST_F(SharedData, RealCachesRoundTripWithinTheirTolerance) {
  Workshop shop;
  for (const auto& [shape, cache] :
       {std::pair("tablecloth.obj", "tablecloth.mdd"), std::pair("sapling.obj", "sapling.pc2")}) {
    const std::filesystem::path motion = shared_data("motion");
    shop.succeed(fmt::format("encode '{}' --motion '{}' --tolerance 2mm -o a.aspen",
                             (motion / shape).string(), (motion / cache).string()));
    shop.succeed("decode a.aspen -o a.pc2");
    EXPECT_LE(shop.cache_error((motion / cache).string(), "a.pc2"), 0.002) << shape;
  }
}

TEST_F(Cli, EachWindIsAClipThatDecodesAsThatWindAlone) {
  const std::string flags = " --seconds 1 --tolerance 1mm ";
  succeed("encode tree.obj --wind 2,8,16" + flags + "-o winds.aspen");
  const nlohmann::json about = info("winds.aspen");
  EXPECT_EQ(about["version"], 2);
  ASSERT_EQ(about["clips"].size(), 3U);
  EXPECT_EQ(about["clips"][2]["name"], "16");
  succeed("decode winds.aspen --clip 8 -o clip.pc2");
  succeed("sway tree.obj --wind 8" + flags + "-o alone.pc2");
  EXPECT_LE(cache_error("clip.pc2", "alone.pc2"), 0.001);
  EXPECT_THAT(succeed("decode winds.aspen -o first.pc2").err, HasSubstr("--clip picks"));
  EXPECT_GT(cache_error("first.pc2", "alone.pc2"), 0.001);
  EXPECT_THAT(run("decode winds.aspen --clip 9 -o clip.pc2").err,
              HasSubstr("its clips are 1 '2', 2 '8', 3 '16'"));
  EXPECT_THAT(run("encode tree.obj --wind 2,8 --format-version 1 -o old.aspen").err,
              HasSubstr("holds one clip"));
  EXPECT_EQ(run("sway tree.obj --wind 2,8 -o both.pc2").status, 2);
  succeed("encode tree.obj --wind 8 --seconds 1 --format-version 1 -o old.aspen");
  EXPECT_EQ(info("old.aspen")["version"], 1);
}

}  // namespace
}  // namespace aspen
