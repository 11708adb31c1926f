#include <fmt/format.h>

#include "codec/encode/format_length.h"
#include "plants/measures.h"
#include "tools/bench/peers.h"
#include "tools/bench/report.h"
#include "tools/bench/sections.h"

namespace aspen::bench {
namespace {

constexpr int fewest_bits = 4;
constexpr int most_bits = 7;

/// The farthest that a point lies from the line between its axis's ends.
double largest_detail(const Skeleton& skeleton) {
  double largest = 0;
  for (const Axis& axis : skeleton.axes) {
    const Vec3 along = normalized(axis.points.back() - axis.points.front());
    for (const Vec3 point : axis.points)
      largest = std::max(largest, length(cross(point - axis.points.front(), along)));
  }
  return largest;
}

/// Every number of the Bézier tree in 32 bits, but for a byte for each piece's degree.
Bytes serialised(const Plant& plant) {
  BitWriter writer;
  const auto put = [&](double value) {
    writer.put(std::bit_cast<std::uint32_t>(static_cast<float>(value)), 32);
  };
  for (const Branch& branch : plant.branches) {
    writer.put(branch.parent, 32);
    put(branch.attachment);
    writer.put(branch.degrees.size() << 16 | branch.radii.size(), 32);
    for (const std::uint8_t degree : branch.degrees) writer.put(degree, 8);
    for (const Vec3 point : std::span(branch.points).subspan(branch.parent < 0 ? 0 : 1)) {
      for (int axis = 0; axis < 3; ++axis) put(point[axis]);
    }
    for (const RadiusKnot& knot : branch.radii) {
      put(knot.parameter);
      put(knot.radius);
    }
  }
  return writer.finish();
}

Row with_shares(std::string name, const std::vector<std::uint32_t>& sizes) {
  Row row{std::move(name), grouped(sizes[0])};
  for (const std::uint32_t size : std::span(sizes).subspan(1))
    row.push_back(fmt::format("{} ({:.0f}%)", grouped(size), 100.0 * size / sizes[0]));
  return row;
}

}  // namespace

void report_shape(Inputs& inputs) {
  constexpr double tolerance = 0.005;
  constexpr std::uint32_t walnut_under_xz = 19'885;
  start_table(
      "Shape",
      "Whole files at 5 mm, radii included, with the largest errors of the decoded plant. The quoted peer "
      "is the polylines with radii to 5%, differenced and under xz, which gives no progression.",
      {"tree", "branches", "points", "Aspen", "largest error", "of a radius", "polylines + xz (quoted)"});
  for (const Tree& tree : inputs.trees()) {
    const Encoded encoded = encode_plant(tree.skeleton, Animator{}, {.shape_tolerance = tolerance});
    print_row({tree.name, grouped(tree.skeleton.axes.size()), grouped(point_count(tree.skeleton)),
               "**" + grouped(encoded.bytes.size()) + "**", format_length(encoded.shape_error),
               fmt::format("{:.1f}%", 100 * encoded.radius_error),
               tree.name == "walnut" ? grouped(walnut_under_xz) : "–"});
  }
}

void report_detail_bits(Inputs& inputs) {
  start_table(
      "Bits a detail",
      "The counterpart of Table 3 of Mondet et al., in bytes. They round details to 2^c steps across the box "
      "that "
      "holds them all. Aspen takes a tolerance, so c bits stand for half such a step: D / 2^c, where D is "
      "the "
      "farthest that a point lies from the line between its branch's ends. That bounds the fit and the "
      "rounding "
      "together. Raw is the Bézier tree of the finest fit, with radii, in 32-bit numbers. Their spruce comes "
      "from another L-system.",
      {"tree", "raw", "bzip2", "4 bits", "5 bits", "6 bits", "7 bits"});
  for (const Tree& tree : inputs.trees()) {
    const double detail = largest_detail(tree.skeleton);
    const Bytes raw = serialised(fitted_plant(tree.skeleton, std::ldexp(detail, -most_bits)));
    std::vector<std::uint32_t> sizes{static_cast<std::uint32_t>(raw.size()),
                                     static_cast<std::uint32_t>(bzip2(raw).size())};
    Row tolerances{tree.name + ", tolerance", "", ""};
    for (int bits = fewest_bits; bits <= most_bits; ++bits) {
      const double tolerance = std::ldexp(detail, -bits);
      sizes.push_back(encode_plant(tree.skeleton, Animator{}, {.shape_tolerance = tolerance}).bytes.size());
      tolerances.push_back(format_length(tolerance));
    }
    print_row(with_shares(tree.name + ", Aspen", sizes));
    print_row(tolerances);
    if (!tree.published.empty()) print_row(with_shares("Mondet et al. (quoted)", tree.published));
  }
}

}  // namespace aspen::bench
