#include "codec/mesh/appearance_codec.h"

#include <type_traits>

#include "codec/container/header.h"
#include "codec/entropy/name_coder.h"
#include "codec/entropy/symbols.h"

namespace aspen {
namespace {

constexpr unsigned number_table = 0, material_tables = 1;
constexpr unsigned field_number_bits = 8;

/// Calls `visit(field)` for each number, and `visit(field, count)` for each that chooses among `count`.
template <typename AnyMaterial, typename Visit>
void visit_fields(AnyMaterial& material, std::uint32_t image_count, Visit visit) {
  for (auto& channel : material.base_colour) visit(channel);
  for (auto& channel : material.emission) visit(channel);
  visit(material.metallic);
  visit(material.roughness);
  visit(material.alpha_mode, 3);
  visit(material.alpha_cutoff);
  visit(material.double_sided, 2);
  visit(material.unlit, 2);
  for (auto& texture : material.textures) {
    visit(texture.image, image_count);
    visit(texture.uv_set, uv_set_count);
    for (auto& wrap : texture.wrap) visit(wrap, 3);
    visit(texture.nearest, 2);
    visit(texture.strength);
    for (auto& offset : texture.offset) visit(offset);
    for (auto& scale : texture.scale) visit(scale);
    visit(texture.rotation);
  }
}

/// Sets `material` to `fields` as far as they are sound, and tells whether all were.
bool take_fields(const MaterialFields& fields, std::uint32_t image_count, Material& material) {
  const float* next = fields.data();
  bool sound = true;
  visit_fields(material, image_count, [&]<typename Field>(Field& field, std::uint32_t count = 0) {
    const float value = *next++;
    if constexpr (std::is_same_v<Field, float>) {
      sound = sound && std::isfinite(field = value);
    } else {
      sound = sound && value >= (std::is_signed_v<Field> ? -1 : 0) && value < static_cast<float>(count);
      if (sound) field = static_cast<Field>(static_cast<int>(value));
    }
  });
  return sound;
}

/// Version 1's way of coding the section's fields.
template <typename Coder>
struct HuffmanFields {
  Coder& coder;

  std::uint32_t number(unsigned /*which*/, std::uint32_t value) { return coder.number(number_table, value); }
  std::uint32_t bits(unsigned count, std::uint32_t value) { return coder.bits(count, value); }
  void real(float& value) { code_float(coder, value); }
  /// Zeros past the end stop every loop.
  static bool is_over() { return false; }
  void name(std::string& text) {
    text.resize(coder.bits(8, std::min<std::size_t>(text.size(), longest_name)));
    for (char& letter : text) letter = static_cast<char>(coder.bits(8, static_cast<unsigned char>(letter)));
  }
};

/// And version 2's. A scene can have thousands of parts, which differ little.
struct ArithmeticFields {
  ArithmeticCoder& coder;
  NameCoder names{coder};
  std::array<NumberModel, 5> numbers{};
  std::array<std::uint32_t, 5> lasts{};
  std::array<BitModel, 5> repeats{};

  std::uint32_t number(unsigned which, std::uint32_t value) {
    if (!coder.bit(repeats[which], value == lasts[which])) lasts[which] = coder.number(numbers[which], value);
    return lasts[which];
  }
  std::uint32_t bits(unsigned count, std::uint32_t value) { return coder.plain(count, value); }
  void real(float& value) { value = coder.real(value); }
  [[nodiscard]] bool is_over() const { return coder.overrun(); }
  void name(std::string& text) { text = names.code(text, longest_name); }
};

struct Materials {
  std::uint32_t image_count = 0;
  std::vector<Material> materials;
  std::vector<Part> parts;
};

template <typename Fields>
bool code_material(Fields& coder, std::uint32_t image_count, Material& material) {
  coder.name(material.name);
  const MaterialFields defaults = fields_of({});
  MaterialFields fields = fields_of(material);
  for (std::size_t next = 0; !coder.is_over();) {
    while (next < fields.size() && fields[next] == defaults[next]) ++next;
    if (coder.bits(1, next < fields.size() ? 1 : 0) == 0) break;
    const std::uint32_t field = coder.bits(field_number_bits, next++);
    float unknown = 0;
    coder.real(field < fields.size() ? fields[field] : unknown);
  }
  return take_fields(fields, image_count, material);
}

/// A reader takes at most `room` materials and parts together.
template <typename Fields>
bool code_materials(Fields coder, std::size_t room, Materials& all) {
  all.image_count = coder.number(0, all.image_count);
  const std::uint32_t material_count = coder.number(0, all.materials.size());
  const std::uint32_t part_count = coder.number(1, all.parts.size());
  if (all.image_count > most_images || material_count > most_materials || part_count > most_parts ||
      material_count + part_count > room)
    return false;
  all.materials.resize(material_count);
  for (Material& material : all.materials) {
    if (!code_material(coder, all.image_count, material)) return false;
  }
  all.parts.resize(part_count);
  for (Part& part : all.parts) {
    coder.name(part.name);
    part.material = coder.number(2, part.material);
    part.face_count = coder.number(3, part.face_count);
    part.line_count = coder.number(4, part.line_count);
    if (part.material >= material_count) return false;
  }
  return true;
}

bool read_fields(const Bytes& bytes, std::uint8_t version, std::size_t room, Materials& all) {
  if (version > 1) {
    ArithmeticCoder coder(bytes);
    return code_materials(ArithmeticFields{coder}, room, all) && !coder.overrun();
  }
  BitReader bits(bytes);
  const std::optional<Codebook> codebook = read_codebook(bits, material_tables);
  if (!codebook) return false;
  SymbolReader reader(*codebook, bits);
  // Each has a name, which takes at least a byte.
  return code_materials(HuffmanFields<SymbolReader>{reader}, bytes.size(), all) && !reader.overrun();
}

}  // namespace

MaterialFields fields_of(const Material& material) {
  MaterialFields fields{};
  float* next = fields.data();
  visit_fields(material, 0,
               [&](auto field, std::uint32_t /*count*/ = 0) { *next++ = static_cast<float>(field); });
  return fields;
}

bool are_sound(const MaterialFields& fields, std::uint32_t image_count) {
  Material scratch;
  return take_fields(fields, image_count, scratch);
}

Bytes write_materials(const Appearance& appearance, std::uint8_t version) {
  Materials all{static_cast<std::uint32_t>(appearance.images.size()), appearance.materials, appearance.parts};
  if (version > 1) {
    ArithmeticCoder coder;
    code_materials(ArithmeticFields{coder}, SIZE_MAX, all);
    return coder.finish();
  }
  SymbolWriter writer;
  code_materials(HuffmanFields<SymbolWriter>{writer}, SIZE_MAX, all);
  return with_own_codebook(writer, material_tables);
}

bool read_materials(const Bytes& bytes, std::uint8_t version, std::size_t room, Mesh& mesh) {
  Materials all;
  if (!read_fields(bytes, version, room, all)) return false;
  std::uint64_t faces = 0, lines = 0;
  for (const Part& part : all.parts) {
    faces += part.face_count;
    lines += part.line_count;
  }
  if (!all.parts.empty() && (faces != mesh.faces.sizes.size() || lines != mesh.lines.sizes.size()))
    return false;
  mesh.appearance.materials = std::move(all.materials);
  mesh.appearance.parts = std::move(all.parts);
  mesh.appearance.images = std::vector<Image>(all.image_count);
  return true;
}

}  // namespace aspen
