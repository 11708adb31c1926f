#include "formats/gltf/gltf_document.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <set>

#include "aspen/authoring/error.h"
#include "formats/gltf/gltf_compression.h"
#include "formats/io/text_file.h"

namespace aspen {
namespace {

namespace fs = std::filesystem;

/// Sparse accessors and repeated meshes make many numbers of few bytes, but no real file goes beyond this.
constexpr std::uint64_t free_numbers = 1 << 25, numbers_per_byte = 256, most_numbers = 1 << 29;

constexpr std::array<std::string_view, 11> known_extensions{"EXT_mesh_gpu_instancing",
                                                            "EXT_meshopt_compression",
                                                            "EXT_texture_webp",
                                                            "KHR_draco_mesh_compression",
                                                            "KHR_lights_punctual",
                                                            "KHR_materials_emissive_strength",
                                                            "KHR_materials_pbrSpecularGlossiness",
                                                            "KHR_materials_unlit",
                                                            "KHR_mesh_quantization",
                                                            "KHR_meshopt_compression",
                                                            "KHR_texture_transform"};

/// An extension is named for what it extends, after its vendor's prefix.
bool changes_only_the_look(const std::string& extension) {
  const std::string_view subject = std::string_view(extension).substr(extension.find('_') + 1);
  return std::ranges::any_of(std::array{"materials_", "texture_", "lights_", "techniques_", "xmp"},
                             [&](const char* start) { return subject.starts_with(start); });
}

std::string unknown_among(const std::set<std::string>& extensions) {
  std::string names;
  for (const std::string& name : extensions) {
    if (std::ranges::count(known_extensions, name) == 0 && names.size() < 400)
      names += (names.empty() ? "" : ", ") + excerpt(name);
  }
  return names;
}

template <typename Number>
Number number_at(const void* bytes) {
  Number number{};
  std::memcpy(&number, bytes, sizeof number);
  return number;
}

struct GlbChunks {
  std::string_view json, data;
};

GlbChunks chunks_of(std::string_view glb, const GltfDocument& document) {
  const auto word = [&](std::uint64_t at) -> std::uint64_t {
    if (at + 4 > glb.size()) document.fail("it is cut off; copy or export it again");
    return number_at<std::uint32_t>(glb.data() + at);
  };
  if (word(4) != 2) document.fail(fmt::format("it is glTF {}, and only 2 is read", word(4)));
  const std::uint64_t size = word(8), json_end = 20 + word(12);
  if (size > glb.size())
    document.fail(fmt::format("it is cut off after {} of its {} bytes", glb.size(), size));
  if (json_end > size || (json_end < size && json_end + 8 + word(json_end) > size))
    document.fail("one of its chunks runs past its end; export it again");
  constexpr std::uint32_t data_chunk = 0x004E4942;  // "BIN".
  const bool has_data = json_end < size && word(json_end + 4) == data_chunk;
  return {glb.substr(20, json_end - 20), has_data ? glb.substr(json_end + 8, word(json_end)) : ""};
}

double component(const std::byte* bytes, int type, bool normalized) {
  const auto scaled = [&](double value, double largest) {
    return normalized ? std::max(value / largest, -1.0) : value;
  };
  switch (type) {
    case gltf::int8:
      return scaled(number_at<std::int8_t>(bytes), INT8_MAX);
    case gltf::uint8:
      return scaled(number_at<std::uint8_t>(bytes), UINT8_MAX);
    case gltf::int16:
      return scaled(number_at<std::int16_t>(bytes), INT16_MAX);
    case gltf::uint16:
      return scaled(number_at<std::uint16_t>(bytes), UINT16_MAX);
    case gltf::uint32:
      return number_at<std::uint32_t>(bytes);
    case gltf::float32:
      return number_at<float>(bytes);
    default:
      return NAN;
  }
}

}  // namespace

GltfDocument::GltfDocument(std::span<const std::byte> bytes, const fs::path& path, bool reads_folder,
                           Notes& notes)
    : name_(path.string()) {
  const std::string_view text(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  if (text.empty()) fail("the file is empty");
  const auto [json, data] = text.starts_with("glTF") ? chunks_of(text, *this) : GlbChunks{text};
  parse(json, notes);
  ModelFiles resources(path, reads_folder, bytes.size());
  load(std::as_bytes(std::span(data)), resources);
  allowance_ = std::min(free_numbers + numbers_per_byte * resources.bytes(), most_numbers);
  for (std::size_t index = 0, count = model_.buffer_views.size(); index < count; ++index) unpack_view(index);
  for (gltf::Mesh& mesh : model_.meshes) {
    for (gltf::Primitive& primitive : mesh.primitives)
      unpack_primitive(&mesh - model_.meshes.data(), primitive);
  }
}

gltf::BufferView GltfDocument::add_buffer(Bytes bytes, std::size_t stride) {
  buffers_.push_back(std::move(bytes));
  return {static_cast<int>(buffers_.size()) - 1, 0, buffers_.back().size(), stride};
}

void GltfDocument::unpack_view(std::size_t index) {
  gltf::BufferView& own = model_.buffer_views[index];
  if (!own.meshopt && !own.later_meshopt) return;
  const gltf::MeshoptView packed = own.meshopt ? *own.meshopt : *own.later_meshopt;
  const std::size_t stride = own.byte_stride;
  spend(packed.count * std::min<std::size_t>(packed.byte_stride, 256) / 4);
  own = {packed.buffer, packed.byte_offset, packed.byte_length};
  const std::span bytes = view(static_cast<int>(index));
  try {
    own = add_buffer(unpack_meshopt(packed, bytes), stride);
  } catch (const Error& error) {
    fail(fmt::format("buffer view {} cannot be unpacked: {}", index, error.what()));
  }
}

void GltfDocument::unpack_primitive(std::size_t mesh, gltf::Primitive& primitive) {
  if (!primitive.draco) return;
  const std::span bytes = view(primitive.draco->buffer_view);
  spend(bytes.size());  // Many primitives may name the same ones.
  std::vector<DracoNumbers> all;
  try {
    all = unpack_draco(primitive.draco->attributes, bytes, [&](std::uint64_t count) { spend(count); });
  } catch (const Error& error) {
    fail(fmt::format("mesh {} cannot be unpacked: {}", mesh, error.what()));
  }
  primitive.mode = gltf::triangles;
  for (auto& [name, count, width, numbers] : all) {
    if (!name.empty() && !primitive.attributes.contains(name)) continue;
    int& index = name.empty() ? primitive.indices : primitive.attributes[name];
    gltf::Accessor accessor{static_cast<int>(model_.buffer_views.size()), 0, count,
                            name.empty() ? gltf::uint32 : gltf::float32};
    accessor.type = width == 1 ? "SCALAR" : fmt::format("VEC{}", width);
    if (const gltf::Accessor* given = name.empty() ? nullptr : &at(model_.accessors, index, "accessor");
        given != nullptr && given->normalized) {
      // What 1 comes to in the accessor's own type.
      const std::uint32_t one = 1;
      const auto scale = static_cast<float>(
          given->component_type == gltf::float32
              ? 1
              : component(reinterpret_cast<const std::byte*>(&one), given->component_type, true));
      for (std::size_t place = 0; place < numbers.size(); place += sizeof(float)) {
        const float share = number_at<float>(&numbers[place]) * scale;
        std::memcpy(&numbers[place], &share, sizeof share);
      }
    }
    model_.buffer_views.push_back(add_buffer(std::move(numbers), 0));
    index = static_cast<int>(model_.accessors.size());
    model_.accessors.push_back(std::move(accessor));
  }
}

void GltfDocument::parse(std::string_view json, Notes& notes) {
  std::string problem;
  Notes own;
  try {
    gltf::read_json(json, model_, own);
  } catch (const Error& error) {
    problem = error.what();
  }
  std::set<std::string> needed, optional(model_.extensions_used.begin(), model_.extensions_used.end()), looks;
  for (const std::string& name : model_.extensions_required) {
    (changes_only_the_look(name) ? looks : needed).insert(name);
    optional.erase(name);
  }
  // These come first, because they explain why the rest did not parse.
  if (const std::string names = unknown_among(needed); !names.empty())
    fail(fmt::format("it requires {}, which Aspen does not read; export it without that", names));
  if (!model_.version.empty() && !model_.version.starts_with("2"))
    fail(fmt::format("it is glTF {}, and only 2 is read", excerpt(model_.version)));
  if (!problem.empty()) fail("it cannot be read as glTF: " + problem);
  if (const std::string names = unknown_among(looks); !names.empty())
    own.push_back("read without " + names + ", which it requires, so it will look different");
  if (const std::string names = unknown_among(optional); !names.empty())
    own.push_back("read without its optional " + names);
  for (const std::string& note : own) notes.push_back(fmt::format("{}: {}", name_, note));
}

void GltfDocument::load(std::span<const std::byte> own, ModelFiles& resources) {
  std::set<std::size_t> unpacked_into, needed;
  for (const gltf::BufferView& view : model_.buffer_views) {
    const std::optional<gltf::MeshoptView>& packed = view.meshopt ? view.meshopt : view.later_meshopt;
    needed.insert(packed ? packed->buffer : view.buffer);
    if (packed) unpacked_into.insert(view.buffer);
  }
  for (const gltf::Buffer& buffer : model_.buffers) {
    const std::size_t index = buffers_.size();
    // One that packed views unpack into need not exist, and is not read.
    if (unpacked_into.contains(index) && !needed.contains(index)) {
      buffers_.emplace_back();
      continue;
    }
    // glTF gives a GLB's data to the first buffer alone.
    const bool is_own = buffer.uri.empty() && index == 0 && !own.empty();
    std::optional<Bytes> data = is_own ? Bytes(own.begin(), own.end()) : resources.read(buffer.uri);
    if (!data) {
      fail(buffer.uri.empty() ? fmt::format("buffer {} has no data", index)
           : buffer.uri.starts_with("data:")
               ? fmt::format("the data of buffer {} is not base64", index)
               : fmt::format("its buffer {} is not in its folder; copy that too", excerpt(buffer.uri)));
    }
    if (data->size() < buffer.byte_length)
      fail(fmt::format("buffer {} is cut off after {} of its {} bytes", index, data->size(),
                       buffer.byte_length));
    data->resize(buffer.byte_length);
    buffers_.push_back(std::move(*data));
  }
  for (const gltf::Image& image : model_.images)
    images_.push_back(image.buffer_view < 0 ? resources.read(image.uri).value_or(Bytes{}) : Bytes{});
}

void GltfDocument::fail(std::string_view cause) const { throw Error(fmt::format("{}: {}", name_, cause)); }

void GltfDocument::fail_missing(std::string_view what, int index) const {
  fail(fmt::format("it refers to {} {}, which it does not hold", what, index));
}

void GltfDocument::spend(std::uint64_t count) {
  if (count > allowance_)
    fail("it expands to more numbers than a file of its size may; export fewer meshes or morph targets");
  allowance_ -= count;
}

std::span<const std::byte> GltfDocument::view(int index) const {
  const gltf::BufferView& view = at(model_.buffer_views, index, "buffer view");
  const std::span data(at(buffers_, view.buffer, "buffer"));
  if (view.byte_offset > data.size() || view.byte_length > data.size() - view.byte_offset)
    fail(fmt::format("buffer view {} runs past the end of its buffer", index));
  return data.subspan(view.byte_offset, view.byte_length);
}

template <typename Number>
std::vector<Number> GltfDocument::read(int index, int width, std::string_view use) {
  const gltf::Accessor& accessor = at(model_.accessors, index, "accessor");
  const auto refuse = [&](std::string_view cause) {
    fail(fmt::format("accessor {} ({}) {}", index, use, cause));
  };
  if (gltf::width_of(accessor.type) != width)
    refuse(fmt::format("should have {} numbers to an element", width));
  spend(std::min<std::uint64_t>(accessor.count, UINT32_MAX) * width);

  // Calls `take(place, value)` for the components of `count` elements.
  const auto scan = [&](int view_index, std::size_t offset, std::size_t count, int type, int components,
                        bool normalized, auto take) {
    const std::span bytes = view(view_index);
    const std::size_t size = gltf::size_of_component(type);
    if (size == 0) refuse("has an unknown type of component");
    const std::size_t element = size * components,
                      stride = std::max(model_.buffer_views[view_index].byte_stride, element);
    if (count > 0 && (offset > bytes.size() || (count - 1) * stride + element > bytes.size() - offset))
      refuse("runs past the end of its buffer view");
    for (std::size_t i = 0; i < count; ++i) {
      for (int c = 0; c < components; ++c) {
        const double value = component(&bytes[offset + i * stride + c * size], type, normalized);
        if (!std::isfinite(value))
          refuse(fmt::format("has something other than a finite number in element {}", i));
        if (std::is_integral_v<Number> && !(value >= 0 && value <= UINT32_MAX))
          refuse("has an index out of range");
        take(i, c, value);
      }
    }
  };
  std::vector<Number> numbers(accessor.count * width);
  if (accessor.buffer_view >= 0) {
    scan(accessor.buffer_view, accessor.byte_offset, accessor.count, accessor.component_type, width,
         accessor.normalized,
         [&](std::size_t i, int c, double value) { numbers[i * width + c] = static_cast<Number>(value); });
  }
  if (accessor.sparse) {
    const gltf::Sparse& sparse = *accessor.sparse;
    if (sparse.count > accessor.count) refuse("replaces more elements than it has");
    std::vector<std::size_t> places;
    scan(sparse.indices_view, sparse.indices_offset, sparse.count, sparse.indices_type, 1, false,
         [&](std::size_t, int, double place) {
           if (place < 0 || place >= static_cast<double>(accessor.count))
             refuse("replaces an element that it does not have");
           places.push_back(static_cast<std::size_t>(place));
         });
    scan(sparse.values_view, sparse.values_offset, sparse.count, accessor.component_type, width,
         accessor.normalized, [&](std::size_t i, int c, double value) {
           numbers[places[i] * width + c] = static_cast<Number>(value);
         });
  }
  return numbers;
}

std::vector<float> GltfDocument::numbers(int accessor, int width, std::string_view use) {
  return read<float>(accessor, width, use);
}

std::vector<std::uint32_t> GltfDocument::indices(int accessor, int width, std::size_t limit,
                                                 std::string_view use) {
  std::vector<std::uint32_t> indices = read<std::uint32_t>(accessor, width, use);
  for (const std::uint32_t index : indices) {
    if (index >= limit)
      fail(fmt::format("accessor {} ({}) names number {}, and there are only {}", accessor, use, index,
                       limit));
  }
  return indices;
}

Image GltfDocument::image(int index) {
  const gltf::Image& image = at(model_.images, index, "image");
  const std::span bytes =
      image.buffer_view < 0 ? std::span<const std::byte>(images_[index]) : view(image.buffer_view);
  spend(bytes.size() / 4);
  return {bytes.begin(), bytes.end()};
}

}  // namespace aspen
