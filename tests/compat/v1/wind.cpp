// As docs/wind.md has it: a measured wind sways a pole. Usage: wind SCRATCH.csv

#include <fstream>

#include "check.h"
#include "formats/wind_reader.h"
#include "sway/sway.h"

int main(int /*count*/, char** words) {
  std::ofstream table(words[1]);
  table << "time,u,v,w\n";
  for (int i = 0; i <= 100; ++i) table << i / 10.0 << ',' << 8 + i % 5 - 2 << ",0,0\n";
  table.close();
  aspen::Notes notes;
  aspen::SwayOptions options{.seconds = 2};
  options.record = std::make_shared<aspen::WindRecord>(aspen::read_wind(words[1], {.seconds = 5}, notes));
  check(std::abs(options.record->mean_speed() - 8) < 0.2, "the mean wind is 8 m/s");

  const aspen::Skeleton pole{{{.points = {{0, 0, 0}, {0, 0, 2}, {0, 0, 4}}, .radii = {0.03, 0.02, 0.005}}}};
  std::vector<aspen::Point> pose;
  const aspen::Animator watch = [&](const aspen::Plant& plant) {
    pose.resize(plant.track_count);
    aspen::sway(plant, options)->read_frame(pose);
    return aspen::swaying(options)(plant);
  };
  const aspen::Encoded encoded = aspen::encode_plant(pole, watch, {});
  check(pose.back().x > 0.005, "the tip leans with the wind");
  check(encoded.header.frame_count == 60 && encoded.motion_error <= encoded.header.motion_tolerance,
        "it is coded");
}
