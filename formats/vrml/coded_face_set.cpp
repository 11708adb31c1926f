#include "formats/vrml/coded_face_set.h"

#include <algorithm>
#include <unordered_map>

#include "formats/vrml/connectivity.h"

namespace aspen::vrml {
namespace {

/// A corner chooses among this many of the values last seen at its vertex.
constexpr std::size_t recent_values = 4;

/// A layer in the order of a traversal.
struct Walked {
  bool per_face = false;
  std::vector<std::uint32_t> ids;     ///< For each face or corner. Values are numbered as they are first met.
  std::vector<std::int64_t> numbers;  ///< The index that each id has in the scene.
  std::optional<Quantised> values;    ///< By id.
  bool keeps_order = false;
};

Walked walk(const Layer& layer, const Traversal& traversal) {
  Walked walked{.per_face = layer.binding.per_face, .values = layer.values, .keeps_order = layer.keeps_order};
  std::unordered_map<std::uint32_t, std::uint32_t> ids;
  const auto id_of = [&](std::uint32_t number) {
    const auto [found, is_new] = ids.try_emplace(number, walked.numbers.size());
    if (is_new) walked.numbers.push_back(number);
    return found->second;
  };
  for (const std::uint32_t at : walked.per_face ? traversal.input_faces : traversal.input_corners)
    walked.ids.push_back(id_of(layer.binding.indices[at]));
  if (!layer.values) return walked;
  const std::size_t width = layer.values->width;
  for (std::uint32_t number = 0; number < layer.values->count(); ++number) {
    std::copy_n(&layer.values->steps[number * width], width, &walked.values->steps[id_of(number) * width]);
  }
  return walked;
}

/// Most corners repeat a value that their vertex has had, so only seams cost bits.
void code_ids(RangeCoder& coder, const Traversal& traversal, Walked& layer) {
  layer.ids.resize(layer.per_face ? traversal.faces.size() : traversal.corners.size());
  std::vector<std::vector<std::uint32_t>> recent_at(layer.per_face ? 1 : layer.ids.size());
  std::uint32_t count = 0;
  for (std::size_t i = 0; i < layer.ids.size(); ++i) {
    std::vector<std::uint32_t>& recent = recent_at[layer.per_face ? 0 : traversal.corners[i]];
    std::uint32_t& id = layer.ids[i];
    std::size_t rank = 0;
    while (rank < recent.size() && !coder.bit(Model::recent, 4 * recent.size() + rank, id == recent[rank]))
      ++rank;
    if (rank < recent.size()) {
      id = recent[rank];
    } else if (coder.bit(Model::fresh, recent.empty() ? 1 : 2, id == count)) {
      id = count++;
    } else {
      const std::uint32_t distance = coder.number(Model::distance, count - 1 - id);
      if (distance >= count) fail_damaged();
      id = count - 1 - distance;
    }
    std::erase(recent, id);
    recent.insert(recent.begin(), id);
    if (recent.size() > recent_values) recent.pop_back();
  }
}

/// Completes parallelograms: across the edge that a face was entered by, and within a quad.
Guide guide_at(const VisitedFace& face, std::uint32_t i, const std::vector<std::uint32_t>& ids) {
  const auto at = [&](std::uint32_t corner) { return static_cast<std::int32_t>(ids[corner]); };
  if (i == 0) return {at(face.first) - 1};
  const std::int32_t before = at(face.first + i - 1);
  if (i == 2 && face.shared >= 0 && at(face.shared) == before)
    return {before, face.size == 3 ? at(face.first) : before, at(face.beyond)};
  if (i == 3 && face.size == 4) return {before, at(face.first), at(face.first + 1)};
  return {before};
}

void code_layer(RangeCoder& coder, const Traversal& traversal, std::size_t index, Walked& layer,
                std::size_t& allowance) {
  std::vector<Guide> guides;
  if (index == 0) {
    layer.ids = traversal.corners;
  } else {
    layer.per_face = coder.bit(Model::flag, 3, layer.per_face);
    code_ids(coder, traversal, layer);
  }
  for (const VisitedFace& face : traversal.faces) {
    for (std::uint32_t i = 0; i < face.size && !layer.per_face; ++i) {
      if (layer.ids[face.first + i] == guides.size()) guides.push_back(guide_at(face, i, layer.ids));
    }
  }
  const std::uint32_t unguided =
      code_count(coder, Model::count, layer.numbers.size() - guides.size(), allowance);
  for (std::uint32_t i = 0; i < unguided; ++i)
    guides.push_back({static_cast<std::int32_t>(guides.size()) - 1});
  if (std::ranges::any_of(layer.ids, [&](std::uint32_t id) { return id >= guides.size(); })) fail_damaged();
  if (coder.bit(Model::flag, 4, layer.values.has_value())) {
    if (!layer.values) layer.values = Quantised{properties[index].width};
    code_quantised(coder, guides, *layer.values);
  }
  layer.keeps_order = coder.bit(Model::flag, 5, layer.keeps_order);
  if (layer.keeps_order) code_tuples(coder, guides, 1, layer.numbers);
}

Layer unwalk(const Walked& walked, const Traversal& traversal) {
  Layer layer{{walked.per_face}, walked.values, walked.keeps_order};
  const auto number_of = [&](std::size_t id) {
    const std::int64_t number = walked.keeps_order ? walked.numbers[id] : static_cast<std::int64_t>(id);
    if (number < 0 || (walked.values && number >= static_cast<std::int64_t>(walked.values->count())))
      fail_damaged();
    return static_cast<std::uint32_t>(number);
  };
  for (std::size_t f = 0; f < traversal.faces.size(); ++f) {
    const VisitedFace& face = traversal.faces[f];
    for (std::uint32_t i = 0; i < (walked.per_face ? 1 : face.size); ++i) {
      const std::uint32_t turned = (i + face.turn) % face.size;
      const std::size_t corner = face.first + (face.flipped ? face.size - 1 - turned : turned);
      layer.binding.indices.push_back(number_of(walked.ids[walked.per_face ? f : corner]));
    }
  }
  for (std::size_t id = 0; walked.values && id < walked.values->count(); ++id) {
    const std::size_t width = walked.values->width;
    std::copy_n(&walked.values->steps[id * width], width, &layer.values->steps[number_of(id) * width]);
  }
  return layer;
}

}  // namespace

std::string encode_face_set(const CodedFaceSet& set, std::size_t& allowance) {
  RangeCoder coder;
  const Traversal traversal =
      code_connectivity(coder, {set.sizes, set.layers[0]->binding.indices}, allowance);
  for (std::size_t i = 0; i < properties.size(); ++i) {
    if (i > 0 && !coder.bit(Model::flag, 2, set.layers[i].has_value())) continue;
    Walked walked = walk(*set.layers[i], traversal);
    code_layer(coder, traversal, i, walked, allowance);
  }
  return coder.finish();
}

CodedFaceSet decode_face_set(std::string_view code, std::size_t& allowance) {
  RangeCoder coder(code);
  const Traversal traversal = code_connectivity(coder, {}, allowance);
  CodedFaceSet set;
  for (const VisitedFace& face : traversal.faces) set.sizes.push_back(face.size);
  for (std::size_t i = 0; i < properties.size(); ++i) {
    if (i > 0 && !coder.bit(Model::flag, 2, false)) continue;
    Walked walked;
    code_layer(coder, traversal, i, walked, allowance);
    set.layers[i] = unwalk(walked, traversal);
  }
  return set;
}

}  // namespace aspen::vrml
