#include "forest/build/text_lists.h"

#include <fmt/format.h>

#include <algorithm>

namespace aspen::forest {
namespace {

constexpr std::string_view head = "%Descr:\n% x y z ax ay az sx sy sz ";
constexpr std::size_t piece_size = 1 << 16;

/// One word, that no reader takes for a separator or a quote, and no spreadsheet for a formula.
std::string word_for(std::string name) {
  const auto parts = [](unsigned char letter) {
    return letter <= ' ' ||
           std::string_view(",;|\"\x7f").find(static_cast<char>(letter)) != std::string_view::npos;
  };
  std::ranges::replace_if(name, parts, '_');
  return name.find_first_of("=+-@") == 0 ? "_" + name : name;
}

std::vector<std::string> representative_names(const Stand& stand) {
  std::map<std::string, int> counts;
  std::vector<std::string> names;
  for (const RepresentativePlan& plan : stand.instancing.representatives) {
    std::string stem = word_for(stand.list.species[plan.species]);
    if (stem.back() >= '0' && stem.back() <= '9') stem += '_';
    names.push_back(stem + std::to_string(++counts[stem]));
  }
  return names;
}

}  // namespace

std::string representative_list(const Stand& stand) {
  std::string text(head), files;
  for (const std::string& parameter : stand.list.parameters) text += parameter + " ";
  text += "name rname\n";
  const std::vector<std::string> names = representative_names(stand);
  for (std::size_t i = 0; i < names.size(); ++i) {
    const RepresentativePlan& plan = stand.instancing.representatives[i];
    text += "0 0 0 0 0 0 1 1 1 ";
    for (const double value : plan.values) text += fmt::format("{:.5g} ", value);
    text += fmt::format("{} {}\n", word_for(stand.list.species[plan.species]), names[i]);
    files +=
        fmt::format("% {} is {}\n", names[i], stand.manifest.name_of(Manifest::member_of_model(plan.model)));
  }
  return text + files;
}

void write_instance_list(const Stand& stand, const std::function<void(std::string_view)>& write) {
  const std::vector<std::string> names = representative_names(stand);
  std::string text = fmt::format("{}rname\n", head);
  // Adding zero turns -0 into 0.
  const auto rounded = [](double value) { return std::round(value * 1e6) / 1e6 + 0.0; };
  for (std::size_t i = 0; i < stand.list.plants.size(); ++i) {
    const ListedPlant& plant = stand.list.plants[i];
    for (const Vec3 triple : {plant.position, plant.angles, plant.scale})
      fmt::format_to(std::back_inserter(text), "{} {} {} ", rounded(triple.x), rounded(triple.y),
                     rounded(triple.z));
    text.append(names[stand.instancing.representative_of[i]]).push_back('\n');
    if (text.size() >= piece_size) write(std::exchange(text, {}));
  }
  write(text);
}

std::string distortion_list(const Stand& stand) {
  std::string text = "%Descr:\n% representatives distortion built name\n";
  for (std::size_t species = 0; species < stand.instancing.fits.size(); ++species) {
    const SpeciesFit& fit = stand.instancing.fits[species];
    const std::string name = word_for(stand.list.species[species]);
    for (std::size_t i = 0; i < fit.curve.size(); ++i)
      text += fmt::format("{} {:.4f} 0 {}\n", i + 1, fit.curve[i], name);
    text += fmt::format("{} {:.4f} 1 {}\n", fit.representatives, fit.distortion, name);
  }
  return text;
}

}  // namespace aspen::forest
