#include "formats/text/units.h"

#include "codec/encode/format_length.h"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <utility>

#include "formats/io/text_file.h"

namespace aspen {
namespace {

/// Each one's symbol, and then its other spellings.
constexpr std::array<std::pair<std::string_view, double>, 8> units{{
    {"m metre metres meter meters", 1},
    {"dm decimetres decimeters", 0.1},
    {"cm centimetre centimetres centimeter centimeters", 0.01},
    {"mm millimetre millimetres millimeter millimeters", 0.001},
    {"um", 1e-6},
    {"km kilometres kilometers", 1000},
    {"in inch inches", 0.0254},
    {"ft foot feet", 0.3048},
}};

/// The squared number of standard deviations from `typical`, for a log-normal spread by `factor`.
double surprise(double value, double typical, double factor) {
  return std::pow(std::log(value / typical) / std::log(factor), 2);
}

}  // namespace

std::optional<double> parse_unit(std::string_view name) {
  const std::string spelling = lower_case(name);
  for (const auto& [spellings, metres] : units) {
    if (is_among(spelling, spellings)) return metres;
  }
  return std::nullopt;
}

std::optional<double> parse_length(std::string_view text) {
  const std::size_t end = text.find_last_of("0123456789.") + 1;
  const std::string_view name = trimmed(text.substr(end));
  const std::optional<double> number = parse_number(trimmed(text.substr(0, end)));
  const std::optional<double> unit = name.empty() ? 1.0 : parse_unit(name);
  if (!number || !unit || !std::isfinite(*number * *unit)) return std::nullopt;
  return *number * *unit;
}

std::string format_unit(double metres) {
  for (const auto& [spellings, size] : units) {
    if (std::abs(metres / size - 1) < 1e-9) return std::string(split_words(spellings)[0]);
  }
  return "units of " + format_length(metres);
}

double infer_plant_unit(double extent, double tip_diameter) {
  // Digitized plants are a few metres tall and end in twigs of a few millimetres, which vary less.
  const auto oddness = [&](double unit) {
    return surprise(extent * unit, 4, 4) + (tip_diameter > 0 ? surprise(tip_diameter * unit, 0.005, 2.5) : 0);
  };
  // Metres are the commonest unit, so another must fit clearly better.
  double best = 1;
  double least = oddness(1) - 2;
  for (const double unit : {0.01, 0.001}) {
    if (oddness(unit) < least) least = oddness(best = unit);
  }
  return best;
}

double infer_radius_unit(double radius, double unit, double size) {
  // The slenderest trees and bamboos are some 600 times as tall as their trunks' radius.
  if (!(radius > 0 && radius * unit < size / 1500)) return unit;
  for (const double larger : {0.01, 1.0}) {
    if (larger > unit && radius * larger > size / 400 && radius * larger < size / 10) return larger;
  }
  return unit;
}

}  // namespace aspen
