#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "codec/encode/format_length.h"
#include "formats/io/input_file.h"
#include "formats/io/text_file.h"
#include "formats/vrml/coded_keys.h"
#include "formats/vrml/face_set.h"
#include "formats/vrml/pack.h"
#include "formats/vrml/precision.h"
#include "formats/vrml/prototypes.h"
#include "formats/vrml/rewriter.h"
#include "formats/vrml/tuple_code.h"
#include "stream/http/gzip.h"
#include "tools/bench/report.h"
#include "tools/bench/sections.h"

namespace aspen::bench {
namespace {

using namespace vrml;

/// With the fewest decimal places that `accepts`.
std::vector<double> rounded(std::span<const double> values, const Acceptance& accepts) {
  std::vector<double> result(values.size());
  for (int places = -3; places <= 15; ++places) {
    const double scale = std::pow(10, places);
    std::ranges::transform(values, result.begin(),
                           [&](double value) { return std::round(value * scale) / scale; });
    if (accepts(result)) return result;
  }
  return {values.begin(), values.end()};
}

/// The plain scene within the same bounds as the packed one, with the same fields stripped of their layout.
std::string rounded_scene(const std::string& text) {
  const Scene scene = parse(text, "the scene");
  const Precision precision = plan_precision(scene, std::nullopt);
  Rewriter rewriter(scene);
  for (const Node& node : scene.nodes) {
    const auto rewrite = [&](std::string_view field, std::span<const double> values) {
      std::string list;
      for (const double value : values) list += fmt::format("{} ", value + 0.0);
      rewriter.remove(node, field);
      if (!values.empty()) rewriter.add(node, field, '[' + list + ']');
    };
    if (node.kind == Kind::face_set) {
      for (const Property& property : properties)
        rewrite(property.index, scene.numbers(node, property.index));
    }
    const double allowed = precision.allowed[scene.id(node)];
    if (!std::isfinite(allowed)) continue;
    const std::string_view field = node.kind == Kind::coordinate ? "point" : "keyValue";
    const std::span<const double> values = scene.numbers(node, field);
    rewrite("key", scene.numbers(node, "key"));
    rewrite(field, rounded(values, [&](std::span<const double> trial) {
              return node.kind == Kind::orientation_interpolator
                         ? turn_alike(values, trial, allowed)
                         : largest_distance(values, trial, 3) <= allowed;
            }));
  }
  return rewriter.finish();
}

/// The text of every node that is coded, or could be.
std::string heavy_nodes(const std::string& text) {
  std::string nodes;
  const Scene scene = parse(text, "the scene");
  for (const Node& node : scene.nodes) {
    const bool codable =
        std::ranges::any_of(coded_types, [&](const auto& type) { return type.first == node.kind; });
    if (codable || node.kind == Kind::coded)
      nodes += text.substr(node.span.begin, node.span.end - node.span.begin);
  }
  return nodes;
}

void print_sizes(const std::string& name, const std::string& part, double tolerance,
                 const std::vector<std::string>& texts) {
  Row row{name, format_length(tolerance), part};
  std::vector<std::size_t> sizes;
  for (const std::string& text : texts) row.push_back(grouped(sizes.emplace_back(gzipped(text).size())));
  for (const std::size_t plain : {sizes[0], sizes[1]})
    row.push_back(fmt::format("{:.0f}%", 100 - 100.0 * sizes[2] / plain));
  print_row(row);
}

}  // namespace

void report_vrml(Inputs& inputs) {
  start_table(
      "Coded VRML",
      "Gzipped bytes at the default tolerance. The rounded scene is plain, and each of its face sets and "
      "interpolators has the fewest decimals that keep the bound which the packed one keeps, with no "
      "comments or layout among the numbers. The nodes are those alone, with their other fields. The "
      "whole packed file includes its decoders.",
      {"scene", "tolerance", "part", "original", "rounded", "packed", "saved on original",
       "saved on rounded"});
  if (!inputs.are_real()) return fmt::print("\nThis needs the scenes in ../shared/data.\n");
  for (const std::string name : {"bot2.wrl", "house.wrl", "worm_crawl.x3dv"}) {
    InputFile file(ASPEN_SOURCE_DIR "/../shared/data/vrml/" + name);
    const std::string original = read_all(file), plain = rounded_scene(original);
    Notes notes;
    const vrml::Packed packed = pack(original, name, {}, notes);
    print_sizes(name, "nodes", packed.tolerance,
                {heavy_nodes(original), heavy_nodes(plain), heavy_nodes(packed.text)});
    print_sizes(name, "whole file", packed.tolerance, {original, plain, packed.text});
  }
}

}  // namespace aspen::bench
