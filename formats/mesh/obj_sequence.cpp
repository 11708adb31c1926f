#include "formats/mesh/obj_sequence.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "aspen/authoring/error.h"
#include "formats/io/file_kind.h"
#include "formats/mesh/obj_reader.h"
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

Parts pattern_of(const std::string& name) {
  const std::size_t percent = name.rfind('%');
  const std::size_t end =
      percent == std::string::npos ? percent : name.find_first_not_of(digits, percent + 1);
  if (end == std::string::npos || name[end] != 'd') return split_at_last(name, "#*");
  return {name.substr(0, percent), "#", name.substr(end + 1)};
}

class SequenceClip : public Clip {
 public:
  SequenceClip(std::vector<std::filesystem::path> frames, Mesh first, ReadOptions options)
      : frames_(std::move(frames)), first_(std::move(first)), options_(std::move(options)) {}

  [[nodiscard]] ClipInfo info() const override {
    return {static_cast<std::uint32_t>(first_.vertices.size()), static_cast<std::uint32_t>(frames_.size()),
            options_.fps.value_or(default_cache_fps)};
  }

  void read_frame(std::span<Point> positions) override {
    const std::filesystem::path& path = frames_.at(next_++);
    Notes repeated;
    const Mesh mesh = read_obj(path, options_, repeated, true);
    if (mesh.vertices.size() != first_.vertices.size()) {
      throw Error(fmt::format("{}: it has {} vertices, and {} has {}; every frame needs the same ones",
                              path.string(), mesh.vertices.size(), frames_[0].string(),
                              first_.vertices.size()));
    }
    // Exporters split a bent quad along either diagonal, so faces may differ, but not most of them.
    if (2 * (changes(mesh.faces, first_.faces) + changes(mesh.lines, first_.lines)) >
        mesh.faces.sizes.size() + mesh.lines.sizes.size()) {
      throw Error(fmt::format("{}: its faces or lines are not those of {}; export with the vertex order kept",
                              path.string(), frames_[0].string()));
    }
    for (std::size_t i = 0; i < positions.size(); ++i) positions[i] = to_point(mesh.vertices[i]);
  }

 private:
  /// How many of `now` keep fewer than two vertices of their counterpart in `before`.
  static std::size_t changes(const IndexLists& now, const IndexLists& before) {
    if (now.sizes != before.sizes) return now.sizes.size();
    std::size_t changed = 0;
    std::size_t first = 0;
    for (const std::uint32_t size : now.sizes) {
      std::size_t kept = 0;
      for (std::size_t i = 0; i < size && kept < 2; ++i) {
        const auto old = before.indices.begin() + static_cast<std::ptrdiff_t>(first);
        kept += std::find(old, old + size, now.indices[first + i]) != old + size ? 1 : 0;
      }
      changed += kept < 2 ? 1 : 0;
      first += size;
    }
    return changed;
  }

  std::vector<std::filesystem::path> frames_;
  Mesh first_;
  ReadOptions options_;
  std::size_t next_ = 0;
};

}  // namespace

std::vector<std::filesystem::path> sequence_frames(const std::filesystem::path& path) {
  std::error_code ignored;
  const bool is_folder = is_directory(path, ignored);
  Parts pattern = is_folder ? Parts{} : pattern_of(path.filename().string());
  if (!is_folder && (pattern.run.empty() || kind_of(path) != FileKind::obj || exists(path, ignored)))
    return {};
  const std::filesystem::path folder = is_folder ? path : path.parent_path();
  std::map<std::uint64_t, std::filesystem::path> numbered;
  for (const auto& entry : std::filesystem::directory_iterator(folder.empty() ? "." : folder, ignored)) {
    const std::string name = entry.path().filename().string();
    const Parts parts = split_at_last(name, digits);
    if (kind_of(name) != FileKind::obj || name.starts_with('.') || parts.run.empty()) continue;
    if (pattern.run.empty()) pattern = parts;
    if (is_folder && (parts.before != pattern.before || parts.after != pattern.after)) {
      throw Error(fmt::format("{}: it holds several sequences; name one, as in '{}'", path.string(),
                              (folder / (parts.before + "#" + parts.after)).string()));
    }
    const std::size_t fixed = pattern.before.size() + pattern.after.size();
    if (name.size() <= fixed || !name.starts_with(pattern.before) || !name.ends_with(pattern.after)) continue;
    const std::string number = name.substr(pattern.before.size(), name.size() - fixed);
    if (number.size() > most_digits || number.find_first_not_of(digits) != std::string::npos) continue;
    if (const auto [other, fresh] = numbered.emplace(std::stoull(number), folder / name); !fresh) {
      throw Error(fmt::format("{} and {} have the same number; remove one", other->second.string(), name));
    }
  }
  if (numbered.empty() && is_folder) return {};
  if (numbered.empty()) throw Error(path.string() + ": no numbered file fits this name");
  std::vector<std::filesystem::path> frames;
  std::uint64_t previous = 0;
  std::uint64_t step = 0;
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
