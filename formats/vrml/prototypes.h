#pragma once

#include <map>
#include <string>
#include <string_view>

#include "formats/vrml/scene.h"

namespace aspen {

/// The sources in decoders/, by file name.
std::map<std::string_view, std::string_view> vrml_decoders();

namespace vrml {

/// The four types that have a coded form.
inline constexpr std::pair<Kind, std::string_view> coded_types[]{
    {Kind::face_set, "CodedIndexedFaceSet"},
    {Kind::position_interpolator, "CodedPositionInterpolator"},
    {Kind::orientation_interpolator, "CodedOrientationInterpolator"},
    {Kind::coordinate_interpolator, "CodedCoordinateInterpolator"}};

/// What a scene gets if its X3D profile has no scripts.
inline constexpr std::string_view scripting_component = "\nCOMPONENT Scripting:1 # for the coded nodes\n";

/// The PROTO of the coded form of `kind`, with its decoder as a short script.
std::string prototype_of(Kind kind, bool is_x3d);

}  // namespace vrml
}  // namespace aspen
