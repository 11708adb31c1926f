#include "formats/mesh/ply_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "aspen/authoring/error.h"
#include "formats/io/input_file.h"
#include "formats/io/text_file.h"

namespace aspen {
namespace {

constexpr std::size_t longest_header = 1 << 16;

struct Type {
  std::string_view name, other_name;
  std::size_t bytes = 0;
  char kind = 'u';  ///< Signed integer, unsigned or float.
};

constexpr std::array<Type, 8> types{{{"char", "int8", 1, 'i'},
                                     {"uchar", "uint8", 1, 'u'},
                                     {"short", "int16", 2, 'i'},
                                     {"ushort", "uint16", 2, 'u'},
                                     {"int", "int32", 4, 'i'},
                                     {"uint", "uint32", 4, 'u'},
                                     {"float", "float32", 4, 'f'},
                                     {"double", "float64", 8, 'f'}}};

struct Property {
  std::string name;
  Type type, count_type;  ///< The count has no bytes unless it is a list.
};

struct Element {
  std::string name;
  std::uint64_t count = 0;
  std::vector<Property> properties;
};

/// The lines and then the numbers of a PLY, in whichever format it has.
class PlyInput {
 public:
  explicit PlyInput(const std::filesystem::path& path) : file_(path) {
    std::string start(longest_header, '\0');
    start.resize(InputFile(path).read(std::as_writable_bytes(std::span(start))));
    const std::size_t format = start.find("\nformat binary_");
    if (format == std::string::npos) text_ = std::make_unique<TextFile>(path);
    big_endian_ = !text_ && start.compare(format, 18, "\nformat binary_big") == 0;
  }

  /// The words of the next line of the header, in lower case.
  std::vector<std::string> header_words() {
    std::string line;
    if (text_) {
      const auto next = text_->next_line();
      if (!next) fail("the header has no end_header");
      line = *next;
    }
    for (char letter = 0; !text_ && letter != '\n';) {
      if (file_.read(std::as_writable_bytes(std::span(&letter, 1))) == 0)
        fail("the header has no end_header");
      if (letter != '\n' && letter != '\r') line += letter;
    }
    line = lower_case(line);
    const std::vector<std::string_view> words = split_words(line);
    return {words.begin(), words.end()};
  }

  void start_row(const Element& element, std::uint64_t row) {
    element_ = &element;
    row_ = row;
    for (words_.clear(), used_ = 0; text_ && words_.empty();) {
      const auto line = text_->next_line();
      if (!line)
        fail(fmt::format("the file ends after {} of {} rows of {}", row, element.count, element.name));
      words_ = split_words(*line);
    }
  }

  double number(const Type& type, std::string_view what) {
    if (text_) {
      if (used_ == words_.size()) fail(fmt::format("this {} lacks its {}", element_->name, what));
      const std::string_view word = words_[used_++];
      const double plain = parse_number(word).value_or(0);
      return std::isfinite(plain) ? text_->number(word, what) : plain;
    }
    std::array<std::uint8_t, 8> bytes{};
    if (file_.read(std::as_writable_bytes(std::span(bytes).first(type.bytes))) < type.bytes)
      fail("the file is cut off");
    std::uint64_t bits = 0;
    for (std::size_t i = 0; i < type.bytes; ++i)
      bits = bits << 8 | bytes[big_endian_ ? i : type.bytes - 1 - i];
    if (type.kind == 'f')
      return type.bytes == 8 ? std::bit_cast<double>(bits)
                             : std::bit_cast<float>(static_cast<std::uint32_t>(bits));
    const double range = std::ldexp(1.0, 8 * static_cast<int>(type.bytes));
    const auto value = static_cast<double>(bits);
    return type.kind == 'i' && value >= range / 2 ? value - range : value;
  }

  void end_row() const {
    if (used_ < words_.size())
      fail(fmt::format("this {} has more values than the header declares", element_->name));
  }

  void finish(Notes& notes) {
    if (!text_) return;
    while (const auto line = text_->next_line()) {
      if (!trimmed(*line).empty()) fail("there are more rows than the header declares");
    }
    text_->finish(notes);
  }

  [[noreturn]] void fail(std::string_view cause) const {
    if (text_) text_->fail(cause);
    throw Error(fmt::format("{}{}: {}", file_.name(),
                            element_ ? fmt::format(", {} {}", element_->name, row_) : "", cause));
  }

