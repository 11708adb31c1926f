#include "formats/mesh/model_files.h"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>

#include "aspen/authoring/error.h"
#include "formats/io/input_file.h"
#include "formats/io/text_file.h"
#include "formats/text/uri.h"

namespace aspen {

namespace fs = std::filesystem;

ModelFiles::ModelFiles(const fs::path& model, bool reads_folder, std::uint64_t model_bytes)
    : model_(model.string()), bytes_(model_bytes) {
  if (reads_folder)
    folders_ = {fs::canonical(absolute(model).parent_path()), fs::weakly_canonical(model).parent_path()};
}

std::optional<fs::path> ModelFiles::locate(const std::string& name) const {
  const fs::path relative = fs::path(name).lexically_normal();
  const auto is_inside = [](const fs::path& path) {
    return path.is_relative() && !path.empty() && *path.begin() != "..";
  };
  bool escapes = !is_inside(relative) || name.find("://") != std::string::npos;
  for (std::size_t i = 0; !escapes && i < 2 * folders_.size(); ++i) {
    std::error_code missing;
    fs::path file = fs::canonical((folders_[i / 2] / relative) += i % 2 == 0 ? "" : ".gz", missing);
    if (missing || !fs::is_regular_file(file)) continue;
    if (std::ranges::any_of(
            folders_, [&](const fs::path& folder) { return is_inside(file.lexically_relative(folder)); }))
      return file;
    escapes = true;
  }
  return escapes ? std::nullopt : std::optional(fs::path());
}

fs::path ModelFiles::find(const std::string& name) const {
  const std::optional<fs::path> path = locate(name);
  if (!path) {
    throw Error(fmt::format("{}: it refers to {}, which is outside its own folder; export it as one .glb",
                            model_, excerpt(name)));
  }
  return *path;
}

std::optional<Bytes> ModelFiles::read_if_inside(const std::string& name) {
  const fs::path path = locate(name).value_or(fs::path());
  return path.empty() ? std::nullopt : std::optional(read_whole(path));
}

std::optional<Bytes> ModelFiles::read(const std::string& uri) {
  if (uri.empty()) return std::nullopt;
  if (uri.starts_with("data:")) return data_of(uri);
  fs::path path = find(percent_decoded(uri));
  if (path.empty()) {
    // Some exporters write a space as a web form does.
    std::string spaced = uri;
    std::ranges::replace(spaced, '+', ' ');
    path = find(percent_decoded(spaced));
  }
  return path.empty() ? std::nullopt : std::optional(read_whole(path));
}

Bytes ModelFiles::read_whole(const fs::path& path) {
  // A buffer may start with any byte, so only its name can say that it is gzipped.
  const bool is_packed = path.extension() == ".gz";
  const std::uint64_t size = is_packed ? InputFile(path).size() : fs::file_size(path);
  if ((bytes_ += size) > most_model_bytes)
    throw Error(model_ + ": with the files that it refers to, it is larger than 2 GiB");
  Bytes data(size);
  const bool is_whole = is_packed ? InputFile(path).read(data) == size
                                  : std::ifstream(path, std::ios::binary)
                                        .read(reinterpret_cast<char*>(data.data()), std::ssize(data))
                                        .good();
  if (!is_whole) throw Error(path.string() + ": it cannot be read");
  return data;
}

}  // namespace aspen
