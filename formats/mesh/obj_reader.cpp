#include "formats/mesh/obj_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>

#include "aspen/authoring/error.h"
#include "formats/io/file_kind.h"
#include "formats/io/input_file.h"
#include "formats/io/text_file.h"
#include "formats/mesh/obj_appearance.h"
#include "formats/text/heading.h"
#include "plants/measures.h"

namespace aspen {
namespace {

using LineWords = std::vector<std::string_view>;

/// Statements of grouping and appearance, and `p`, which says no more than its vertices do.
constexpr std::array<std::string_view, 19> passed_over{
    "vt",     "vn",     "vp",  "vc",    "p",        "o",        "g",          "s",         "mg",    "usemtl",
    "mtllib", "usemap", "lod", "bevel", "c_interp", "d_interp", "shadow_obj", "trace_obj", "maplib"};
constexpr std::array<std::string_view, 5> free_form{"cstype", "deg", "curv", "curv2", "surf"};

/// The words of the next statement, which a backslash may carry over several lines. Empty at the end.
LineWords next_statement(TextFile& file) {
  LineWords words;
  while (const auto line = file.next_line()) {
    std::string_view text = trimmed(line->substr(0, line->find('#')));
    const bool goes_on = text.ends_with('\\');
    text.remove_suffix(goes_on ? 1 : 0);
    const LineWords more = split_words(text);
    words.insert(words.end(), more.begin(), more.end());
    if (!goes_on && !words.empty()) break;
  }
  return words;
}

Vec3 read_vertex(TextFile& file, const LineWords& words) {
  if (words.size() < 4) file.fail("a vertex needs three coordinates, separated by spaces");
  // A weight or a colour may follow.
  for (std::size_t i = 4; i < words.size(); ++i) file.number(words[i], "a value after z");
  return {file.number(words[1], "x"), file.number(words[2], "y"), file.number(words[3], "z")};
}

/// An element may name a vertex that comes later, so the highest is checked at the end.
struct HighestVertex {
  std::int64_t number = 0;
  std::size_t line = 0;
};

void read_element(TextFile& file, const LineWords& words, std::size_t vertex_count, IndexLists& lists,
                  HighestVertex& highest) {
  for (std::size_t i = 1; i < words.size(); ++i) {
    const std::string_view digits = words[i].substr(0, words[i].find('/'));
    std::int64_t number = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
    if (error != std::errc() || end != digits.data() + digits.size()) {
      file.fail(fmt::format("{} is not the number of a vertex", excerpt(words[i])));
    }
    if (number == 0) file.fail("there is no vertex 0; OBJ counts from 1");
    if (number < 0) number += static_cast<std::int64_t>(vertex_count) + 1;
    if (number <= 0) file.fail(fmt::format("{} counts back past the first vertex", excerpt(digits)));
    if (number > highest.number) highest = {number, file.line_number()};
    lists.indices.push_back(static_cast<std::uint32_t>(number - 1));
  }
  lists.sizes.push_back(static_cast<std::uint32_t>(words.size() - 1));
}

}  // namespace

Mesh read_obj(const std::filesystem::path& path, const ReadOptions& options, Notes& notes, bool bare) {
  TextFile file(path);
  Mesh mesh{.up = options.up.value_or(Up::z)};
  HighestVertex highest;
  ObjAppearance look(path, file, mesh, notes);
  for (LineWords words = next_statement(file); !words.empty(); words = next_statement(file)) {
    const std::string keyword = lower_case(words[0]);
    if (keyword == "v") {
      mesh.vertices.push_back(read_vertex(file, words) * options.unit.value_or(1));
    } else if (keyword == "f") {
      if (words.size() < 4) file.fail("a face needs at least three vertices");
      read_element(file, words, mesh.vertices.size(), mesh.faces, highest);
    } else if (keyword == "l") {
      if (words.size() < 3) file.fail("a line needs at least two vertices");
      read_element(file, words, mesh.vertices.size(), mesh.lines, highest);
    } else if (std::ranges::count(free_form, keyword) > 0) {
      file.fail("free-form curves and surfaces are not read; convert them to a mesh before exporting");
    } else if (std::ranges::count(passed_over, keyword) == 0) {
      file.fail(fmt::format("{} is not an OBJ statement; a comment starts with '#'", excerpt(words[0])));
    }
    if (!bare) look.take(keyword, words);
  }
  if (mesh.vertices.empty()) throw Error(file.name() + ": it holds no vertices");
  if (highest.number > std::ssize(mesh.vertices)) {
    file.fail_at(highest.line, fmt::format("it names vertex {}, and the file holds only {}", highest.number,
                                           mesh.vertices.size()));
  }
  look.finish();
  file.finish(notes);
  return mesh;
}

bool is_exported_by(const std::filesystem::path& path, std::string_view programs) {
  if (std::error_code unused; kind_of(path) != FileKind::obj || !is_regular_file(path, unused)) return false;
  std::string start(200, 0);
  start.resize(InputFile(path).read(std::as_writable_bytes(std::span(start))));
  return start.starts_with('#') && heading_of(start.substr(0, start.find('\n'))).has_word(programs);
}

void note_doubtful_up(const std::filesystem::path& path, const Mesh& mesh, Notes& notes) {
  Box box;
  for (const Vec3 vertex : mesh.vertices) box.add(vertex);
  const double touching = length(box.size()) / 50;
  const auto stands_on = [&](int axis) {
    return std::abs(box.low[axis]) < touching && box.size()[axis] > touching;
  };
  const bool is_from_y_up = is_exported_by(path, "blender houdini cinema modo");
  if (mesh.up == Up::z && !stands_on(2) && (is_from_y_up || (stands_on(1) && box.low.z < -touching)))
    notes.push_back(
        path.string() +
        ": Z is taken to be up; if it was exported with Y up, as is Blender's default, give --up y");
}

}  // namespace aspen
