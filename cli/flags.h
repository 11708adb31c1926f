#pragma once

#include <optional>

#include "animation/encoder.h"
#include "cli/command.h"
#include "formats/export.h"
#include "formats/read_options.h"
#include "sway/sway.h"

// The groups of flags that several subcommands share.

namespace aspen {

struct WindFlags {
  std::optional<double> speed;  ///< Without one there is no wind.
  std::optional<double> fps;    ///< It also serves a cache that states no rate.
  SwayOptions rest;

  /// Empty without a speed.
  [[nodiscard]] Animator animator() const;
};

/// --units, --diameter-units, --up, --columns and --tree.
void add_read_flags(Command& command, ReadOptions& options);

/// --wind, --seconds, --fps, --seed, --loop, --direction and --turbulence. Returns --wind.
Argument add_wind_flags(Command& command, WindFlags& flags);

/// --shape-tolerance, --tolerance, --effort, --order and --threads.
void add_encode_flags(Command& command, EncodeOptions& options);

/// --skeleton, --tubes and --tracks.
void add_style_flags(Command& command, PlantStyle& style);

}  // namespace aspen
