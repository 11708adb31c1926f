#include "viewer/wasm/forest/figure.h"

#include <algorithm>
#include <numbers>
#include <numeric>

#include "animation/geometry/canopy.h"
#include "animation/geometry/control_points.h"
#include "aspen/forest.h"
#include "aspen/player.h"
#include "forest/memory_cost.h"

namespace aspen::viewer {
namespace {

/// As sprays.ts paints them: a spray's length in leaves, and the share of its square that they cover.
constexpr double broad_spray = 5, needle_spray = 18, spray_cover = 0.3;
/// While twigs are still on their way, this share of the wood at hand bears their leaves.
constexpr double leafy_share = 0.6;
/// A texel holds four frames, of which the last is also the first of the next.
constexpr std::uint32_t frames_in_texel = 3;

/// From the thickest. No branch comes before its parent.
std::vector<std::pair<float, std::uint32_t>> branch_order(const Plant& plant) {
  std::vector<std::pair<float, std::uint32_t>> order;
  for (const Branch& branch : plant.branches) {
    const auto radius = static_cast<float>(radius_at(branch, 0));
    order.emplace_back(branch.parent < 0 ? radius : std::min(radius, order[branch.parent].first),
                       order.size());
  }
  std::stable_sort(order.begin(), order.end(), [](auto a, auto b) { return a.first > b.first; });
  return order;
}

/// A tube for each leg of the control polygon. The trunk, which is seen from nearest, gets two.
void add_tubes(const Course& course, std::vector<Anchor>& rings) {
  const std::size_t steps = course.stations.size() - 1, points = course.branch.points.size();
  const std::size_t tubes = std::min(steps, course.index == 0 ? 2 * points : points - 1);
  for (std::size_t end = 1; end <= 2 * tubes; ++end) {
    const Station& station = course.stations[end / 2 * steps / tubes];
    Anchor& ring = rings.emplace_back(anchor_at(course, station.parameter, station.across));
    ring.size = static_cast<float>(station.radius);
    ring.pattern = static_cast<float>(station.distance / (2 * std::numbers::pi * course.stations[0].radius));
  }
}

/// The radius of the thickest wood that bears leaves, and the length of all that does.
std::pair<double, double> twigs_of(const std::vector<Course>& courses, double twig_radius) {
  std::vector<std::pair<double, double>> wood;
  double total = 0, leafy = 0;
  for (const Course& course : courses) {
    for (std::size_t i = 1; i < course.stations.size(); ++i)
      wood.emplace_back(course.stations[i].radius,
                        course.stations[i].distance - course.stations[i - 1].distance);
    total += course.stations.back().distance;
  }
  std::sort(wood.begin(), wood.end());
  for (const auto& [radius, length] : wood) {
    if (radius > twig_radius && leafy >= leafy_share * total) break;
    twig_radius = std::max(twig_radius, radius);
    leafy += length;
  }
  return {twig_radius, leafy};
}

/// About `count`, in an order of chance. Each is counted from its branch's tip, so it stays near its place as
/// the plant refines.
std::vector<Anchor> sprays_of(const std::vector<Course>& courses, double twig_radius, double count) {
  const auto [thickest, leafy] = twigs_of(courses, twig_radius);
  std::vector<Anchor> sprays;
  if (!(leafy > 1e-6 && leafy < 1e9 && count >= 1)) return sprays;
  for (const Course& course : courses) {
    std::uint32_t item = 4;
    double owed = scatter(course.index, 3);
    for (std::size_t i = course.stations.size() - 1; i > 0; --i) {
      const Station &from = course.stations[i - 1], &to = course.stations[i];
      if (to.radius > thickest) continue;
      const double here = (to.distance - from.distance) * count / leafy;
      for (owed += here; owed >= 1; ++item) {
        owed -= 1;
        const double parameter =
            from.parameter + (to.parameter - from.parameter) * std::min(owed / here, 1.0);
        sprays.push_back(anchor_at(course, parameter, from.across));
        sprays.back().pattern = static_cast<float>(scatter(course.index, item));
      }
    }
  }
  std::sort(sprays.begin(), sprays.end(),
            [](const Anchor& a, const Anchor& b) { return a.pattern < b.pattern; });
  return sprays;
}

/// Appends each control point's displacement in 11, 11 and 10 bits a frame, and gives the length of their
/// range.
double add_loops(const Decoder& decoder, const ControlPoints& controls, std::size_t points,
                 std::vector<Texel>& texels) {
  const Header& header = *decoder.header();
  std::vector<Point> posed, tracks(header.track_count), shifts(points * header.frame_count);
  Player player(decoder);
  float reach = 1e-6F;
  for (std::uint32_t frame = 0; frame < header.frame_count; ++frame) {
    player.sample(frame / static_cast<double>(header.fps), tracks);
    controls.pose(tracks, posed);
    for (std::size_t i = 0; i < points; ++i) {
      const Point to = posed[i], from = controls.rest()[i];
      const Point shift =
          shifts[i * header.frame_count + frame] = {to.x - from.x, to.y - from.y, to.z - from.z};
      reach = std::max({reach, std::abs(shift.x), std::abs(shift.y), std::abs(shift.z)});
    }
  }
  const auto steps = [&](float value, float middle) {
    const float share = value / reach;
    return static_cast<std::uint32_t>(
        std::floor(middle * (std::abs(share) <= 1 ? share : 0) + middle + 0.5F));
  };
  for (std::size_t i = 0; i < points; ++i) {
    for (std::uint32_t first = 0; first < header.frame_count; first += frames_in_texel) {
      std::uint32_t frame = first;
      for (std::uint32_t& word : texels.emplace_back()) {
        const Point shift = shifts[i * header.frame_count + frame++ % header.frame_count];
        word = steps(shift.x, 1023) | steps(shift.y, 1023) << 11 | steps(shift.z, 511) << 22;
      }
    }
  }
  return reach;
}

}  // namespace

std::vector<Texel> bake(const Decoder& decoder, const forest::Model& model, Figure& figure) {
  const Header& header = *decoder.header();
  const Plant& plant = decoder.plant();
  const ControlPoints controls(plant);
  const std::size_t points =
      controls.first_point(plant.branches.size() - 1) + plant.branches.back().points.size();
  std::vector<Course> courses;
  std::vector<Anchor> anchors;
  for (const auto& [girth, branch] : branch_order(plant)) {
    if (plant.branches[branch].degrees.empty()) continue;
    add_tubes(courses.emplace_back(trace(plant.branches[branch], branch, controls.first_point(branch))),
              anchors);
    // A crown must not lose its stem, however far away it is.
    figure.girths.resize(anchors.size() / 2, branch == 0 ? 3 * girth : girth);
  }

  const double natural =
      header.species.leaf_length * (model.leaf_shape == LeafShape::needle ? needle_spray : broad_spray);
  const double squares = model.leaf_area / spray_cover;
  const std::vector<Anchor> sprays =
      sprays_of(courses, header.species.twig_radius,
                std::min(squares / (natural * natural + 1e-9), 1.0 * forest::sprays_per_point * points));
  figure.sprays = sprays.size();
  figure.spray_length = sprays.empty() ? 0 : static_cast<float>(std::sqrt(squares / sprays.size()));
  figure.fewest_sprays =
      static_cast<float>(std::max(8.0, squares / (model.crown_radius * model.crown_radius + 1e-6)));
  anchors.insert(anchors.end(), sprays.begin(), sprays.end());

  Canopy canopy(header);
  for (const Anchor& spray : sprays)
    canopy.add_leaf(controls.position(spray), model.leaf_area / sprays.size());
  canopy.light();

  const std::uint32_t loop_texels = (header.frame_count + frames_in_texel - 1) / frames_in_texel;
  const auto loops = static_cast<std::uint32_t>(2 + 3 * anchors.size());
  std::vector<Texel> texels(2);
  texels.reserve(loops + points * loop_texels);
  for (const Anchor& anchor : anchors) {
    const Vec3 rest = controls.position(anchor);
    const auto [a, b, c] = anchor.weights;
    texels.push_back(texel_of(rest.x, rest.y, rest.z, anchor.size));
    texels.push_back({loops + anchor.first * loop_texels, pair_of(a, b), pair_of(c, canopy.openness(rest)),
                      word_of(anchor.pattern)});
    const std::size_t tube = (&anchor - anchors.data()) / 2;
    texels.push_back({pair_of(anchor.along.x, anchor.along.y), pair_of(anchor.along.z, anchor.across.x),
                      pair_of(anchor.across.y, anchor.across.z),
                      word_of(tube < figure.girths.size() ? figure.girths[tube] : 0)});
  }
  const double reach = add_loops(decoder, controls, points, texels);
  texels[0] = {loop_texels, word_of(reach), static_cast<std::uint32_t>(model.leaf_shape),
               word_of(model.bark_colour)};
  texels[1] = texel_of(figure.spray_length, figure.sprays, (model.crown_base + model.height) / 2,
                       anchors.size() - sprays.size());
  return texels;
}

}  // namespace aspen::viewer
