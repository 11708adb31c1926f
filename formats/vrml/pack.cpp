#include "formats/vrml/pack.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "aspen/authoring/error.h"
#include "formats/io/text_file.h"
#include "formats/vrml/coded_face_set.h"
#include "formats/vrml/coded_keys.h"
#include "formats/vrml/preamble.h"
#include "formats/vrml/precision.h"
#include "formats/vrml/prototypes.h"
#include "formats/vrml/rewriter.h"
#include "formats/vrml/timeline.h"

namespace aspen::vrml {
namespace {

constexpr std::string_view too_exact = "a script, an unknown node or the tolerance needs its exact values";

bool has_only(const Node& node, std::string_view names) {
  const std::vector<std::string_view> known = split_words(names);
  return std::ranges::all_of(node.fields,
                             [&](const Field& field) { return std::ranges::count(known, field.name) > 0; });
}

class Packer {
 public:
  Packer(const Scene& scene, const PackOptions& options)
      : scene_(scene),
        options_(options),
        precision_(plan_precision(scene, options.tolerance)),
        rewriter_(scene) {}

  Packed run(Notes& notes) {
    Packed packed{.tolerance = precision_.tolerance};
    std::set<Kind> used;
    for (const Node& node : scene_.nodes) {
      const auto* const coded =
          std::ranges::find(coded_types, node.kind, [](const auto& type) { return type.first; });
      if (coded == std::end(coded_types) ||
          (options_.plain_morphs && node.kind == Kind::coordinate_interpolator))
        continue;
      if (options_.on_progress)
        options_.on_progress(static_cast<double>(node.span.begin) / scene_.text.size());
      const std::optional<std::string> code = code_of(node);
      if (!code) continue;
      rewriter_.retype(node, std::string(coded->second));
      rewriter_.add(node, "code", '"' + *code + '"');
      used.insert(node.kind);
      ++packed.coded_nodes;
    }
    declare(used);
    for (const auto& [span, slip] : scene_.slips)
      rewriter_.replace({span.first, span.second}, std::string(slip.mend));
    scene_.note_slips(notes);
    for (const auto& [reason, offsets] : left_plain_) {
      notes.push_back(
          fmt::format("{}: a node is left plain, because {}{}", scene_.place(*offsets.begin()), reason,
                      offsets.size() > 1 ? fmt::format(" (and {} more)", offsets.size() - 1) : ""));
    }
    if (used.contains(Kind::coordinate_interpolator)) {
      notes.push_back(scene_.name +
                      ": a coded CoordinateInterpolator stands still in a browser until `aspen vrml "
                      "unpack`; --plain-morphs leaves such nodes playable");
    }
    packed.text = rewriter_.finish();
    return packed;
  }

 private:
  void declare(const std::set<Kind>& used) {
    if (used.empty()) return;
    if (!scene_.allows_scripts)
      rewriter_.replace({scene_.profile_end, scene_.profile_end}, std::string(scripting_component));
    for (const Kind kind : used)
      rewriter_.replace({scene_.header_end, scene_.header_end}, '\n' + prototype_of(kind, scene_.is_x3d));
  }

  std::nullopt_t leave(const Node& node, std::string_view reason) {
    left_plain_[reason].insert(node.span.begin);
    return std::nullopt;
  }

  std::optional<std::string> code_of(const Node& node) {
    if (node.in_prototype) return leave(node, "it is part of a PROTO");
    try {
      return node.kind == Kind::face_set ? face_set_code(node) : interpolator_code(node);
    } catch (const Error&) {
      // A browser may still make something of it, so it is kept as it is.
      return leave(node, "its lists of indices, keys or values do not fit each other, or are too long");
    }
  }

  /// The values of a property, if they are in this face set's own text and can be coded.
  [[nodiscard]] std::optional<Quantised> own_values(const Node& node, const Node& holder,
                                                    const Property& property) const {
    const bool is_within = holder.span.begin > node.span.begin && holder.span.end < node.span.end;
    if (holder.kind != property.kind || !is_within || holder.in_prototype || holder.exposed)
      return std::nullopt;
    const std::span<const double> values = scene_.numbers(holder, property.values, property.width);
    if (values.empty()) return std::nullopt;
    if (property.kind == Kind::coordinate) return quantise(values, 3, precision_.allowed[scene_.id(holder)]);
    std::vector<double> wanted(values.begin(), values.end());
    for (std::size_t i = 0; property.kind == Kind::normal && i < wanted.size(); i += 3) {
      const Vec3 unit = normalized({wanted[i], wanted[i + 1], wanted[i + 2]}, {});
      std::ranges::copy(std::array{unit.x, unit.y, unit.z}, &wanted[i]);
    }
    const double tolerance = property.kind == Kind::normal   ? normal_tolerance
                             : property.kind == Kind::colour ? colour_tolerance
                                                             : texture_tolerance;
    // Only round steps are tried, on which 0 and 1 stay what they are.
    return quantise(wanted, property.width, 0, [&](std::span<const double> rounded) {
      return largest_distance(wanted, rounded, 1) <= tolerance * (1 + 1e-9);
    });
  }

