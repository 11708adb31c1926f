#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "aspen/types.h"
#include "formats/io/text_file.h"

namespace aspen {

/// One component of a multiscale tree graph, in the file's own units.
struct MtgEntity {
  /// The entity before this one in its name, which is an earlier one, or -1.
  std::int32_t previous = -1;
  /// To that entity: '/' is a component of it, '<' succeeds it, '+' is borne by it.
  char relation = '/';
  int scale = 0;
  std::optional<Vec3> position;
  double thickness = 0;  ///< Zero where it is not given.
};

struct MtgEntities {
  std::vector<MtgEntity> entities;
  /// Thicknesses come from a column of radii, and not of diameters.
  bool holds_radii = false;
};

/// Reads the syntax of an MTG file in FORM-A, with the features that bear on geometry.
MtgEntities read_mtg_entities(TextFile& file);

}  // namespace aspen
