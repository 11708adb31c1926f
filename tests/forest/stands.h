#pragma once

#include <fmt/format.h>

#include <random>
#include <string>

#include "forest/build/stand.h"

namespace aspen::forest {

inline PlantList list_from(const std::string& text, Notes& notes, const ListOptions& options = {}) {
  TextFile file("list.txt", text);
  return read_plant_list(file, options, notes);
}

/// Models that take little time to make.
inline StandOptions quick_options(std::size_t representatives) {
  StandOptions options{.instancing = {representatives}, .branches = 60};
  options.wind.seconds = 3;
  options.encode.effort = 1;
  return options;
}

inline Stand stand_from(const std::string& text, const StandOptions& options, const SpeciesMap& map = {}) {
  Notes notes;
  return make_stand(list_from(text, notes), map, options, notes);
}

/// An inventory of oaks and hazels, one to 8 m², on a slope that is so many metres square.
inline std::string inventory(double side) {
  std::mt19937 random(1);
  const auto any = [&] { return 0x1p-32 * random(); };
  std::string text = "x,y,z,species,dbh_cm\n";
  for (int i = 0; i < side * side / 8; ++i) {
    const double x = side * any(), y = side * any();
    text += fmt::format("{:.3f},{:.3f},{:.3f},{},{:.1f}\n", 1000 + x, 2000 + y, 0.02 * x,
                        i % 4 == 0 ? "Quercus" : "Corylus", (i % 4 == 0 ? 10 : 1) * (1 + 3 * any()));
  }
  return text;
}

}  // namespace aspen::forest
