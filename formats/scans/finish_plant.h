#pragma once

#include <string>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/files.h"
#include "formats/scans/loose_pieces.h"

namespace aspen {

/// In metres. The tallest living tree has 116.
inline constexpr double tallest_tree = 130;

/// The last step of every plant reader. It turns the file's units into metres, checks the plant's size,
/// supplies the radii and foliage that the file `name` lacks, and notes what was mended.
/// `unit` and `radius_unit` are the metres in one unit of the points and of the radii.
void finish_plant(Skeleton& skeleton, double unit, double radius_unit, const Mending& mending,
                  const std::string& name, Notes& notes);

}  // namespace aspen
