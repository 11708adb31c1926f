#include <gmock/gmock.h>
#include <sys/wait.h>

#include <nlohmann/json.hpp>

#include "tests/animation/kit/random_inputs.h"
#include "tests/animation/kit/streams.h"
#include "tests/formats/scratch_folder.h"
#include "tools/charts/chart.h"
#include "tools/charts/markup.h"
#include "tools/compare/figures.h"
#include "tools/compare/html_report.h"

namespace aspen::comparison {
namespace {

using namespace charts;

using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

constexpr double tolerance = 0.002;

Comparison compared(Source source, const Recording& motion) {
  source.motion = replay(motion);
  Notes notes;
  return compare(std::move(source), {}, {.motion_tolerance = tolerance, .effort = 1, .threads = 1}, {},
                 notes);
}

Recording decoded(const Trial& trial, std::size_t bytes) {
  Decoder decoder(family_of(trial.method));
  EXPECT_TRUE(decoder.feed(std::span(trial.bytes).first(bytes)));
  return frames_of(decoder);
}

std::size_t occurrences(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (std::size_t at = 0; (at = text.find(part, at)) != std::string::npos; ++at) ++count;
  return count;
}

TEST(Comparison, KeepsEveryMethodWithinTheBoundOnAnyMotion) {
  for (unsigned seed = 0; seed < 8; ++seed) {
    SCOPED_TRACE(seed);
    const Skeleton plant = random_skeleton(seed, 3);
    const Mesh mesh = random_mesh(seed, 9);
    const bool is_plant = seed % 3 == 0;
    const Recording motion =
        random_motion(seed, is_plant ? vertices_of(plant) : mesh.vertices,
                      std::array{1, 2, 7, 40, 170, 33, 19, 3}[seed], Motion(seed % motion_count));
    const Comparison result = compared(is_plant ? Source{"", plant} : Source{"", mesh}, motion);
    ASSERT_EQ(result.filters.size(), 9);
    ASSERT_EQ(result.rates.size(), 15);
    for (const auto* trials : {&result.filters, &result.rates}) {
      for (const Trial& trial : *trials) {
        const Recording frames = decoded(trial, trial.bytes.size());
        EXPECT_LE(largest_distance(frames.points, motion.points), trial.tolerance);
        EXPECT_NEAR(trial.errors.largest, largest_distance(frames.points, motion.points), 1e-9);
        EXPECT_NEAR(trial.errors.rms, rms_distance(frames.points, motion.points), 1e-9);
      }
    }
    for (const Arrival& arrival : result.arrivals)
      EXPECT_LE(arrival.first_second_within, arrival.first_second_final);
    EXPECT_THAT(to_html(result), Not(ContainsRegex("[^a-z](nan|inf)[^a-z]")));
  }
}

TEST(Comparison, SetsAspensOwnFileAgainstTheBestOfEachBaseline) {
  const Mesh mesh = random_mesh(1, 12);
  const Recording motion = random_motion(1, mesh.vertices, 50, Motion::smooth);
  const Comparison result = compared({"", mesh}, motion);
  EXPECT_EQ(result.finalists[0].bytes,
            encode_mesh(mesh, replay(motion).get(), {.motion_tolerance = tolerance, .effort = 1}).bytes);
  for (const Trial& trial : std::span(result.filters).subspan(prefilters.size()))
    EXPECT_LE(result.finalists[static_cast<std::size_t>(trial.method.basis)].bytes.size(),
              trial.bytes.size());
  EXPECT_FALSE(Decoder().feed(result.finalists[1].bytes));
}

TEST(Comparison, LeavesOutATolerancePastThePrecisionOfFloatsWithANote) {
  // So far out, the encoder goes down to about 2 mm.
  const Mesh mesh = random_mesh(4, 6, {2000, 0, 0});
  const Recording motion = random_motion(4, mesh.vertices, 10, Motion::smooth);
  Notes notes;
  const Comparison result = compare({"", mesh, replay(motion)}, {},
                                    {.shape_tolerance = 0.01, .motion_tolerance = 0.003}, {}, notes);
  EXPECT_EQ(result.rates.size(), 12);
  EXPECT_THAT(notes, testing::AllOf(testing::SizeIs(3), testing::Each(HasSubstr("left out at 1.5 mm"))));
  EXPECT_THAT(to_html(result), Not(HasSubstr("<th>1.5 mm")));
}

TEST(Comparison, FindsThePrefixThatIsAsGoodAsEachCoarserFile) {
  const Mesh mesh = random_mesh(1, 12);
  const Recording motion = random_motion(1, mesh.vertices, 90, Motion::noisy);
  const Comparison result = compared({"", mesh}, motion);
  ASSERT_EQ(result.costs.size(), 9);
  for (const auto& [coarse, prefix_bytes] : result.costs) {
    const Trial& fine = result.finalists[static_cast<std::size_t>(coarse.method.basis)];
    const auto error = [&](std::size_t bytes) {
      return rms_distance(decoded(fine, bytes).points, motion.points);
    };
    EXPECT_LE(error(prefix_bytes), coarse.errors.rms);
    EXPECT_GT(error(prefix_bytes - 1), coarse.errors.rms);
  }
  EXPECT_THAT(to_json(result), HasSubstr("\"prefix_bytes\""));
}

TEST(Arrival, FindsTheByteAtWhichTheFirstSecondComesWithinTheBound) {
  const Mesh mesh = random_mesh(2, 40);
  const Recording motion = random_motion(2, mesh.vertices, 150, Motion::noisy);
  Specimen specimen({"", mesh, replay(motion)}, {}, {.motion_tolerance = tolerance, .effort = 1}, {});
  const Trial trial = specimen.run({}, Order::depth_first, 1, {});
  const Arrival arrival = study_arrival(trial, motion, std::array<std::size_t, 2>{0, SIZE_MAX});

  const auto first_second_error = [&](std::size_t bytes) {
    const std::size_t count = 30 * mesh.vertices.size();
    return largest_distance(std::span<const Point>(decoded(trial, bytes).points).first(count),
                            std::span(motion.points).first(count));
  };
  EXPECT_LE(first_second_error(arrival.first_second_within), tolerance);
  EXPECT_GT(first_second_error(arrival.first_second_within - 1), tolerance);
  EXPECT_LE(first_second_error(arrival.first_second_final), tolerance);
  EXPECT_LT(arrival.first_second_final, trial.bytes.size());
  EXPECT_GT(arrival.prefixes[0].frames.back().largest, 100 * tolerance);
  EXPECT_LE(arrival.prefixes[1].frames.back().largest, tolerance);

  const Trial fourier = specimen.run({Basis::dct}, Order::depth_first, 1, {});
  EXPECT_EQ(study_arrival(fourier, motion, {}).first_second_final, fourier.bytes.size());
}

TEST(Report, EscapesTheNameFetchesNothingAndDrawsEachRemnant) {
  const Mesh mesh = random_mesh(3, 8);
  const Comparison result =
      compared({"some/<script>&\"\xff.obj", mesh}, random_motion(3, mesh.vertices, 20, Motion::smooth));
  const std::string html = to_html(result);
  EXPECT_THAT(html, HasSubstr("<h1>&#60;script&#62;&#38;&#34;"));
  for (const char* banned : {"<script", "http", "src=", "url(", "@import"})
    EXPECT_EQ(occurrences(html, banned), 0);
  EXPECT_EQ(occurrences(html, "class=\"pose\""), 2 * 4);
  EXPECT_EQ(nlohmann::json::parse(to_json(result))["input"], "<script>&\"\uFFFD.obj");

  const std::string csv = to_csv(result);
  EXPECT_EQ(occurrences(csv, ","), 14 * occurrences(csv, "\n"));
  EXPECT_EQ(occurrences(csv, "\nprefixes,"), 3 * 3 * 3 * 20);
}

TEST(Report, SpacesPowersOfTenEvenlyAndGroupsThousands) {
  const std::string svg = draw({{"x"}, {"y", true}, {{"", {{0, 1}, {1, 10}, {2, 100}}}}});
  std::array<double, 3> y{};
  std::istringstream points(svg.substr(svg.find("points=")));
  for (double& value : y) points.ignore(99, ',') >> value;
  EXPECT_GT(y[0] - y[1], 100);
  EXPECT_NEAR(y[0] - y[1], y[1] - y[2], 0.2);
  EXPECT_EQ(grouped(12'003'040), "12,003,040");
}

class CompareCommand : public testing::Test {
 protected:
  CompareCommand() {
    folder_.write("tree.obj", "v 0 0 0\nv 0.05 0 1\nv 0 0.1 2\nv 0.8 0 1.9\nl 1 2 3\nl 2 4\n");
  }

