#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace aspen {

/// The metres in a unit: m, dm, cm, mm, um, km, in or ft, in any letter case, or spelled out.
std::optional<double> parse_unit(std::string_view name);

/// The metres in a finite length such as `2mm` or `0.5 cm`. A bare number is in metres.
std::optional<double> parse_length(std::string_view text);

/// The name of a unit of so many metres: `cm`, or `units of 0.1 mm`.
std::string format_unit(double metres);

/// Metres, centimetres or millimetres: whichever makes the likeliest plant of this size, whose tips have
/// this diameter. Both are in the unknown unit, and the diameter is zero where it was not measured.
double infer_plant_unit(double extent, double tip_diameter);

/// The coordinates' `unit`, unless a trunk of this radius would then be a thread in a plant of `size` metres,
/// and a larger unit makes it a trunk.
double infer_radius_unit(double radius, double unit, double size);

}  // namespace aspen
