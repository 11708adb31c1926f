#include "formats/text/clip_names.h"

#include <fmt/format.h>

#include <algorithm>

#include "formats/io/text_file.h"

namespace aspen {
namespace {

std::string list_of(std::span<const std::string> names) {
  constexpr std::size_t most_listed = 20;
  std::string list;
  for (std::size_t i = 0; i < std::min(names.size(), most_listed); ++i)
    list += fmt::format("{}{} {}", i > 0 ? ", " : "", i + 1, excerpt(names[i]));
  return names.size() > most_listed ? list + ", ..." : list;
}

}  // namespace

std::vector<std::string> clip_names(const Decoder& decoder) {
  std::vector<std::string> names;
  for (const ClipHeader& clip : decoder.clips()) names.push_back(clip.name);
  return names;
}

std::size_t find_clip(std::span<const std::string> names, const std::string& wanted,
                      const std::string& file) {
  for (int pass = 0; pass < 3; ++pass) {
    for (std::size_t i = 0; i < names.size(); ++i) {
      const std::string name = pass == 0   ? names[i]
                               : pass == 1 ? lower_case(names[i])
                                           : std::to_string(i + 1);
      if (name == (pass == 1 ? lower_case(wanted) : wanted)) return i;
    }
  }
  throw Error(names.empty() ? file + ": it has no clips; drop --clip"
                            : fmt::format("{}: it has no clip {}; its clips are {}", file, excerpt(wanted),
                                          list_of(names)));
}

std::vector<std::size_t> choose_clips(std::span<const std::string> names, const ReadOptions& options,
                                      const std::string& file, Notes& notes) {
  std::vector<std::string> wanted = options.more_clips;
  if (!options.clip.empty()) wanted.insert(wanted.begin(), options.clip);
  std::vector<std::size_t> chosen;
  std::vector<bool> is_chosen(names.size());
  const auto choose = [&](std::size_t first, std::size_t end) {
    for (std::size_t i = first; i < end; ++i) {
      if (!is_chosen[i]) chosen.push_back(i);
      is_chosen[i] = true;
    }
  };
  if (wanted.empty()) choose(0, options.merge_clips ? names.size() : std::min<std::size_t>(names.size(), 1));
  if (wanted.empty() && chosen.size() < names.size())
    notes.push_back(fmt::format("{}: read the first of its clips; --clip picks among {}, or takes all", file,
                                list_of(names)));
  for (const std::string& name : wanted) {
    const auto is_named_so = [&](const std::string& own) { return lower_case(own) == "all"; };
    const bool means_all = lower_case(name) == "all" && std::ranges::none_of(names, is_named_so);
    const std::size_t first = means_all ? 0 : find_clip(names, name, file);
    choose(first, means_all ? names.size() : first + 1);
  }
  return chosen;
}

}  // namespace aspen
