// Prints the manual's picture of the method as SVG, from a real twig and the codec's own filter bank and
// order.

#include <fmt/format.h>

#include "aspen/authoring/files.h"
#include "wavelet/coefficient_groups.h"

namespace aspen {
namespace {

constexpr double left = 185, width = 700, level_height = 50, group_height = 26;
constexpr const char* level_colour = "#2166ac";
/// For what falls due in each third of the segment.
constexpr std::array due_colours{"#1b7837", "#2166ac", "#b35806"};

struct Twig {
  Header header;
  std::vector<double> downwind;  ///< Its displacement in each frame, in metres.
};

/// The last track of a grown tree, over one segment.
Twig swaying_twig() {
  const Skeleton tree = growth::grow(growth::load_recipe("broadleaf"));
  Recording motion;
  Point rest;
  const Animator watch = [&](const Plant& plant) {
    rest = rest_pose(plant).back();
    motion = record(*sway(plant, {.speed = 12, .seconds = 4}));
    return replay(motion);
  };
  Twig twig{encode_plant(tree, watch, {.effort = 1}).header};
  for (std::size_t frame = 0; frame < motion.info.frame_count; ++frame)
    twig.downwind.push_back(motion.frame(frame).back().x - rest.x);
  return twig;
}

void heading(double y, std::string_view text) {
  fmt::print(R"(<text x="16" y="{}" font-size="15" font-weight="bold">{}</text>)"
             "\n",
             y, text);
}

void label(double y, std::string_view name, std::string_view note, std::string_view colour) {
  fmt::print(R"(<text x="16" y="{}" fill="{}">{}: <tspan fill="#666">{}</tspan></text>)"
             "\n",
             y + 4, colour, name, note);
}

/// Fills `height` about the line `y`, and says how far it swings.
void curve(double y, double height, std::string_view name, std::span<const double> samples,
           std::string_view colour) {
  const auto [low, high] = std::ranges::minmax(samples);
  label(y, name, fmt::format("{:.{}f} mm", 1000 * (high - low), high - low < 0.01 ? 1 : 0), colour);
  fmt::print(R"(<polyline fill="none" stroke="{}" stroke-width="1.6" points=")", colour);
  for (std::size_t i = 0; i < samples.size(); ++i)
    fmt::print("{:.1f},{:.1f} ", left + width * i / (samples.size() - 1.0),
               y + height * (0.5 - (samples[i] - low) / (high - low)));
  fmt::print("\"/>\n");
}

void draw(const Twig& twig) {
  const FilterBank bank = make_filter_bank(twig.downwind.size());
  const std::vector<double> coefficients = analyse(bank, twig.downwind);
  const std::vector<std::uint32_t> ends = level_ends(bank);
  const std::vector<CoefficientGroup> groups = make_coefficient_groups(ends, bank.due);
  const std::vector<std::uint32_t> order = depth_first_order(groups, twig.header.layer_starts);
  const auto name_of = [](std::uint32_t level) {
    return level == 0 ? std::string("Mean") : fmt::format("Level {}", level);
  };

  const double levels_top = 190, order_top = levels_top + level_height * (ends.size() - 1.0) + 40;
  const double bottom = order_top + group_height * ends.size() + 40;
  fmt::print(
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1}" width="{0}" font-family="sans-serif" font-size="13">)"
      R"(<rect width="{0}" height="{1}" fill="white"/>)"
      "\n",
      left + width + 20, bottom);
  heading(26, fmt::format("1. A twig's trajectory downwind, over a segment of {} frames", bank.size));
  curve(85, 90, "Position", twig.downwind, "#222");

  heading(levels_top - 26,
          "2. Its wavelet levels, from slow to fast. Each is drawn to fill its row, and its swing is given.");
  for (std::uint32_t level = 1; level < ends.size(); ++level) {
    std::vector<double> alone(coefficients.size());
    std::copy(coefficients.begin() + ends[level - 1], coefficients.begin() + ends[level],
              alone.begin() + ends[level - 1]);
    curve(levels_top + level_height * (level - 0.7), level_height - 12, name_of(level),
          synthesise(bank, alone), level_colour);
  }

  heading(
      order_top - 20,
      "3. The order of its groups of four in a bit plane. Each colour falls due in a third of the segment.");
  for (std::uint32_t level = 0; level < ends.size(); ++level) {
    const std::uint32_t count = ends[level] - (level == 0 ? 0 : ends[level - 1]);
    label(order_top + group_height * (level + 0.5), name_of(level),
          fmt::format("{} coefficient{}", count, count == 1 ? "" : "s"), level_colour);
  }
  for (std::size_t place = 0; place < order.size(); ++place) {
    const CoefficientGroup& group = groups[order[place]];
    const std::uint32_t first = group.level == 0 ? 0 : ends[group.level - 1];
    const std::uint32_t in_row = (ends[group.level] - first + group_size - 1) / group_size,
                        column = (group.first - first) / group_size;
    const double each = width / in_row, x = left + each * column;
    const double y = order_top + group_height * group.level;
    fmt::print(
        R"(<rect x="{:.1f}" y="{}" width="{:.1f}" height="{}" fill="{}" stroke="white" stroke-width="2"/>)",
        x, y, each, group_height, due_colours.at(due_colours.size() * group.due / bank.size));
    fmt::print(R"(<text x="{:.1f}" y="{}" fill="white" text-anchor="middle">{}</text>)"
               "\n",
               x + each / 2, y + 18, place + 1);
  }
  fmt::print(
      R"(<text x="{0}" y="{2}" fill="#666">0 s</text><text x="{1}" y="{2}" fill="#666" text-anchor="end">{3:g} s</text></svg>)"
      "\n",
      left, left + width, bottom - 18, bank.size / twig.header.fps);
}

}  // namespace
}  // namespace aspen

int main() try { aspen::draw(aspen::swaying_twig()); } catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