  std::optional<std::string> face_set_code(const Node& node) {
    if (node.exposed || !node.routes_in.empty() || node.routes_out > 0)
      return leave(node, "a script or a ROUTE refers to it");
    if (!has_only(node,
                  "coord texCoord color normal coordIndex texCoordIndex colorIndex normalIndex ccw convex "
                  "solid colorPerVertex normalPerVertex creaseAngle")) {
      return leave(node, "it has a field that VRML97 lacks");
    }
    CodedFaceSet set{read_runs(scene_, node, 3).sizes};
    if (set.sizes.empty() || scene_.child(node, "coord") == nullptr) return std::nullopt;
    for (std::size_t i = 0; i < properties.size(); ++i) {
      const Node* holder = scene_.child(node, properties[i].node);
      if (holder == nullptr) continue;
      Layer layer{read_binding(scene_, node, properties[i]), own_values(node, *holder, properties[i])};
      layer.keeps_order =
          !layer.values || holder->uses > 1 || !holder->routes_in.empty() || holder->routes_out > 0;
      if (layer.values)
        check_indices(scene_, node, properties[i].index, layer.binding.indices, layer.values->count());
      set.layers[i] = std::move(layer);
    }
    std::string code = encode_face_set(set, allowance_);
    for (std::size_t i = 0; i < properties.size(); ++i) {
      rewriter_.remove(node, properties[i].index);
      if (set.layers[i] && set.layers[i]->values)
        rewriter_.remove(*scene_.child(node, properties[i].node), properties[i].values);
    }
    return code;
  }

  std::optional<std::string> interpolator_code(const Node& node) {
    if (!has_fixed_keys(scene_, node)) return leave(node, "a script or a ROUTE may change its keys");
    if (!has_only(node, "key keyValue")) return leave(node, "it has a field that VRML97 lacks");
    const Keys keys = read_keys(scene_, node);
    if (keys.times.empty()) return std::nullopt;
    const double allowed = precision_.allowed[scene_.id(node)];
    std::optional<std::string> code;
    if (node.kind == Kind::coordinate_interpolator) {
      code = encode_coordinates(scene_.vectors(node, "keyValue"), keys.times.size(), allowed);
    } else {
      const Keyframes frames{{keys.times.begin(), keys.times.end()},
                             {keys.values.begin(), keys.values.end()}};
      code = (node.kind == Kind::position_interpolator ? encode_positions : encode_orientations)(frames,
                                                                                                 allowed);
    }
    if (!code) return leave(node, too_exact);
    spend(allowance_,
          node.kind == Kind::coordinate_interpolator ? keys.values.size() : 4 * keys.times.size());
    if (node.kind != Kind::coordinate_interpolator) rewriter_.remove(node, "key");
    rewriter_.remove(node, "keyValue");
    return code;
  }

  const Scene& scene_;
  const PackOptions& options_;
  Precision precision_;
  Rewriter rewriter_;
  std::size_t allowance_ = most_added_values;
  std::map<std::string_view, std::set<std::size_t>> left_plain_;
};

}  // namespace

std::string editable_text(std::string bytes, const std::string& name, Notes& notes) {
  std::string plain = plain_text(bytes, name);
  if (plain == bytes || (bytes.find('\0') == std::string::npos && same_tokens(bytes, plain))) return bytes;
  notes.push_back(name + ": its text is written as plain UTF-8, which is all that browsers read");
  return plain;
}

Packed pack(std::string bytes, const std::string& name, const PackOptions& options, Notes& notes) {
  const std::string text = editable_text(std::move(bytes), name, notes);
  const Scene scene = parse(text, name);
  if (is_packed(scene)) throw Error(name + ": it is packed already; run `aspen vrml unpack` on it first");
  if (scene.metres != 1 || scene.radians != 1)
    throw Error(
        name +
        ": a browser does not apply its UNITs to what a script decodes; export it in metres and radians");
  return Packer(scene, options).run(notes);
}

}  // namespace aspen::vrml
