#include <fmt/format.h>

#include <filesystem>

#include "aspen/authoring/error.h"
#include "aspen/authoring/files.h"
#include "formats/io/text_file.h"
#include "plants/growth/sample_recipes.h"

namespace aspen::growth {

Recipe load_recipe(const std::string& name_or_path, const Constants& given) {
  std::string names;
  for (const auto& [file, text] : sample_recipes()) {
    const std::string name = std::filesystem::path(file).stem();
    if (name == name_or_path) return parse_recipe(text, name, given);
    names += name + ", ";
  }
  if (std::error_code unused; !std::filesystem::exists(name_or_path, unused)) {
    throw Error(fmt::format("{}: no such species or file; give one of {}or the path of a recipe",
                            name_or_path, names));
  }
  TextFile file(name_or_path);
  std::string text;
  while (const auto line = file.next_line()) text.append(*line).push_back('\n');
  return parse_recipe(text, file.name(), given);
}

}  // namespace aspen::growth
