#include "formats/scans/dressing_file.h"

#include <fmt/format.h>

#include <map>
#include <string>

#include "formats/io/file_kind.h"
#include "formats/io/text_file.h"

namespace aspen {
namespace {

/// The files beside `path` with this extension, by their stems. Neither depends on letter case.
std::map<std::string, std::filesystem::path> neighbours(const std::filesystem::path& path,
                                                        std::string_view extension) {
  std::map<std::string, std::filesystem::path> found;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(absolute(path).parent_path(), ignored)) {
    const std::filesystem::path name = without_gz(entry.path().filename());
    if (lower_case(name.extension().string()) == extension && !name.string().starts_with('.')) {
      found.emplace(lower_case(name.stem().string()), path.parent_path() / entry.path().filename());
    }
  }
  return found;
}

}  // namespace

DressingFile read_dressing(const std::filesystem::path& path) {
  TextFile file(path);
  // Each is a divisor that brings its values to a common unit.
  double length_unit = 1;
  double diameter_unit = 1;
  while (const auto line = file.next_line()) {
    const std::string_view setting = trimmed(line->substr(0, line->find('#')));
    const std::string_view key = setting.substr(0, setting.find_first_of("=: \t"));
    const bool of_length = lower_case(key) == "lengthunit";
    if (!of_length && lower_case(key) != "diameterunit") continue;
    const std::string_view rest = trimmed(setting.substr(key.size()));
    if (!rest.starts_with('=')) file.fail(fmt::format("write this setting as {} = NUMBER", key));
    const double value = file.number(trimmed(rest.substr(1)), key);
    if (value <= 0) file.fail(fmt::format("{} must be above zero", key));
    (of_length ? length_unit : diameter_unit) = value;
  }
  Notes unwanted;  // Settings are typed by hand, and often lack a last line end.
  file.finish(unwanted);
  return {path, diameter_unit / length_unit};
}

std::optional<std::filesystem::path> own_dressing(const std::filesystem::path& mtg) {
  const auto dressings = neighbours(mtg, ".drf");
  const auto found = dressings.find(lower_case(without_gz(mtg).stem().string()));
  return found == dressings.end() ? std::nullopt : std::optional(found->second);
}

std::optional<std::filesystem::path> shared_dressing(const std::filesystem::path& mtg) {
  auto dressings = neighbours(mtg, ".drf");
  for (const auto& plant : neighbours(mtg, ".mtg")) dressings.erase(plant.first);
  return dressings.size() == 1 ? std::optional(dressings.begin()->second) : std::nullopt;
}

}  // namespace aspen
