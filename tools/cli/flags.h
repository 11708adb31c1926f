#pragma once

#include <optional>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/files.h"
#include "aspen/authoring/trees.h"
#include "formats/text/columns.h"
#include "tools/cli/command.h"

// The groups of flags that several subcommands share.

namespace aspen {

struct WindFlags {
  std::vector<double> speeds;  ///< One for each clip. Without any, or a file, there is no wind.
  std::optional<double> fps;   ///< It also serves a cache that states no rate.
  std::filesystem::path file;
  WindSpan span;
  SwayOptions rest;  ///< It gets the record in `file` before the command runs.

  /// One for each clip, and so none without wind. Where there are several, each is named by its speed.
  [[nodiscard]] std::vector<SwayOptions> winds() const;
  /// For a command that takes one speed.
  void check_one_speed() const;
};

/// A flag that takes a unit of length.
void add_unit(Command& command, const std::string& name, const std::string& help,
              std::optional<double>& metres);

/// The sides of each `name=value` between commas. Throws a UsageError with what was `expected`.
ColumnChoices pairs_of(const std::string& given, const std::string& expected);

/// A kind of table that a command reads, and where its options go.
struct TableFlags {
  RoleNames roles;
  ColumnChoices* columns;
  std::string* sheet;
};

TableFlags table_flags(ReadOptions& options);
TableFlags table_flags(WindSpan& span);

/// --columns and --sheet. Each role goes to the table that has it.
void add_table_flags(Command& command, const std::string& example, const std::vector<TableFlags>& tables);

/// --units, --diameter-units, --up, --tree, --leaves, --clip and --merge-clips.
void add_read_flags(Command& command, ReadOptions& options);

/// --wind, --wind-file and the flags that shape them.
void add_wind_flags(Command& command, WindFlags& flags);

/// --height, --stiffness, --foliage, --wood and --fixed.
void add_plant_flags(Command& command, RiggingOptions& options);

/// --motion. It comes after the wind flags, which it excludes.
void add_cache_flag(Command& command, std::filesystem::path& cache);

/// --shape-tolerance, --tolerance, --effort, --order and --threads.
void add_encode_flags(Command& command, EncodeOptions& options);

/// --format-version, --keep-uvs and --keep-face-order.
void add_stream_flags(Command& command, EncodeOptions& options);

/// --skeleton, --tubes and --tracks.
void add_style_flags(Command& command, PlantStyle& style);

}  // namespace aspen
