#include "tools/charts/chart.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace aspen::charts {
namespace {

/// Room for the labels, in pixels.
constexpr double left = 58, right = 16, top = 8, bottom = 40;

/// A scale laid between two pixels.
class Ruler {
 public:
  Ruler(Scale scale, double margin, double from, double to)
      : is_logarithmic_(scale.is_logarithmic), from_(from), to_(to) {
    if (scale.low > scale.high) scale.include(1);
    low_ = warp(scale.low);
    high_ = warp(scale.high);
    const double room = high_ - low_ > 1e-9 ? margin * (high_ - low_) : 0.5;
    low_ -= room;
    high_ += room;
  }

  [[nodiscard]] double pixel(double value) const {
    return std::lerp(from_, to_, std::clamp((warp(value) - low_) / (high_ - low_), 0.0, 1.0));
  }

  /// A handful of round values.
  [[nodiscard]] std::vector<double> ticks() const {
    if (!is_logarithmic_) return even_ticks(low_, high_);
    const double decades = high_ - low_;
    if (decades < 0.9) return even_ticks(std::pow(10, low_), std::pow(10, high_));
    const int stride = static_cast<int>(decades / 7) + 1;
    std::vector<double> values;
    for (int power = static_cast<int>(std::floor(low_)); power <= high_; power += stride) {
      for (const double digit : {1, 2, 5}) {
        const double value = digit * std::pow(10, power);
        if ((digit == 1 || decades < 2.5) && warp(value) >= low_ && warp(value) <= high_)
          values.push_back(value);
      }
    }
    return values;
  }

 private:
  static std::vector<double> even_ticks(double low, double high) {
    const double least = (high - low) / 7, unit = std::pow(10, std::floor(std::log10(least)));
    const double step = unit * (least <= 2 * unit ? 2 : least <= 5 * unit ? 5 : 10);
    std::vector<double> values;
    for (auto i = std::llround(std::ceil(low / step)); i * step <= high; ++i) values.push_back(i * step);
    return values;
  }

  [[nodiscard]] double warp(double value) const { return is_logarithmic_ ? std::log10(value) : value; }

  bool is_logarithmic_;
  double from_, to_, low_ = 0, high_ = 1;
};

std::string text(double x, double y, std::string_view anchor, std::string_view content) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y, anchor, content);
}

std::string line(std::string_view classes, double x1, double y1, double x2, double y2) {
  return fmt::format(R"(<path class="{}" d="M{:.1f} {:.1f}L{:.1f} {:.1f}"/>)", classes, x1, y1, x2, y2);
}

std::string draw_curve(const Curve& curve, const Ruler& x, const Ruler& y) {
  std::string points, dots;
  for (const Curve::Sample sample : curve.samples) {
    points += fmt::format("{:.1f},{:.1f} ", x.pixel(sample.x), y.pixel(sample.y));
    if (!curve.has_dots && curve.samples.size() > 1) continue;
    dots += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="3"><title>{:g}, {:g}</title></circle>)",
                        x.pixel(sample.x), y.pixel(sample.y), sample.x, sample.y);
  }
  return fmt::format(R"(<g class="{}"><polyline points="{}"/>{}</g>)", curve.classes, points, dots);
}

}  // namespace

void Scale::include(double value) {
  if (is_logarithmic && value <= 0) return;
  low = std::min(low, value);
  high = std::max(high, value);
}

std::string draw(Chart chart) {
  if (chart.tolerance > 0) chart.y.include(chart.tolerance);
  for (const Curve& curve : chart.curves) {
    for (const Curve::Sample sample : curve.samples) {
      chart.x.include(sample.x);
      chart.y.include(sample.y);
    }
  }
  const double end = chart.width - right, base = chart.height - bottom;
  const Ruler x(chart.x, 0.02, left, end), y(chart.y, 0.05, base, top);
  std::string svg =
      fmt::format(R"(<svg class="chart" viewBox="0 0 {} {}" role="img" aria-label="{} against {}">)",
                  chart.width, chart.height, chart.y.label, chart.x.label);
  for (const double tick : x.ticks()) {
    svg += line("grid", x.pixel(tick), top, x.pixel(tick), base);
    svg += text(x.pixel(tick), base + 16, "middle", fmt::format("{:g}", tick));
  }
  for (const double tick : y.ticks()) {
    svg += line("grid", left, y.pixel(tick), end, y.pixel(tick));
    svg += text(left - 6, y.pixel(tick) + 4, "end", fmt::format("{:g}", tick));
  }
  svg += line("axis", left, base, end, base);
  svg += text((left + end) / 2, chart.height - 6, "middle", chart.x.label);
  svg += "<g transform=\"rotate(-90)\">" + text(-(top + base) / 2, 12, "middle", chart.y.label) + "</g>";
  if (chart.tolerance > 0)
    svg += line("tolerance", left, y.pixel(chart.tolerance), end, y.pixel(chart.tolerance));
  for (const Curve& curve : chart.curves) svg += draw_curve(curve, x, y);
  return svg + "</svg>";
}

}  // namespace aspen::charts
