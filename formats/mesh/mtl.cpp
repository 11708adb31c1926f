#include "formats/mesh/mtl.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "codec/encode/image_file.h"
#include "codec/mesh/appearance_codec.h"
#include "formats/io/output_file.h"
#include "formats/io/text_file.h"

namespace aspen {
namespace {

using Words = std::span<const std::string_view>;

struct MapKeyword {
  std::string_view written;
  Material::Slot slot;
};
constexpr std::array map_keywords{MapKeyword{"map_Kd", Material::base_colour_map},
                                  MapKeyword{"map_Ke", Material::emission_map},
                                  MapKeyword{"norm", Material::normal_map}};

std::string joined(Words words) {
  return words.empty() ? "" : std::string(words.front().data(), words.back().data() + words.back().size());
}

/// Takes a map's options into `texture`, and returns the name of its file.
std::string read_map(Words words, Texture& texture) {
  while (words.size() > 1 && words[0].starts_with('-')) {
    const std::string option = lower_case(words[0]);
    std::vector<float> numbers;
    for (words = words.subspan(1); words.size() > 1; words = words.subspan(1)) {
      const std::optional<double> number = parse_number(words[0]);
      if (!number || !(std::abs(*number) < 1e9)) break;
      numbers.push_back(static_cast<float>(*number));
    }
    if (numbers.empty() && words.size() > 1) {
      if (option == "-clamp" && words[0] == "on") texture.wrap = {Wrap::clamp, Wrap::clamp};
      words = words.subspan(1);
    }
    for (std::size_t i = 0; i < std::min<std::size_t>(numbers.size(), 2); ++i) {
      if (option == "-s") texture.scale[i] = numbers[i];
      if (option == "-o") texture.offset[i] = numbers[i];
      if (option == "-bm") texture.strength = numbers[0];
    }
  }
  // An OBJ's v runs up the image, and ours down.
  texture.offset[1] = 1 - texture.scale[1] - texture.offset[1];
  return joined(words);
}

/// A PNG file has its colour type at byte 25, and may name clear colours in a chunk.
bool has_alpha(const Image& image) {
  const std::string_view text(reinterpret_cast<const char*>(image.data()), image.size());
  return media_type(image) == "image/png" && text.size() > 25 &&
         ((text[25] & 4) != 0 || text.find("tRNS") < text.find("IDAT"));
}

}  // namespace

MtlReader::MtlReader(const std::filesystem::path& obj, Appearance& appearance, Notes& notes)
    : obj_(obj.string()), files_(obj, obj != "-", 0), appearance_(appearance), notes_(notes) {}

void MtlReader::note(const std::string& text) {
  // A file with many faults of one kind would otherwise get a note for each.
  constexpr std::size_t most_notes = 8;
  if (note_count_++ < most_notes) notes_.push_back(fmt::format("{}: {}", obj_, text));
}

/// Exporters write paths of their own machine, so a file that is not at its path is sought beside the OBJ.
std::optional<Bytes> MtlReader::read_file(std::string name) {
  std::ranges::replace(name, '\\', '/');
  for (const std::string& place : {name, name.substr(name.rfind('/') + 1)}) {
    if (std::optional<Bytes> bytes = files_.read_if_inside(place)) return bytes;
  }
  return std::nullopt;
}

void MtlReader::add_library(const std::string& names) {
  // One name may have spaces, or there may be several.
  if (const std::optional<Bytes> bytes = read_file(names)) return read_library(names, *bytes);
  for (const std::string_view name : split_words(names)) {
    const std::optional<Bytes> bytes = read_file(std::string(name));
    bytes ? read_library(std::string(name), *bytes)
          : note(fmt::format("its materials are left out, since {} is not in its folder", excerpt(name)));
  }
}

void MtlReader::read_library(const std::string& name, const Bytes& bytes) try {
  TextFile file(name, {reinterpret_cast<const char*>(bytes.data()), bytes.size()});
  Definition unnamed, *own = &unnamed;
  while (const auto line = file.next_line()) {
    const std::vector<std::string_view> all = split_words(*line);
    if (all.size() < 2 || all[0].starts_with('#')) continue;
    const std::string keyword = lower_case(all[0]);
    const Words words = Words(all).subspan(1);
    const auto share = [&](std::size_t place, double most = 1) {
      return static_cast<float>(
          std::clamp(file.number(words[place < words.size() ? place : 0], all[0]), 0.0, most));
    };
    if (keyword == "newmtl") {
      if (defined_.size() == most_materials)
        file.fail(fmt::format("it has more than {} materials", most_materials));
      own = &(defined_[joined(words)] = {});
    }
    Material& material = own->material;
    if (keyword == "kd") material.base_colour = {share(0), share(1), share(2), material.base_colour[3]};
    if (keyword == "ke") material.emission = {share(0, 1e6), share(1, 1e6), share(2, 1e6)};
    if (keyword == "d") material.base_colour[3] = share(words[0] == "-halo" ? 1 : 0);
    // As Blender converts it.
    if (keyword == "ns") material.roughness = 1 - std::sqrt(share(0, 1000) / 1000);
    if (keyword == "pr") material.roughness = share(0);
    if (keyword == "pm") material.metallic = share(0);
    const auto map = std::ranges::find_if(
        map_keywords, [&](const MapKeyword& each) { return lower_case(each.written) == keyword; });
    if (Texture unused; keyword == "map_d") {
      own->opacity_image = read_map(words, unused);
    } else if (map != map_keywords.end()) {
      own->images[map->slot] = read_map(words, material.textures[map->slot] = {});
    } else if (keyword.starts_with("map_") || keyword == "bump" || keyword == "disp") {
      note(fmt::format("{}, line {}: {} is left out; export it as glTF to keep more", name,
                       file.line_number(), excerpt(all[0])));
    }
  }
} catch (const Error& error) {
  note(std::string(error.what()) + ", so the rest of that file is left out");
}

std::int32_t MtlReader::image(const std::string& name) {
  if (name.empty()) return Texture::no_image;
  const auto [entry, is_new] = images_.try_emplace(name, Texture::no_image);
  if (!is_new) return entry->second;
  std::optional<Bytes> bytes = appearance_.images.size() < most_images ? read_file(name) : std::nullopt;
  if (!bytes || media_type(*bytes).empty()) {
    note(fmt::format("its image {} is left out, since it is not {}", excerpt(name),
                     bytes ? "a PNG, JPEG or WebP file" : "in its folder"));
    return Texture::no_image;
  }
  appearance_.images.push_back(std::move(*bytes));
  return entry->second = static_cast<std::int32_t>(appearance_.images.size()) - 1;
}

std::uint32_t MtlReader::material(const std::string& name) {
  const auto found = defined_.find(name);
  if (found == defined_.end() && !name.empty() && !materials_.contains(name))
    note(fmt::format("no library has its material {}, which is left plain", excerpt(name)));
  const auto [entry, is_new] = materials_.try_emplace(name, appearance_.materials.size());
  if (!is_new) return entry->second;
  const Definition definition = found == defined_.end() ? Definition{} : found->second;
  Material material = definition.material;
  material.name = name;
  for (std::size_t slot = 0; slot < Material::slots; ++slot)
    material.textures[slot].image = image(definition.images[slot]);
  const std::int32_t base = material.textures[Material::base_colour_map].image;
  const bool is_cut_out = base != Texture::no_image && has_alpha(appearance_.images[base]);
  material.alpha_mode = material.base_colour[3] < 1 ? AlphaMode::blend
                        : is_cut_out                ? AlphaMode::mask
                                                    : AlphaMode::opaque;
  if (!definition.opacity_image.empty() &&
      definition.opacity_image != definition.images[Material::base_colour_map])
    note(fmt::format("the opacity image {} is left out; put it in the alpha of the colour's image",
                     excerpt(definition.opacity_image)));
  appearance_.materials.push_back(std::move(material));
  return entry->second;
}

std::string obj_word(std::string name) {
  std::ranges::replace_if(
      name, [](unsigned char letter) { return letter <= ' ' || letter == '#' || letter == '\\'; }, '_');
  return name;
}

std::vector<std::string> write_mtl(const std::filesystem::path& path, const Appearance& appearance) {
  std::vector<std::string> images, names;
  for (const Image& image : appearance.images) {
    const std::string_view type = media_type(image);
    images.push_back(type.empty() ? ""
                                  : fmt::format("{}_{}.{}", obj_word(path.stem().string()), images.size(),
                                                type.substr(type.find('/') + 1)));
    if (type.empty()) continue;
    OutputFile file(path.parent_path() / images.back());
    file.write(image);
    file.commit();
  }
  OutputFile file(path);
  std::set<std::string> taken{""};
  for (const Material& material : appearance.materials) {
    std::string& name = names.emplace_back(obj_word(material.name));
    while (!taken.insert(name).second)
      name += fmt::format("{}{}", name.empty() ? "material_" : "_", names.size());
    const auto [red, green, blue, opacity] = material.base_colour;
    file.write(fmt::format("newmtl {}\nKd {} {} {}\nKe {}\nd {}\nNs {:.6g}\nPm {}\n", name, red, green, blue,
                           fmt::join(material.emission, " "),
                           material.alpha_mode == AlphaMode::opaque ? 1 : opacity,
                           1000 * std::pow(1 - material.roughness, 2), material.metallic));
    for (const auto [keyword, slot] : map_keywords) {
      const Texture& texture = material.textures[slot];
      if (texture.image == Texture::no_image || images[texture.image].empty()) continue;
      std::string map = images[texture.image];
      if (texture.scale != Uv{1, 1} || texture.offset != Uv{})
        map = fmt::format("-s {} {} -o {} {} {}", texture.scale[0], texture.scale[1], texture.offset[0],
                          1 - texture.scale[1] - texture.offset[1], map);
      file.write(fmt::format("{} {}\n", keyword, map));
      if (slot == Material::base_colour_map && material.alpha_mode != AlphaMode::opaque)
        file.write(fmt::format("map_d {}\n", map));
    }
  }
  file.commit();
  return names;
}

}  // namespace aspen
