#include "tools/compare/picture.h"

#include <fmt/format.h>

#include <map>

#include "codec/encode/format_length.h"

namespace aspen::comparison {
namespace {

/// Coordinates are whole numbers up to this, which keeps the file small.
constexpr double canvas = 1000;
/// A larger mesh is drawn as a sample of its vertices, and a larger plant without its last twigs.
constexpr std::size_t most_parts = 20'000;

/// For errors up to one tolerance, and then for each further factor of `tint_ratio`.
constexpr std::array<Vec3, 5> tints{
    {{150, 160, 170}, {240, 200, 80}, {238, 134, 52}, {205, 50, 60}, {104, 28, 110}}};
constexpr double tint_ratio = 4;

std::string colour(Vec3 rgb) {
  return fmt::format("#{:02x}{:02x}{:02x}", std::lround(rgb.x), std::lround(rgb.y), std::lround(rgb.z));
}

/// A point on the canvas. Depth rises toward the eye.
struct Spot {
  Vec3 place;
  double error = 0;
};

class Painter {
 public:
  /// The view takes in all of `framed`.
  Painter(const Header& header, std::span<const Point> framed) : tolerance_(header.motion_tolerance) {
    // A plant is seen from the side, and cloth from a little above.
    const double height = header.subject == Subject::plant ? 0.05 : 0.45;
    const Vec3 up = direction(header.up), across = direction(header.up == Up::x ? Up::y : Up::x);
    const Vec3 eye = normalized(cross(across, up) + across * 0.35 + up * height);
    const Vec3 right = normalized(cross(up, eye));
    view_ = {right, cross(right, eye), eye};
    Vec3 low = view_.to_local(to_vec(framed[0])), high = low;
    for (const Point point : framed) {
      low = low_corner(low, view_.to_local(to_vec(point)));
      high = high_corner(high, view_.to_local(to_vec(point)));
    }
    centre_ = (low + high) / 2;
    scale_ = 0.9 * canvas / std::max({high.x - low.x, high.y - low.y, tolerance_});
    height_ = std::round(std::max((high.y - low.y) * scale_ + 0.1 * canvas, 0.4 * canvas));
  }

  [[nodiscard]] Spot spot(Vec3 point, Vec3 truth) const {
    return {(view_.to_local(point) - centre_) * scale_ + Vec3{canvas / 2, height_ / 2, 0},
            distance(point, truth)};
  }

  /// `thickness` is in metres.
  void add_line(const Spot& from, const Spot& to, double thickness) {
    const long pixels = std::lround(std::max(thickness * scale_, 2.0));
    strokes_[{tint(std::max(from.error, to.error)), pixels}] += vertex('M', from) + vertex(' ', to);
  }

  void add_dot(const Spot& spot) { add_line(spot, spot, 0.007 * canvas / scale_); }

  void add_face(std::span<const Spot> corners) {
    Vec3 normal;
    double depth = 0, error = 0;
    std::string outline;
    for (std::size_t i = 0; i < corners.size(); ++i) {
      normal += cross(corners[i].place, corners[(i + 1) % corners.size()].place);
      depth += corners[i].place.z / static_cast<double>(corners.size());
      error = std::max(error, corners[i].error);
      outline += vertex(i == 0 ? 'M' : ' ', corners[i]);
    }
    const double light = std::abs(dot(normalized(normal), normalized({-0.5, -0.6, 0.65})));
    const Vec3 lit = lerp(tints[tint(error)] * 0.6, lerp(tints[tint(error)], {255, 255, 255}, 0.35), light);
    faces_.emplace(depth, fmt::format(R"(<path color="{}" d="{}z"/>)", colour(lit), outline));
  }

  [[nodiscard]] std::string finish() const {
    std::string svg = fmt::format(
        R"(<svg class="pose" viewBox="0 0 {} {}" role="img" aria-label="The last frame"><g class="faces">)",
        canvas, height_);
    for (const auto& [depth, face] : faces_) svg += face;
    svg += "</g>";
    for (const auto& [style, path] : strokes_) {
      svg += fmt::format(R"(<path stroke="{}" stroke-width="{}" d="{}"/>)", colour(tints[style.first] * 0.9),
                         style.second, path);
    }
    return svg + "</svg>";
  }

