#include "formats/mesh/mesh_sequence.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "animation/encode/seekable_clip.h"
#include "formats/io/file_kind.h"
#include "formats/mesh/mesh_match.h"
#include "formats/mesh/obj_reader.h"
#include "formats/mesh/ply_reader.h"
#include "formats/mesh/point_cache.h"

namespace aspen {
namespace {

constexpr std::string_view digits = "0123456789";
constexpr std::size_t most_digits = 18;

/// A file's name around its last run of some characters.
struct Parts {
  std::string before, run, after;
};

Parts split_at_last(const std::string& name, std::string_view characters) {
  const std::size_t end = name.find_last_of(characters) + 1;
  if (end == 0) return {};
  const std::size_t begin = name.find_last_not_of(characters, end - 1) + 1;
  return {name.substr(0, begin), name.substr(begin, end - begin), name.substr(end)};
}

bool may_be_frame(const std::filesystem::path& path) {
  return kind_of(path) == FileKind::obj || kind_of(path) == FileKind::ply;
}

/// The files of a folder that fit a pattern, by their numbers. Without a pattern, the first file sets one.
std::map<std::int64_t, std::filesystem::path> numbered_files(const std::filesystem::path& folder,
                                                             std::optional<Parts> pattern) {
  const bool takes_any = !pattern;
  std::vector<std::pair<std::string, std::string>>
      found;  // Each one's number as it is written, and its name.
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder.empty() ? "." : folder, ignored)) {
    const std::string name = entry.path().filename().string();
    Parts parts = split_at_last(name, digits);
    if (!may_be_frame(name) || name.starts_with('.') || parts.run.empty()) continue;
    if (parts.before.ends_with('-')) parts.before.pop_back();
    if (!pattern) pattern = parts;
    // In f--1, the first dash is what all names have.
    if (takes_any && parts.before + '-' == pattern->before) pattern->before.pop_back();
    if (takes_any && ((parts.before != pattern->before && parts.before != pattern->before + '-') ||
                      parts.after != pattern->after)) {
      throw Error(fmt::format("{}: it holds several sequences; name one, as in '{}'", folder.string(),
                              (folder / (parts.before + "#" + parts.after)).string()));
    }
    found.emplace_back("", name);
  }
  for (auto& [number, name] : found) {
    const std::size_t fixed = pattern->before.size() + pattern->after.size();
    if (name.size() > fixed && name.starts_with(pattern->before) && name.ends_with(pattern->after))
      number = name.substr(pattern->before.size(), name.size() - fixed);
  }
  std::erase_if(found, [](const auto& each) {
    const std::size_t dashes = each.first.find_first_not_of('-');
    return dashes > 2 || each.first.size() > most_digits ||
           each.first.find_first_not_of(digits, dashes) != std::string::npos;
  });
  // A dash that every name has parts it from its number, unless another mark does that.
  const bool is_parted = pattern && (pattern->before.empty() || pattern->before.ends_with('_') ||
                                     pattern->before.ends_with('.') || pattern->before.ends_with('-'));
  const bool skips_dash =
      !is_parted && std::ranges::all_of(found, [](const auto& each) { return each.first[0] == '-'; });
  std::map<std::int64_t, std::filesystem::path> numbered;
  for (const auto& [number, name] : found) {
    const std::size_t dashes = number.find_first_not_of('-');
    const std::int64_t value = std::stoll(number.substr(dashes)) * (dashes > (skips_dash ? 1U : 0U) ? -1 : 1);
    if (const auto [other, fresh] = numbered.emplace(value, folder / name); !fresh)
      throw Error(fmt::format("{} and {} have the same number; remove one", other->second.string(), name));
  }
  return numbered;
}

Parts pattern_of(const std::string& name) {
  const std::size_t percent = name.rfind('%');
  const std::size_t end =
      percent == std::string::npos ? percent : name.find_first_not_of(digits, percent + 1);
  if (end == std::string::npos || name[end] != 'd') return split_at_last(name, "#*");
  return {name.substr(0, percent), "#", name.substr(end + 1)};
}

