#include "formats/mesh/obj_appearance.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <set>

#include "codec/colour.h"
#include "codec/mesh/appearance_codec.h"

namespace aspen {

void ObjAppearance::add_value(Words words, Listed& listed) {
  std::array<double, 3> numbers{};
  try {
    for (std::size_t i = 1; i < std::min<std::size_t>(words.size(), 4); ++i)
      numbers[i - 1] = file_.number(words[i], words[0]);
  } catch (const Error&) {
    numbers[0] = INFINITY;
  }
  const Vec3 value{numbers[0], numbers[1], numbers[2]};
  if (!(length(value) < 1e20) && listed.bad_line == 0) listed.bad_line = file_.line_number();
  listed.values.push_back(value);
}

void ObjAppearance::add_corner(std::string_view number, Listed& listed) {
  if (number.empty()) return;
  std::int64_t index = 0;
  std::from_chars(number.data(), number.data() + number.size(), index);
  if (index < 0) index += std::ssize(listed.values) + 1;
  if (index <= 0 && listed.bad_line == 0) listed.bad_line = file_.line_number();
  listed.corners.push_back(index);
}

void ObjAppearance::add_colour(Words words) {
  if (words.size() != 7 && words.size() != 8) return;
  colours_.resize(mesh_.vertices.size(), {-1, -1, -1, -1});
  for (std::size_t i = 4; i < words.size(); ++i)
    colours_.back()[i - 4] = std::max(file_.number(words[i], "a colour"), 0.0);
}

void ObjAppearance::take(const std::string& keyword, Words words) {
  const auto rest = [&] {
    std::string text;
    for (const std::string_view word : words.subspan(1)) text.append(text.empty() ? "" : " ").append(word);
    return text;
  };
  if (keyword == "v") add_colour(words);
  if (keyword == "vt") add_value(words, uvs_);
  if (keyword == "vn") add_value(words, normals_);
  if (keyword == "mtllib") library_.add_library(rest());
  if (keyword == "usemtl") material_ = rest();
  if (keyword == "o" || keyword == "g") object_ = rest();
  if (keyword != "f" && keyword != "l") return;
  if (parts_.empty() || parts_.back().first.name != object_ || parts_.back().second != material_)
    parts_.emplace_back(Part{object_}, material_);
  ++(keyword == "f" ? parts_.back().first.face_count : parts_.back().first.line_count);
  for (std::size_t i = 1; keyword == "f" && i < words.size(); ++i) {
    std::string_view numbers = words[i];
    for (Listed* listed : {&uvs_, &normals_}) {
      numbers.remove_prefix(std::min(numbers.find('/'), numbers.size() - 1) + (numbers.empty() ? 0 : 1));
      if (numbers.empty()) break;
      listed->corners.resize(mesh_.faces.indices.size() - (words.size() - i));
      add_corner(numbers.substr(0, numbers.find('/')), *listed);
    }
  }
}

std::vector<Vec3> ObjAppearance::at_corners(const Listed& listed, const char* what) {
  if (std::ranges::none_of(listed.corners, [](std::int64_t index) { return index != 0; }) &&
      listed.bad_line == 0)
    return {};
  if (listed.bad_line > 0 || std::ranges::max(listed.corners) > std::ssize(listed.values)) {
    notes_.push_back(
        listed.bad_line > 0
            ? fmt::format("{}, line {}: it is malformed, so all {} are left out", file_.name(),
                          listed.bad_line, what)
            : fmt::format("{}: its faces name {} that it lacks, so all are left out", file_.name(), what));
    return {};
  }
  std::vector<Vec3> values(mesh_.faces.indices.size());
  for (std::size_t corner = 0; corner < listed.corners.size(); ++corner) {
    if (listed.corners[corner] > 0) values[corner] = listed.values[listed.corners[corner] - 1];
  }
  return values;
}

void ObjAppearance::finish_colours() {
  if (colours_.empty()) return;
  if (mesh_.faces.indices.empty())
    return notes_.push_back(file_.name() + ": its colours are left out, since only faces have any");
  colours_.resize(mesh_.vertices.size(), {-1, -1, -1, -1});
  // Most exporters write shares, and some bytes.
  const bool has_bytes =
      std::ranges::any_of(colours_, [](const auto& colour) { return std::ranges::max(colour) >= 2; });
  if (has_bytes) notes_.push_back(file_.name() + ": taking its colours to run up to 255");
  for (const std::uint32_t vertex : mesh_.faces.indices) {
    Rgba& colour = mesh_.appearance.colours.emplace_back();
    for (std::size_t i = 0; i < colour.size(); ++i)
      colour[i] = colours_[vertex][i] < 0 ? 255 : to_byte(colours_[vertex][i] / (has_bytes ? 255 : 1));
  }
}

void ObjAppearance::finish_parts() {
  if (library_.is_empty()) return;
  std::set<std::string> names;
  for (const auto& [part, material] : parts_) names.insert(material);
  if (parts_.size() > most_parts || names.size() > most_materials)
    return notes_.push_back(
        file_.name() +
        ": its materials are left out, since they change too often; export it grouped by material");
  for (auto& [part, material] : parts_) {
    part.material = library_.material(material);
    mesh_.appearance.parts.push_back(std::move(part));
  }
}

void ObjAppearance::finish() {
  Appearance& look = mesh_.appearance;
  // An OBJ's v runs up the image, and ours down.
  for (const Vec3 uv : at_corners(uvs_, "texture coordinates"))
    look.uvs[0].push_back({static_cast<float>(uv.x), static_cast<float>(1 - uv.y)});
  for (const Vec3 normal : at_corners(normals_, "normals"))
    look.normals.push_back(to_point(normalized(normal, {})));
  finish_colours();
  finish_parts();
}

}  // namespace aspen
