#include "formats/gltf/gltf_document.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <fstream>

#include "aspen/authoring/error.h"
#include "formats/io/input_file.h"
#include "formats/io/text_file.h"

namespace aspen {
namespace {

namespace fs = std::filesystem;

/// tinygltf recurses through JSON. glTF itself goes 8 deep.
constexpr int deepest_json = 64;
/// Sparse accessors and repeated meshes make many numbers of few bytes, but no real file goes beyond this.
constexpr std::uint64_t free_numbers = 1 << 25, numbers_per_byte = 256, most_numbers = 1 << 29;

constexpr std::array<std::string_view, 7> known_extensions{"EXT_texture_webp",
                                                           "KHR_lights_punctual",
                                                           "KHR_materials_emissive_strength",
                                                           "KHR_materials_pbrSpecularGlossiness",
                                                           "KHR_materials_unlit",
                                                           "KHR_mesh_quantization",
                                                           "KHR_texture_transform"};

std::string unknown_among(const std::vector<std::string>& extensions) {
  std::string names;
  for (const std::string& name : extensions) {
    if (std::ranges::count(known_extensions, name) == 0 && names.size() < 400)
      names += (names.empty() ? "" : ", ") + excerpt(name);
  }
  return names;
}

/// The first line of what tinygltf says, which may quote the file.
std::string first_line(std::string_view text) {
  std::string line(trimmed(text.substr(0, std::min<std::size_t>(text.find('\n'), 240))));
  std::ranges::replace_if(
      line, [](unsigned char letter) { return letter < ' '; }, '?');
  return line;
}

template <typename Number>
Number load(const void* bytes) {
  Number number{};
  std::memcpy(&number, bytes, sizeof number);
  return number;
}

/// Checks the sizes in a GLB's headers, one of which tinygltf gets wrong by 8 bytes.
std::string_view json_of_glb(std::string_view glb, const GltfDocument& document) {
  const auto word = [&](std::uint64_t at) -> std::uint64_t {
    if (at + 4 > glb.size()) document.fail("it is cut off; copy or export it again");
    return load<std::uint32_t>(glb.data() + at);
  };
  if (word(4) != 2) document.fail(fmt::format("it is glTF {}, and only 2 is read", word(4)));
  const std::uint64_t size = word(8), json_end = 20 + word(12);
  if (size > glb.size())
    document.fail(fmt::format("it is cut off after {} of its {} bytes", glb.size(), size));
  if (json_end > size || (json_end < size && json_end + 8 + word(json_end) > size))
    document.fail("one of its chunks runs past its end; export it again");
  return glb.substr(20, json_end - 20);
}

/// Refuses deep nesting, and counts what may be buffers: tinygltf copies a GLB's data for each.
std::uint64_t scan_json(std::string_view json, const GltfDocument& document) {
  std::uint64_t buffers = 0;
  bool in_buffers = false;
  int depth = 0;
  for (std::size_t at = 0; at < json.size(); ++at) {
    if (json[at] == '"') {
      const std::size_t start = ++at;
      for (; at < json.size() && json[at] != '"'; ++at) at += json[at] == '\\' ? 1 : 0;
      const std::string_view text = json.substr(start, at - start);
      if (depth == 1) in_buffers = text == "buffers" || text.find('\\') != std::string_view::npos;
    } else if (json[at] == '{' || json[at] == '[') {
      if (++depth > deepest_json)
        document.fail(fmt::format("its JSON nests more than {} deep", deepest_json));
      if (depth == 3 && in_buffers) ++buffers;
    } else if (json[at] == '}' || json[at] == ']') {
      --depth;
    }
  }
  return buffers;
}

/// The files that a model refers to, which must lie in or below its own folder.
struct Neighbours {
  const GltfDocument& document;
  std::vector<fs::path> folders;  ///< Where it was named, and where a link to it leads.
  std::uint64_t bytes = 0;