  int run(const std::string& arguments) {
    const std::string place = "cd '" + folder_.path().string() + "' && '" ASPEN_PROGRAM "' ";
    const int status = std::system((place + arguments + " >out 2>err").c_str());
    return WEXITSTATUS(status);
  }

  ScratchFolder folder_;
};

TEST_F(CompareCommand, WritesAReportAndTheFiguresOfTheFileThatEncodeWrites) {
  for (const std::string flags : {" --tolerance 1mm --order coarse-first", " --max-bytes 700"}) {
    const std::string input = "tree.obj --wind 8 --seconds 2" + flags;
    ASSERT_EQ(run("encode -o tree.aspen " + input), 0) << contents(folder_ / "err");
    ASSERT_EQ(run("compare -o tree.html --json " + input), 0) << contents(folder_ / "err");
    const nlohmann::json json = nlohmann::json::parse(contents(folder_ / "out"));
    EXPECT_EQ(json["summary"][0]["bytes"], file_size(folder_ / "tree.aspen"));
    EXPECT_EQ(json["prefixes"][0]["rms_error"].size(), json["frames"]);
    EXPECT_THAT(contents(folder_ / "tree.html"), testing::EndsWith("</html>\n"));
  }
}

TEST_F(CompareCommand, RefusesAStillShapeAndWrongUsageWithoutTouchingAReport) {
  folder_.write("old.html", "old");
  EXPECT_EQ(run("compare tree.obj -o old.html"), 1);
  EXPECT_THAT(contents(folder_ / "err"), HasSubstr("--motion or --wind"));
  EXPECT_EQ(contents(folder_ / "old.html"), "old");
  EXPECT_EQ(run("compare tree.obj --wind 8"), 2);
  EXPECT_EQ(run("compare tree.obj --wind 8 -o tree.obj"), 2);
  EXPECT_EQ(run("compare tree.obj --wind 8 --json --csv"), 2);
}

}  // namespace
}  // namespace aspen::comparison
