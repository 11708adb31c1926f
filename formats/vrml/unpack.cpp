#include <fmt/format.h>

#include <algorithm>

#include "aspen/authoring/error.h"
#include "formats/vrml/coded_face_set.h"
#include "formats/vrml/coded_keys.h"
#include "formats/vrml/pack.h"
#include "formats/vrml/prototypes.h"
#include "formats/vrml/rewriter.h"

namespace aspen::vrml {
namespace {

void unpack_face_set(const Scene& scene, const Node& node, std::string_view code, std::size_t& allowance,
                     Rewriter& rewriter) {
  const CodedFaceSet set = decode_face_set(code, allowance);
  for (std::size_t i = 0; i < properties.size(); ++i) {
    if (!set.layers[i]) continue;
    const auto& [binding, values, keeps_order] = *set.layers[i];
    const Property& property = properties[i];
    if (values) {
      const Field* field = node.find(property.node);
      if (field == nullptr || field->nodes.size() != 1 || scene.nodes[field->nodes[0]].kind != property.kind)
        throw Error(fmt::format("its code holds values for `{}`, and that node is gone", property.node));
      rewriter.add_numbers(scene.nodes[field->nodes[0]], property.values, values->values(), property.width);
    }
    if (i > 0 && !binding.per_face && binding.indices == set.layers[0]->binding.indices) continue;
    std::string text = "[";
    append_indices(text, binding.indices, binding.per_face ? std::span<const std::uint32_t>() : set.sizes);
    rewriter.add(node, property.index, text + "]");
  }
}

void unpack_node(const Scene& scene, const Node& node, std::size_t& allowance, Rewriter& rewriter) {
  const Field* field = node.find("code");
  if (field == nullptr || field->strings.size() != 1) throw Error("it has no code");
  const std::string_view code = field->strings[0];
  const std::string_view type = node.type.substr(std::string_view("Coded").size());
  const Kind kind = kind_named(type);
  rewriter.retype(node, std::string(type));
  rewriter.replace({field->span.begin - (scene.text[field->span.begin - 1] == ' ' ? 1 : 0), field->span.end},
                   "");
  if (kind == Kind::face_set) return unpack_face_set(scene, node, code, allowance, rewriter);
  if (kind == Kind::coordinate_interpolator)
    return rewriter.add_numbers(node, "keyValue", decode_coordinates(code, allowance), 3);
  const bool turns = kind == Kind::orientation_interpolator;
  const Keyframes frames = (turns ? decode_orientations : decode_positions)(code, allowance);
  rewriter.add_numbers(node, "key", frames.keys, 1);
  rewriter.add_numbers(node, "keyValue", frames.values, turns ? 4 : 3);
}

}  // namespace

bool is_packed(const Scene& scene) { return std::ranges::count(scene.nodes, Kind::coded, &Node::kind) > 0; }

std::string unpacked(const Scene& scene) {
  Rewriter rewriter(scene);
  if (scene.text.substr(scene.profile_end).starts_with(scripting_component))
    rewriter.replace({scene.profile_end, scene.profile_end + scripting_component.size()}, "");
  for (const auto& [name, span] : scene.prototypes) {
    if (kind_named(name) == Kind::coded)
      rewriter.replace({span.begin - (scene.text[span.begin - 1] == '\n' ? 1 : 0), span.end}, "");
  }
  std::size_t allowance = most_added_values;
  std::vector<bool> done(scene.text.size());  // The text of a PROTO is read once for each instance.
  for (const Node& node : scene.nodes) {
    if (node.kind != Kind::coded || done[node.span.begin]) continue;
    done[node.span.begin] = true;
    try {
      unpack_node(scene, node, allowance, rewriter);
    } catch (const Error& error) {
      scene.fail(node.span.begin, fmt::format("{}: {}", node.type, error.what()));
    }
  }
  return rewriter.finish();
}

std::string unpack(std::string bytes, const std::string& name, Notes& notes) {
  const std::string text = editable_text(std::move(bytes), name, notes);
  const Scene scene = parse(text, name);
  if (!is_packed(scene)) notes.push_back(name + ": it has no coded nodes");
  return unpacked(scene);
}

}  // namespace aspen::vrml