  /// Empty where there is no such file.
  [[nodiscard]] fs::path find(const std::string& uri) const {
    const fs::path relative = fs::path(uri).lexically_normal();
    const auto is_inside = [](const fs::path& path) {
      return path.is_relative() && !path.empty() && *path.begin() != "..";
    };
    if (uri.empty() || uri.starts_with("data:")) return {};
    bool escapes = !is_inside(relative) || uri.find("://") != std::string::npos;
    for (std::size_t i = 0; !escapes && i < 2 * folders.size(); ++i) {
      std::error_code missing;
      fs::path file = fs::canonical((folders[i / 2] / relative) += i % 2 == 0 ? "" : ".gz", missing);
      if (missing || !fs::is_regular_file(file)) continue;
      if (std::ranges::any_of(
              folders, [&](const fs::path& folder) { return is_inside(file.lexically_relative(folder)); }))
        return file;
      escapes = true;
    }
    if (escapes)
      document.fail(fmt::format("it refers to {}, which is outside its own folder; export it as one .glb",
                                excerpt(uri)));
    return {};
  }

  bool read(const std::string& uri, std::vector<unsigned char>& data) {
    const fs::path path = find(uri);
    // A buffer may start with any byte, so only its name can say that it is gzipped.
    const bool is_packed = path.extension() == ".gz";
    const std::uint64_t size = is_packed ? InputFile(path).size() : fs::file_size(path);
    if ((bytes += size) > most_gltf_bytes)
      document.fail("with the files that it refers to, it is larger than 2 GiB");
    data.resize(size);
    if (is_packed) return InputFile(path).read(std::as_writable_bytes(std::span(data))) == size;
    return std::ifstream(path, std::ios::binary)
        .read(reinterpret_cast<char*>(data.data()), std::ssize(data))
        .good();
  }