 private:
  InputFile file_;
  std::unique_ptr<TextFile> text_;  ///< Null for a binary file.
  bool big_endian_ = false;
  const Element* element_ = nullptr;
  std::uint64_t row_ = 0;
  std::vector<std::string_view> words_;
  std::size_t used_ = 0;
};

std::vector<Element> read_header(PlyInput& input) {
  const auto type_named = [&](const std::string& name) {
    for (const Type& type : types) {
      if (name == type.name || name == type.other_name) return type;
    }
    input.fail(fmt::format("{} is not a PLY type", excerpt(name)));
  };
  std::vector<Element> elements;
  for (bool started = false;;) {
    const std::vector<std::string> words = input.header_words();
    if (words.empty()) continue;
    if (!std::exchange(started, true)) {
      if (words[0] != "ply") input.fail("it does not start with ply, so it is not a PLY file");
    } else if (words[0] == "end_header") {
      return elements;
    } else if (words[0] == "element" && words.size() == 3) {
      const double count = parse_number(words[2]).value_or(-1);
      if (!(count >= 0 && count <= INT32_MAX))
        input.fail(fmt::format("{} is not a count", excerpt(words[2])));
      elements.push_back({words[1], static_cast<std::uint64_t>(count)});
    } else if (words[0] == "property" && words.size() == 3 && !elements.empty()) {
      elements.back().properties.push_back({words[2], type_named(words[1])});
    } else if (words[0] == "property" && words.size() == 5 && words[1] == "list" && !elements.empty()) {
      elements.back().properties.push_back({words[4], type_named(words[3]), type_named(words[2])});
    } else if (words[0] != "format" && words[0] != "comment" && words[0] != "obj_info") {
      input.fail(fmt::format("this line of the header, which starts with {}, is not PLY", excerpt(words[0])));
    }
  }
}

constexpr std::array<std::string_view, 4> of_vertex{"x", "y", "z", "radius"};
constexpr std::string_view of_indices = "vertex_indices vertex_index vertex1 vertex2 source target";

void note_unread(const std::vector<Element>& elements, const std::string& name, Notes& notes) {
  std::vector<std::string> unread;
  for (const Element& element : elements) {
    const bool is_read = is_among(element.name, "vertex edge face");
    if (!is_read && element.count > 0) unread.push_back(excerpt(element.name));
    for (const Property& property : element.properties) {
      if (is_read && element.count > 0 && std::ranges::count(of_vertex, property.name) == 0 &&
          !is_among(property.name, of_indices))
        unread.push_back(excerpt(property.name));
    }
  }
  if (!unread.empty()) notes.push_back(fmt::format("{}: read without its {}", name, listed(unread, 12)));
}

/// Puts the row's x, y, z and radius in `vertex`, and the vertices that it names in `indices`.
void read_row(PlyInput& input, const Element& element, std::array<double, 4>& vertex,
              std::vector<double>& indices) {
  for (const Property& property : element.properties) {
    const double count = property.count_type.bytes > 0 ? input.number(property.count_type, "count") : 1;
    if (!(count >= 0 && count <= INT32_MAX)) input.fail("a list has an impossible length");
    const auto slot =
        static_cast<std::size_t>(std::ranges::find(of_vertex, property.name) - of_vertex.begin());
    for (auto left = static_cast<std::int32_t>(count); left > 0; --left) {
      const double value = input.number(property.type, property.name);
      if (slot < vertex.size()) vertex[slot] = value;
      if (is_among(property.name, of_indices)) indices.push_back(value);
    }
  }
  input.end_row();
}

}  // namespace

Ply read_ply(const std::filesystem::path& path, const ReadOptions& options, Notes& notes) {
  PlyInput input(path);
  const std::vector<Element> elements = read_header(input);
  const auto vertices = std::ranges::find(elements, "vertex", &Element::name);
  if (vertices == elements.end() || vertices->count == 0) input.fail("it holds no vertices");
  const double unit = options.unit.value_or(1);
  Ply ply{.mesh = {.up = options.up.value_or(Up::z)}};
  std::vector<double> indices;
  std::vector<std::pair<double, std::uint32_t>> edge_radii;
  for (const Element& element : elements) {
    for (std::uint64_t row = 0; row < element.count && !element.properties.empty(); ++row) {
      std::array<double, 4> vertex{NAN, NAN, NAN, 0};
      indices.clear();
      input.start_row(element, row);
      read_row(input, element, vertex, indices);
      if (vertex[3] < 0 || std::isinf(vertex[3])) input.fail("its radius is negative or infinite");
      const double radius = std::isnan(vertex[3]) ? 0 : vertex[3] * options.diameter_unit.value_or(unit);
      if (&element == &*vertices) {
        ply.mesh.vertices.push_back(Vec3{vertex[0], vertex[1], vertex[2]} * unit);
        if (!is_finite(ply.mesh.vertices.back())) input.fail("a vertex needs a finite x, y and z");
        ply.radii.push_back(radius);
      } else if (element.name == "edge" || element.name == "face") {
        const bool is_edge = element.name == "edge";
        if (indices.size() < (is_edge ? 2U : 3U))
          input.fail(is_edge ? "an edge needs vertex1 and vertex2" : "a face needs three vertex_indices");
        IndexLists& lists = is_edge ? ply.mesh.lines : ply.mesh.faces;
        lists.sizes.push_back(static_cast<std::uint32_t>(indices.size()));
        for (const double index : indices) {
          if (!(index >= 0 && index < static_cast<double>(vertices->count)) || index != std::floor(index)) {
            input.fail(fmt::format("it names vertex {}, and the file's run from 0 to {}", index,
                                   vertices->count - 1));
          }
          lists.indices.push_back(static_cast<std::uint32_t>(index));
          if (is_edge && radius > 0) edge_radii.emplace_back(radius, lists.indices.back());
        }
      }
    }
  }
  if (ply.mesh.vertices.empty()) input.fail("its vertices have no properties");
  // A vertex without a radius of its own takes that of its thickest edge, which is the one that bears it.
  std::ranges::sort(edge_radii, std::greater());
  for (const auto& [radius, vertex] : edge_radii) {
    if (ply.radii[vertex] == 0) ply.radii[vertex] = radius;
  }
  input.finish(notes);
  note_unread(elements, path.string(), notes);
  return ply;
}

}  // namespace aspen
