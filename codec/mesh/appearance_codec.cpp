#include "codec/mesh/appearance_codec.h"

#include <type_traits>

#include "codec/entropy/symbols.h"
#include "codec/mesh/corner_codec.h"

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

void write_name(SymbolWriter& writer, std::string_view name) {
  name = name.substr(0, longest_name);
  writer.bits(8, name.size());
  for (const char letter : name) writer.bits(8, static_cast<unsigned char>(letter));
}

std::string read_name(SymbolReader& reader) {
  std::string name(reader.bits(8), ' ');
  for (char& letter : name) letter = static_cast<char>(reader.bits(8));
  return name;
}

bool read_materials(const Bytes& bytes, Mesh& mesh) {
  BitReader bits(bytes);
  const std::optional<Codebook> codebook = read_codebook(bits, material_tables);
  if (!codebook) return false;
  SymbolReader reader(*codebook, bits);
  const auto number = [&] { return reader.number(number_table); };
  const std::uint32_t image_count = number(), material_count = number(), part_count = number();
  // Each has a name, which takes at least a byte.
  if (image_count > most_images || material_count > most_materials || part_count > most_parts ||
      material_count + part_count > bytes.size())
    return false;
  std::vector<Material> materials(material_count);
  for (Material& material : materials) {
    material.name = read_name(reader);
    MaterialFields fields = fields_of(material);
    for (float unknown = 0; reader.bits(1) == 1;) {
      const std::uint32_t field = reader.bits(field_number_bits);
      code_float(reader, field < fields.size() ? fields[field] : unknown);
    }
    if (!take_fields(fields, image_count, material)) return false;
  }
  std::vector<Part> parts(part_count);
  std::uint64_t faces = 0, lines = 0;
  for (Part& part : parts) {
    part.name = read_name(reader);
    part.material = number();
    faces += part.face_count = number();
    lines += part.line_count = number();
    if (part.material >= material_count) return false;
  }
  if (reader.overrun() ||
      (part_count > 0 && (faces != mesh.faces.sizes.size() || lines != mesh.lines.sizes.size())))
    return false;
  mesh.appearance.materials = std::move(materials);
  mesh.appearance.parts = std::move(parts);
  mesh.appearance.images = std::vector<Image>(image_count);
  return true;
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

Bytes write_materials(const Appearance& appearance) {
  SymbolWriter writer;
  for (const std::size_t count :
       {appearance.images.size(), appearance.materials.size(), appearance.parts.size()})
    writer.number(number_table, count);
  const MaterialFields defaults = fields_of({});
  for (const Material& material : appearance.materials) {
    write_name(writer, material.name);
    MaterialFields fields = fields_of(material);
    for (std::size_t field = 0; field < fields.size(); ++field) {
      if (fields[field] == defaults[field]) continue;
      writer.bits(1, 1);
      writer.bits(field_number_bits, field);
      code_float(writer, fields[field]);
    }
    writer.bits(1, 0);
  }
  for (const Part& part : appearance.parts) {
    write_name(writer, part.name);
    for (const std::uint32_t number : {part.material, part.face_count, part.line_count})
      writer.number(number_table, number);
  }
  return with_own_codebook(writer, material_tables);
}

Result<bool> AppearanceDecoder::update(const SectionStore& sections, Mesh& mesh) {
  bool changed = false, sound = true;
  for (std::uint32_t kind = 0; kind <= corner_kind_count; ++kind) {
    const bool of_corners = kind < corner_kind_count;
    const Bytes* bytes = sections.whole(of_corners ? SectionId{SectionKind::corners, kind}
                                                   : SectionId{SectionKind::materials});
    if (bytes == nullptr || (taken_ >> kind & 1) == 1) continue;
    taken_ |= 1U << kind;
    changed = true;
    if (!(of_corners ? read_corners(*bytes, kind, mesh) : read_materials(*bytes, mesh))) sound = false;
  }
  std::vector<Image>& images = mesh.appearance.images;
  for (std::uint32_t index = 0; index < images.size(); ++index) {
    const Bytes* bytes = images[index].empty() ? sections.whole({SectionKind::image, index}) : nullptr;
    if (bytes == nullptr || bytes->empty()) continue;
    images[index] = Image(*bytes);
    changed = true;
  }
  if (!sound) return Failure{"the mesh's appearance is malformed"};
  return changed;
}

}  // namespace aspen