 private:
  static std::string vertex(char lead, const Spot& spot) {
    return fmt::format("{}{} {}", lead, std::lround(spot.place.x), std::lround(spot.place.y));
  }

  [[nodiscard]] std::size_t tint(double error) const {
    std::size_t index = 0;
    while (index + 1 < tints.size() && error > tolerance_ * std::pow(tint_ratio, index)) ++index;
    return index;
  }

  double tolerance_;
  Frame view_;
  Vec3 centre_;
  double scale_ = 1, height_ = canvas;
  std::multimap<double, std::string> faces_;
  /// By tint and width, so that the largest errors are drawn on top.
  std::map<std::pair<std::size_t, long>, std::string> strokes_;
};

void paint_plant(const Plant& rest, std::span<const Point> pose, std::span<const Point> truth,
                 Painter& painter) {
  Plant posed = rest, true_plant = rest;
  apply_pose(posed, pose);
  apply_pose(true_plant, truth);
  for (std::size_t i = 0, parts = 0; i < rest.branches.size() && parts < most_parts; ++i) {
    const Branch& branch = posed.branches[i];
    const auto spot = [&](double at) {
      return painter.spot(point_at(branch, at), point_at(true_plant.branches[i], at));
    };
    for (std::size_t piece = 0; piece < branch.degrees.size(); ++piece) {
      const double steps = branch.degrees[piece];
      for (int step = 0; step < steps; ++step, ++parts) {
        const double from = static_cast<double>(piece) + step / steps, to = from + 1 / steps;
        painter.add_line(spot(from), spot(to), 2 * radius_at(branch, (from + to) / 2));
      }
    }
  }
}

void paint_mesh(const Mesh& mesh, std::span<const Point> pose, std::span<const Point> truth,
                Painter& painter) {
  const auto spot = [&](std::size_t i) { return painter.spot(to_vec(pose[i]), to_vec(truth[i])); };
  const std::size_t parts = mesh.faces.sizes.size() + mesh.lines.indices.size();
  if (parts == 0 || parts > most_parts) {
    for (std::size_t i = 0; i < pose.size(); i += pose.size() / most_parts + 1) painter.add_dot(spot(i));
    return;
  }
  std::size_t next = 0;
  for (const std::uint32_t size : mesh.faces.sizes) {
    std::vector<Spot> corners(size);
    for (Spot& corner : corners) corner = spot(mesh.faces.indices[next++]);
    painter.add_face(corners);
  }
  next = 0;
  for (const std::uint32_t size : mesh.lines.sizes) {
    for (std::size_t i = next + 1; i < next + size; ++i)
      painter.add_line(spot(mesh.lines.indices[i - 1]), spot(mesh.lines.indices[i]), 0);
    next += size;
  }
}

}  // namespace

std::string draw_pose(const Comparison& comparison, std::span<const Point> pose) {
  const std::span truth = comparison.original.last_frame;
  std::vector<Point> framed = comparison.original.last_frame;
  for (const Remnant& remnant : comparison.remnants)
    framed.insert(framed.end(), remnant.last_frame.begin(), remnant.last_frame.end());
  Painter painter(comparison.header, framed);
  if (comparison.header.subject == Subject::plant) {
    paint_plant(comparison.plant, pose, truth, painter);
  } else {
    paint_mesh(comparison.mesh, pose, truth, painter);
  }
  return painter.finish();
}

std::string tint_legend(double tolerance) {
  std::string html;
  for (std::size_t i = 0; i < tints.size(); ++i) {
    html += fmt::format(
        R"(<span class="key" style="--ink: {}">{}</span>)", colour(tints[i]),
        i + 1 < tints.size() ? "within " + format_length(tolerance * std::pow(tint_ratio, i)) : "farther");
  }
  return html;
}

}  // namespace aspen::comparison