class SequenceClip : public SeekableClip {
 public:
  SequenceClip(std::vector<std::filesystem::path> frames, Mesh first, ReadOptions options)
      : frames_(std::move(frames)), first_(std::move(first)), options_(std::move(options)) {}

  [[nodiscard]] ClipInfo info() const override {
    return {static_cast<std::uint32_t>(first_.vertices.size()), static_cast<std::uint32_t>(frames_.size()),
            options_.fps.value_or(default_cache_fps)};
  }

  void seek(std::uint32_t frame) override { next_ = frame; }

  void read_frame(std::span<Point> positions) override {
    const std::filesystem::path& path = frames_.at(next_++);
    Notes repeated;
    const Mesh mesh = kind_of(path) == FileKind::ply ? read_ply(path, options_, repeated).mesh
                                                     : read_obj(path, options_, repeated, true);
    if (mesh.vertices.size() != first_.vertices.size()) {
      throw Error(fmt::format("{}: it has {} vertices, and {} has {}; every frame needs the same ones",
                              path.string(), mesh.vertices.size(), frames_[0].string(),
                              first_.vertices.size()));
    }
    if (!has_same_surface(first_, mesh)) {
      throw Error(fmt::format("{}: its faces or lines are not those of {}; export with the vertex order kept",
                              path.string(), frames_[0].string()));
    }
    for (std::size_t i = 0; i < positions.size(); ++i) positions[i] = to_point(mesh.vertices[i]);
  }

 private:
  std::vector<std::filesystem::path> frames_;
  Mesh first_;
  ReadOptions options_;
  std::size_t next_ = 0;
};

}  // namespace

std::vector<std::filesystem::path> sequence_frames(const std::filesystem::path& path) {
  std::error_code ignored;
  const bool is_folder = is_directory(path, ignored);
  const Parts pattern = pattern_of(path.filename().string());
  if (!is_folder && (pattern.run.empty() || !may_be_frame(path) || exists(path, ignored))) return {};
  const auto numbered =
      is_folder ? numbered_files(path, std::nullopt) : numbered_files(path.parent_path(), pattern);
  if (numbered.empty() && is_folder) return {};
  if (numbered.empty()) throw Error(path.string() + ": no numbered file fits this name");
  std::vector<std::filesystem::path> frames;
  std::int64_t previous = 0;
  std::int64_t step = 0;
  for (const auto& [number, frame] : numbered) {
    if (frames.size() == 1) step = number - previous;
    if (!frames.empty() && number - previous != step) {
      throw Error(fmt::format("{}: a frame is missing: the numbers go up by {}, but {} follows {}",
                              path.string(), step, number, previous));
    }
    frames.push_back(frame);
    previous = number;
  }
  return frames;
}

void note_sequence(const std::filesystem::path& path, Notes& notes) {
  const Parts parts = split_at_last(path.filename().string(), digits);
  if (parts.run.empty() || parts.run.size() > most_digits) return;
  const std::string next =
      fmt::format("{}{:0{}}{}", parts.before, std::stoull(parts.run) + 1, parts.run.size(), parts.after);
  if (std::error_code ignored; !exists(path.parent_path() / next, ignored)) return;
  notes.push_back(fmt::format("{}: reading this file alone; '{}' reads the whole sequence", path.string(),
                              (path.parent_path() / (parts.before + "#" + parts.after)).string()));
}

std::unique_ptr<Clip> open_sequence(std::vector<std::filesystem::path> frames, const Mesh& first,
                                    const ReadOptions& options, Notes& notes) {
  if (!options.fps) {
    notes.push_back(fmt::format("{}: taking the {} frames from here at {} a second; --fps overrides",
                                frames[0].string(), frames.size(), default_cache_fps));
  }
  return std::make_unique<SequenceClip>(std::move(frames), first, options);
}

}  // namespace aspen
