#pragma once

#include <limits>
#include <string>
#include <vector>

namespace aspen::charts {

struct Scale {
  std::string label;
  bool is_logarithmic = false;
  /// Values to show even if no curve reaches them.
  double low = std::numeric_limits<double>::infinity(), high = -std::numeric_limits<double>::infinity();

  /// Ignores a value that the scale has no place for.
  void include(double value);
};

struct Curve {
  struct Sample {
    double x = 0, y = 0;
  };

  std::string classes;  ///< Of the style sheet.
  std::vector<Sample> samples;
  bool has_dots = false;
};

struct Chart {
  Scale x, y;
  std::vector<Curve> curves;
  /// Where to mark the tolerance on the y axis, or 0.
  double tolerance = 0;
  double width = 520, height = 300;
};

/// An inline SVG. On a logarithmic scale, zero lies on the axis.
std::string draw(Chart chart);

}  // namespace aspen::charts
