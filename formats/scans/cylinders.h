#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/files.h"

namespace aspen {

/// Some five hundred times a detailed scan of a large tree.
inline constexpr std::size_t most_cylinders = 20'000'000;

/// A row of a scan, in the file's units.
struct Cylinder {
  std::optional<Vec3> start;  ///< A node has none, and starts where its parent ends.
  Vec3 end;
  double radius = 0;            ///< Zero where it is unknown.
  std::int32_t parent = -1;     ///< The index of a row, or -1 for a root.
  std::int32_t extension = -1;  ///< The row that is said to carry on its axis, or -1.
};

Vec3 start_of(const std::vector<Cylinder>& all, std::size_t row);

/// A plant as a quantitative structure model gives it: cylinders in any order, each naming its parent.
struct Scan {
  std::string name;
  std::vector<Cylinder> cylinders;
  /// How an error about a row starts: `oak.csv, line 41: cylinder 40`.
  std::function<std::string(std::size_t)> describe;
  std::optional<double> unit, radius_unit;  ///< In metres, where the file states them.
  std::size_t rescaled_axes = 0;
  /// Rows that are roots because the parent that they name is not in the file.
  std::vector<std::pair<std::size_t, std::string>> orphans;

  /// Gives the last cylinder the end that lies `size` from its start along `axis`. Throws Error.
  void aim_last(Vec3 axis, double size);
};

/// Joins the cylinders into one plant in metres, and notes in one line what that mended. Throws Error.
Skeleton plant_of(Scan scan, const ReadOptions& options, Notes& notes);

/// The index of the one to read among a file's `count` trees. Throws if `options` asks for another.
std::size_t choose_tree(std::size_t count, const ReadOptions& options, const std::string& name, Notes& notes);

}  // namespace aspen