  tinygltf::FsCallbacks callbacks() {
    return {
        [](const std::string& uri, void* self) { return !static_cast<Neighbours*>(self)->find(uri).empty(); },
        [](const std::string& uri, void*) { return uri; },
        [](std::vector<unsigned char>* data, std::string*, const std::string& uri, void* self) {
          return static_cast<Neighbours*>(self)->read(uri, *data);
        },
        nullptr, this};
  }
};

/// Keeps an image undecoded. tinygltf does not check a buffer view's range, so those are read later.
bool keep_image(tinygltf::Image* image, int /*index*/, std::string* /*error*/, std::string* /*warning*/,
                int /*width*/, int /*height*/, const unsigned char* bytes, int size, void* /*user*/) {
  if (image->bufferView < 0) image->image.assign(bytes, bytes + size);
  return true;
}

double component(const unsigned char* bytes, int type, bool normalized) {
  const auto scaled = [&](double value, double largest) {
    return normalized ? std::max(value / largest, -1.0) : value;
  };
  switch (type) {
    case TINYGLTF_COMPONENT_TYPE_BYTE:
      return scaled(load<std::int8_t>(bytes), INT8_MAX);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE:
      return scaled(*bytes, UINT8_MAX);
    case TINYGLTF_COMPONENT_TYPE_SHORT:
      return scaled(load<std::int16_t>(bytes), INT16_MAX);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT:
      return scaled(load<std::uint16_t>(bytes), UINT16_MAX);
    case TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT:
      return load<std::uint32_t>(bytes);
    case TINYGLTF_COMPONENT_TYPE_FLOAT:
      return load<float>(bytes);
    default:
      return NAN;
  }
}

}  // namespace

GltfDocument::GltfDocument(std::span<const std::byte> bytes, const fs::path& path, bool reads_folder,
                           Notes& notes)
    : name_(path.string()) {
  const std::string_view text(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  const bool is_binary = text.starts_with("glTF");
  const std::uint64_t buffers = scan_json(is_binary ? json_of_glb(text, *this) : text, *this);
  if ((is_binary ? std::max<std::uint64_t>(buffers, 1) : 1) * bytes.size() > most_gltf_bytes)
    fail("its buffers may take more than 2 GiB");

  Neighbours neighbours{*this, {}, bytes.size()};
  if (reads_folder)
    neighbours.folders = {fs::canonical(absolute(path).parent_path()),
                          fs::weakly_canonical(path).parent_path()};
  tinygltf::TinyGLTF parser;
  parser.SetFsCallbacks(neighbours.callbacks());
  parser.SetImageLoader(keep_image, nullptr);
  std::string error, warning;
  bool parsed = false;
  try {
    parsed = is_binary ? parser.LoadBinaryFromMemory(&model_, &error, &warning,
                                                     reinterpret_cast<const unsigned char*>(text.data()),
                                                     text.size())
                       : parser.LoadASCIIFromString(&model_, &error, &warning, text.data(), text.size(), "");
  } catch (const Error&) {
    throw;
  } catch (const std::exception& failure) {
    error = failure.what();
  }
  // These come first, because they explain why the rest did not parse.
  if (const std::string names = unknown_among(model_.extensionsRequired); !names.empty())
    fail(fmt::format("it requires {}, which Aspen does not read; export it without that", names));
  if (const std::string& version = model_.asset.version; !version.empty() && !version.starts_with("2"))
    fail(fmt::format("it is glTF {}, and only 2 is read", excerpt(version)));
  if (!parsed) fail("it cannot be read as glTF: " + first_line(error));
  // tinygltf wants inverse bind matrices, which are optional.
  if (!error.empty() && !error.starts_with("'inverseBindMatrices'"))
    notes.push_back(fmt::format("{}: part of it is left out: {}", name_, first_line(error)));
  if (const std::string names = unknown_among(model_.extensionsUsed); !names.empty())
    notes.push_back(fmt::format("{}: read without its optional {}", name_, names));
  allowance_ = std::min(free_numbers + numbers_per_byte * neighbours.bytes, most_numbers);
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

std::span<const unsigned char> GltfDocument::view(int index) const {
  const tinygltf::BufferView& view = at(model_.bufferViews, index, "buffer view");
  const std::span data(at(model_.buffers, view.buffer, "buffer").data);
  if (view.byteOffset > data.size() || view.byteLength > data.size() - view.byteOffset)
    fail(fmt::format("buffer view {} runs past the end of its buffer", index));
  return data.subspan(view.byteOffset, view.byteLength);
}

template <typename Number>
std::vector<Number> GltfDocument::read(int index, int width, std::string_view use) {
  const tinygltf::Accessor& accessor = at(model_.accessors, index, "accessor");
  const auto refuse = [&](std::string_view cause) {
    fail(fmt::format("accessor {} ({}) {}", index, use, cause));
  };
  if (tinygltf::GetNumComponentsInType(accessor.type) != width)
    refuse(fmt::format("should have {} numbers to an element", width));
  spend(std::min<std::uint64_t>(accessor.count, UINT32_MAX) * width);

  // Calls `take(place, value)` for the components of `count` elements.
  const auto scan = [&](int view_index, std::size_t offset, std::size_t count, int type, int components,
                        bool normalized, auto take) {
    const std::span bytes = view(view_index);
    const int size = tinygltf::GetComponentSizeInBytes(type);
    if (size < 0 || size > 4) refuse("has an unknown type of component");
    const std::size_t element = size * components,
                      stride = std::max(model_.bufferViews[view_index].byteStride, element);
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
  if (accessor.bufferView >= 0) {
    scan(accessor.bufferView, accessor.byteOffset, accessor.count, accessor.componentType, width,
         accessor.normalized,
         [&](std::size_t i, int c, double value) { numbers[i * width + c] = static_cast<Number>(value); });
  }
  if (const auto& sparse = accessor.sparse; sparse.isSparse) {
    if (static_cast<std::size_t>(sparse.count) > accessor.count) refuse("replaces more elements than it has");
    std::vector<std::size_t> places;
    scan(sparse.indices.bufferView, sparse.indices.byteOffset, sparse.count, sparse.indices.componentType, 1,
         false, [&](std::size_t, int, double place) {
           if (place < 0 || place >= static_cast<double>(accessor.count))
             refuse("replaces an element that it does not have");
           places.push_back(static_cast<std::size_t>(place));
         });
    scan(sparse.values.bufferView, sparse.values.byteOffset, sparse.count, accessor.componentType, width,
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
  const tinygltf::Image& image = at(model_.images, index, "image");
  const std::span bytes =
      std::as_bytes(image.bufferView < 0 ? std::span(image.image) : view(image.bufferView));
  spend(bytes.size() / 4);
  return {bytes.begin(), bytes.end()};
}

}  // namespace aspen
