#include "plants/sway/wind.h"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <random>

#include "aspen/authoring/files.h"
#include "tests/complaint.h"
#include "tests/formats/scratch_folder.h"
#include "tests/shared_data.h"

namespace aspen {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

class WindLog : public testing::Test {
 protected:
  WindRecord wind(const std::string& text, double seconds = 2) {
    return read(folder.write("wind.dat", text), seconds);
  }

  WindRecord read(const std::filesystem::path& path, double seconds = 2) {
    notes.clear();
    span.seconds = seconds;
    return read_wind(path, span, notes);
  }

  static std::vector<double> along_x(const WindRecord& record) {
    std::vector<double> speeds;
    for (const Vec3 velocity : record.velocities) speeds.push_back(std::round(velocity.x * 100) / 100);
    return speeds;
  }

  ScratchFolder folder;
  WindSpan span;
  Notes notes;
};

TEST_F(WindLog, IsEvenlySpacedAcrossFailedSamplesAndMidnight) {
  const std::string toa5 =
      "\"TOA5\",\"7\"\n\"TIMESTAMP\",\"Ux\",\"Uy\",\"Uz\"\n\"TS\",\"m/s\",\"cm/s\",\"m/"
      "s\"\n\"\",\"Smp\",\"Smp\",\"Smp\"\n"
      "\"2020-12-31 23:59:59\",1,100,0\n\"2020-12-31 23:59:59.5\",2,100,0\n\"2021-01-01 "
      "00:00:00\",\"NAN\",100,0\n"
      "\"2021-01-01 00:00:00.5\",4,100,0\n\"2021-01-01 00:00:01\",4,100,0\n";
  const WindRecord record = wind(toa5);
  EXPECT_EQ(record.rate, 2);
  EXPECT_THAT(record.velocities, ElementsAre(Vec3{1, 1, 0}, Vec3{2, 1, 0}, Vec3{3, 1, 0}, Vec3{4, 1, 0}));
  EXPECT_THAT(notes, ElementsAre(HasSubstr("bridged 1")));
  EXPECT_LT(distance(wind("time;speed (km/h);direction\n0;36;270\n1;36;270\n").mean(), {10, 0, 0}), 1e-9);
  EXPECT_THAT(complaint_of([&] { wind(toa5, 9); }), HasSubstr("it holds 2.5 s"));
  EXPECT_THAT(complaint_of([&] { wind("u,v,w,T\n1,0,0,20\n1,0,0,21\n"); }), HasSubstr("--wind-rate"));
  EXPECT_THAT(complaint_of([&] { wind("time,u,v\n0,1,0\n0,1,0\n"); }), HasSubstr("line 3: its time"));
  EXPECT_THAT(complaint_of([&] { wind("time,u,v\n0,1,0\n1,1,0\n9,1,0\n", 5); }), HasSubstr("line 4: 8 s"));
}

TEST(RecordedWind, AGustReachesTheLeeLaterAndALoopRepeats) {
  WindRecord ramp{.rate = 1};
  for (int second = 0; second <= 10; ++second) ramp.velocities.push_back({1.0 * second, 0, 0});
  const std::array places{Vec3{-5, 0, 0}, Vec3{5, 0, 10}};
  Wind wind({.speed = 5, .record = std::make_shared<WindRecord>(ramp)}, places);
  wind.set_time(4);
  EXPECT_NEAR(wind.velocity({0, 0, 10}).x, 4, 0.05);
  EXPECT_NEAR(wind.velocity({5, 0, 10}).x, 3, 0.05);
  EXPECT_LT(wind.velocity({0, 0, 1}).x, 3);
  EXPECT_NEAR(ramp.at(8 - 1e-6, 8).x, ramp.at(0, 8).x, 1e-4);
}

TEST_F(WindLog, HasItsKnownWindInEachCase) {
  EXPECT_THAT(complaint_of([&] { read(test_case("plants/wind_minutes.csv")); }),
              HasSubstr("a row every 60 s is too coarse"));
  for (const char* name : {"wind_empty_w.csv", "wind_tagged.csv"})
    EXPECT_THAT(read(test_case("plants") / name).velocities, ElementsAre(Vec3{5, 1, 0}, Vec3{6, 1, 0}))
        << name;
  EXPECT_THAT(read(test_case("plants/wind_speed_only.csv")).velocities,
              ElementsAre(Vec3{5, 0, 0}, Vec3{6, 0, 0}));
  EXPECT_THAT(notes, Contains(HasSubstr("blows toward --direction")));
  const WindRecord coarse = read(test_case("plants/wind_3s.csv"), 6);
  EXPECT_THAT(notes, Contains(HasSubstr("a row every 3 s, so the gusts between its rows are made up")));
  EXPECT_LT(distance(coarse.at(0), {4, 0, 0}) + distance(coarse.at(3), {5, 0, 0}), 1e-6);
}

TEST_F(WindLog, TakesEveryUsualWayOfWritingATime) {
  // Each is three rows, half a second or a second apart, across a midnight or a minute.
  using Times = std::array<const char*, 3>;
  for (const auto& [heading, rate, times] : std::vector<std::tuple<const char*, double, Times>>{
           {"time", 2, {"2024-02-29T23:59:59.500Z", "2024-03-01T00:00:00.000Z", "2024-03-01T00:00:00.500Z"}},
           {"time",
            1,
            {"2024-03-31T01:59:59+01:00", "2024-03-31T03:00:00+02:00", "2024-03-31T03:00:01+02:00"}},
           {"time", 1, {"2/29/2024 11:59:59 PM", "3/1/2024 12:00:00 AM", "3/1/2024 12:00:01 AM"}},
           {"time", 1, {"11:59:59 a.m.", "12:00:00 p.m.", "12:00:01 p.m."}},
           {"time", 2, {"29.02.2024 23:59:59,5", "01.03.2024 00:00:00,0", "01.03.2024 00:00:00,5"}},
           {"time", 2, {"12:00:59:500", "12:01:00:000", "12:01:00:500"}},
           {"time", 1, {"2024-02-29 23:59:59", "2024-02-29 24:00:00", "2024-03-01 00:00:01"}},
           {"time", 1, {"Thu Feb 29 23:59:59 2024", "Fri Mar 1 00:00:00 2024", "Fri Mar 1 00:00:01 2024"}},
           {"time", 1, {"29/Feb/2024:23:59:59", "01/Mar/2024:00:00:00", "01/Mar/2024:00:00:01"}},
           {"time", 1, {"1.3.2024 12.00.59", "1.3.2024 12.01.00", "1.3.2024 12.01.01"}},
           {"time", 1, {"20240229T235959Z", "20240301T000000Z", "20240301T000001Z"}},
           {"TIMESTAMP_START", 1, {"20240229235959", "20240301000000", "20240301000001"}},
           {"time", 2, {"20240301120059500", "20240301120100000", "20240301120100500"}},
           {"time", 2, {"59:59.5", "00:00.0", "00:00.5"}},
           {"elapsed", 1, {"00:00", "00:01", "00:02"}},
           {"time (hhmmss)", 1, {"125959", "130000", "130001"}},
           {"epoch", 2, {"1709294459.5", "1709294460", "1709294460.5"}},
           {"timestamp", 2, {"1709294459500", "1709294460000", "1709294460500"}},
           {"timestamp", 2, {"1709294459500000000", "1709294460000000000", "1709294460500000000"}},
           {"time_ms", 2, {"0", "500", "1000"}},
           {"millis", 1, {"0", "1000", "2000"}},
           {"Time [min]", 1, {"0", "0.01666667", "0.03333333"}},
           {"datetime", 1, {"45352.5", "45352.50001157", "45352.50002315"}}}) {
    SCOPED_TRACE(times[0]);
    const WindRecord record = wind(
        fmt::format("{};u;v\n{};1;0\n{};2;0\n{};3;0\n", heading, times[0], times[1], times[2]), 2.9 / rate);
    EXPECT_EQ(record.rate, rate);
    EXPECT_THAT(along_x(record), ElementsAre(1, 2, 3));
  }
  EXPECT_THAT(along_x(wind("Date,Time,u,v\n29/02/24,23:59:59,1,0\n01/03/24,00:00:00,2,0\n")),
              ElementsAre(1, 2));
  EXPECT_THAT(
      along_x(wind("year,month,day,hour,minute,second,u,v\n2024,2,29,23,59,59,1,0\n2024,3,1,0,0,0,2,0\n")),
      ElementsAre(1, 2));
  EXPECT_EQ(wind("time,msec,u,v\n12:00:00,0,1,0\n12:00:00,500,2,0\n", 1).rate, 2);
  EXPECT_THAT(along_x(wind("time,u,v\n12:00:02,3,0\n12:00:01,2,0\n12:00:00,1,0\n")), ElementsAre(1, 2));
}

TEST_F(WindLog, OfMinutesIsNeverPlayedAsSeconds) {
  for (const char* rows : {"12:00,4\n12:01,5\n12:02,4\n", "202403011259,4\n202403011300,5\n202403011301,4\n",
                           "1:00 PM,4\n1:01 PM,5\n1:02 PM,4\n", "2024-03-01 00:00,4\n2024-03-01 00:01,5\n",
                           "12h00,4\n12h01,5\n"})
    EXPECT_THAT(complaint_of([&] { wind(std::string("time,speed\n") + rows); }),
                HasSubstr("a row every 60 s"))
        << rows;
  EXPECT_THAT(complaint_of([&] {
                wind(
                    "#YY MM DD hh mm WDIR WSPD GST\n#yr mo dy hr mn degT m/s m/s\n2024 03 01 12 10 270 5.0 "
                    "7.0\n2024 03 01 12 00 260 4.0 6.0\n");
              }),
              HasSubstr("a row every 600 s"));
}

TEST_F(WindLog, SpreadsTheRowsThatShareATime) {
  // Four rows a second, stamped to the minute, from twenty seconds before one.
  std::string text = "time,u,v\n";
  for (int row = 160; row < 800; ++row)
    text += fmt::format("2024-03-01 12:{:02},{},0\n", row / 240, row / 100.0);
  span.start = 19.5;
  const WindRecord record = wind(text, 1);
  EXPECT_EQ(record.rate, 4);
  EXPECT_THAT(along_x(record), ElementsAre(2.38, 2.39, 2.4, 2.41));
}

TEST_F(WindLog, IsReadUnderItsLoggersOwnNames) {
  for (const char* text :
       {"\"TOA5\",\"mast\"\n\"TIMESTAMP\",\"RECORD\",\"WS_ms_Max\",\"WS_ms_Avg\",\"WindDir_SD1_WVT\","
        "\"WindDir_D1_WVT\"\n"
        "\"TS\",\"RN\",\"meters/second\",\"meters/"
        "second\",\"Deg\",\"Deg\"\n\"\",\"\",\"Max\",\"Avg\",\"WVc\",\"WVc\"\n"
        "\"2024-03-01 12:00:00\",1,15,10,20,270\n\"2024-03-01 12:00:01\",2,15,10,20,270\n",
        "time,Gust Speed,Wind Speed km/h,Wind Direction\n0,50,36,W\n1,50,36,West\n",
        "time,WS_mph_S_WVT,WD (rad)\n0,22.36936,4.712389\n1,22.36936,4.712389\n",
        "time,Ux_Avg,Uy_Avg,Uz_Avg,Ux_Std\n0,10,0,0,1\n1,10,0,0,1\n",
        "time,u_cms,v_cms\n0,1000,0\n1,1000,0\n", "time,u,v,speed,dir\n0,,,10,270\n1,,,10,270\n"})
    EXPECT_LT(distance(wind(text).mean(), {10, 0, 0}), 1e-4) << text;
  span.columns = {{"time", "1"}, {"speed", "b"}, {"direction", "none"}};
  EXPECT_EQ(wind("a,b,direction\n0,7,10\n1,7,10\n").mean(), (Vec3{7, 0, 0}));
}

TEST_F(WindLog, FailsASampleOnlyByTheBitsOfItsDiagnosticThatAreFaults) {
  const std::string rows = "\n0,1,0,4032\n1,2,0,4095\n2,50,0,8128\n3,4,0,0\n4,50,0,61503\n5,6,0,7\n";
  EXPECT_THAT(along_x(wind("time,Ux,Uy,diag_csat" + rows, 6)), ElementsAre(1, 2, 3, 4, 5, 6));
  EXPECT_THAT(along_x(wind("time,Ux,Uy,diag_sonic\n0,1,0,0\n1,50,0,4\n2,3,0,0\n", 3)), ElementsAre(1, 2, 3));
}

TEST_F(WindLog, GetsGustsThatCarryOnItsOwnSpectrum) {
  std::mt19937 random(1);
  std::normal_distribution<double> gust(8, 1);
  std::string text = "time,u,v\n";
  for (int row = 0; row <= 300; ++row) text += fmt::format("{},{},0\n", 4 * row, gust(random));
  const WindRecord record = wind(text, 1200);
  const auto squared_change = [&](double lag) {
    double sum = 0;
    for (int step = 0; step * lag < 1190; ++step)
      sum += std::pow(distance(record.at(step * lag), record.at((step + 1) * lag)), 2) * lag;
    return sum;
  };
  // Kolmogorov's two thirds. Straight lines between the rows would give 2.
  EXPECT_NEAR(std::log(squared_change(4) / squared_change(0.25)) / std::log(16), 2.0 / 3, 0.05);
  EXPECT_NEAR(record.mean().x, 8, 0.2);
}

}  // namespace
}  // namespace aspen
