#include "forest/inventory/censuses.h"

#include <fmt/format.h>

#include <numeric>
#include <set>
#include <tuple>

namespace aspen::forest {
namespace {

/// In metres. Two rows with one tag are two stems if they lie farther apart, as where each subplot counts
/// from 1.
constexpr double widest_resurvey = 3;
/// How many later rows of the same tag a row is compared with.
constexpr std::size_t most_rivals = 64;

/// Marks the rows of stems that were measured again. A later row without a position gets the earlier one's.
std::vector<bool> find_superseded(std::vector<Stem>& stems) {
  std::vector<bool> superseded(stems.size());
  if (std::ranges::all_of(stems, [&](const Stem& stem) { return stem.census == stems[0].census; }))
    return superseded;
  // Without a tag, a stem is known by its place.
  const auto identity = [&](std::size_t i) {
    const Stem& stem = stems[i];
    const Vec3 at = stem.tag == 0 && stem.is_placed() ? stem.plant.position : Vec3{};
    return std::tuple(stem.plot, stem.tag, at.x, at.y, stem.tag == 0 && !stem.is_placed() ? i + 1 : 0);
  };
  std::vector<std::size_t> order(stems.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return std::pair(identity(i), stems[i].census); });
  for (std::size_t i = 0; i < order.size(); ++i) {
    const Stem& earlier = stems[order[i]];
    for (std::size_t j = i + 1;
         j < std::min(order.size(), i + most_rivals) && identity(order[j]) == identity(order[i]); ++j) {
      Stem& later = stems[order[j]];
      const Vec3 step = later.plant.position - earlier.plant.position;
      if (later.census == earlier.census || std::hypot(step.x, step.y) > widest_resurvey) continue;
      superseded[order[i]] = true;
      if (!later.is_placed()) later.plant.position = earlier.plant.position;
    }
  }
  return superseded;
}

}  // namespace

bool names_no_plant(std::string_view text, std::string_view more_words) {
  const Heading said{.words = words_in(text)};
  const std::string lower = lower_case(text);
  for (const char* phrase :
       {"planting site", "potential site", "plantable", "no tree", "empty pit", "empty site"}) {
    if (lower.find(phrase) != std::string::npos) return true;
  }
  // A dead top or a dead nettle stands.
  return (said.has_word("dead stump stumps vacant vacancy empty removed felled snag") ||
          said.has_word(more_words)) &&
         !said.has_word(
             "live alive living top branch branches limb limbs wood part partly half not nettle leaf leaved "
             "sprout sprouts resprout tag");
}

StatusCodes::StatusCodes(const Heading& heading, std::span<const std::string> sample) {
  std::set<std::string> codes;
  for (const std::string& cell : sample) codes.insert(lower_case(cell));
  if (heading.name == "statuscd") {
    absent_ = "0 2 3";  // The United States' forest inventory: not in the sample, dead, and removed.
  } else if (heading.has_word("dead mortality vacant")) {
    absent_ = "1 y yes true t x d";
  } else if (heading.has_word("alive live living")) {
    absent_ = "0 n no false f d";
  } else if (heading.extends("status")) {
    // ForestGEO's dead, gone, missing and prior. Without its A for alive, G and P may be good and poor.
    absent_ = codes.contains("a") ? "d g m p" : "d";
    const auto is_code = [](const std::string& code) { return code.size() <= 2 && !is_among(code, "a d l"); };
    is_obscure_ = codes.size() > 1 && std::ranges::all_of(codes, is_code);
  }
}

bool StatusCodes::is_living(std::string_view cell) const {
  return !is_among(lower_case(cell), absent_) &&
         !names_no_plant(
             cell, "cut harvested fallen downed gone lost missing prior tot abgestorben gefällt mort muerto");
}

double census_order(std::string_view cell) {
  if (const std::optional<double> number = number_in(cell)) return std::isfinite(*number) ? *number : 0;
  std::vector<double> numbers;
  for (const std::string& word : words_in(cell)) {
    if (word[0] >= '0' && word[0] <= '9' && word.size() < 10)
      numbers.push_back(parse_number(word).value_or(0));
  }
  const auto year = std::ranges::find_if(numbers, [](double number) { return number >= 1000; });
  if (year == numbers.end()) return numbers.empty() ? 0 : numbers.back();
  // Only after the year do month and day have one order.
  return year == numbers.begin() && numbers.size() >= 3 ? *year + numbers[1] / 13 + numbers[2] / 500 : *year;
}

void keep_standing(Inventory& inventory, bool has_rounds, Notes& notes) {
  std::vector<Stem>& stems = inventory.stems;
  const std::size_t rows = stems.size();
  const std::vector<bool> superseded = find_superseded(stems);
  // Tagged stems that are each listed once bear the census in which they were first seen.
  has_rounds = has_rounds && (std::ranges::count(superseded, true) > 0 ||
                              std::ranges::count(stems, 0U, &Stem::tag) == std::ssize(stems));
  std::vector<double> last(inventory.plots.size(), -std::numeric_limits<double>::infinity());
  for (const Stem& stem : stems) last[stem.plot] = std::max(last[stem.plot], stem.census);
  const std::size_t earlier = std::erase_if(stems, [&](const Stem& stem) {
    return superseded[stem.row] || (has_rounds && stem.census < last[stem.plot]);
  });
  const std::size_t dead = std::erase_if(stems, [](const Stem& stem) { return !stem.is_living; });
  std::vector<std::string> causes;
  if (earlier > 0)
    causes.push_back(fmt::format("{} from earlier censuses (--only census=VALUE picks one)", earlier));
  if (dead > 0) causes.push_back(fmt::format("{} dead, removed or vacant", dead));
  const std::string left_out = fmt::format("of its {} rows, left out {}", rows, listed(causes, 2));
  if (stems.empty())
    throw Error(inventory.lines.file +
                (rows == 0 ? ": it lists no plants" : ": it lists no living plants: " + left_out));
  if (!causes.empty()) inventory.note(notes, left_out);

  const auto is_unplaced = [](const Stem& stem) { return !stem.is_placed(); };
  const std::vector<std::size_t> unplaced = inventory.lines_where(is_unplaced);
  std::erase_if(stems, is_unplaced);
  if (stems.empty()) throw Error(inventory.lines.of(unplaced) + ": no row has a position");
  if (!unplaced.empty()) notes.push_back(inventory.lines.of(unplaced) + ": left out for want of a position");
}

}  // namespace aspen::forest
