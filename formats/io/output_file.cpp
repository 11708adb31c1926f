#include "formats/io/output_file.h"

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <utility>

#include "aspen/authoring/error.h"
#include "formats/io/file_kind.h"
#include "platform/files.h"

namespace aspen {

OutputFile::OutputFile(const std::filesystem::path& path) : name_(path) {
  if (without_gz(path) != path) throw Error(path.string() + ": outputs are not gzipped; drop the .gz");
  // Renaming onto a link would replace the link, and not the file that it names.
  std::error_code error;
  target_ = weakly_canonical(path, error);
  if (error) fail(error.value());
  if (exists(target_, error) && !is_regular_file(target_, error)) {
    throw Error(
        fmt::format("{}: cannot write it: it is a folder or a device, and not a file", path.string()));
  }
  file_ = platform::open_nameless(target_.has_parent_path() ? target_.parent_path() : ".");
  if (file_ != nullptr) return;
  name_staging_file([this](const char* name) { return (file_ = std::fopen(name, "wbx")) != nullptr; });
}

void OutputFile::name_staging_file(const std::function<bool(const char*)>& make) {
  for (int attempt = 0; staging_.empty(); ++attempt) {
    const std::filesystem::path name =
        target_.parent_path() / fmt::format(".aspen-{}-{}.part", getpid(), attempt);
    if (make(name.c_str())) {
      staging_ = name;
    } else if (errno != EEXIST) {
      fail(errno);
    }
  }
}

OutputFile::~OutputFile() {
  if (file_ != nullptr) std::fclose(file_);
  if (!staging_.empty()) std::remove(staging_.c_str());
}

void OutputFile::write(std::span<const std::byte> bytes) {
  if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), file_) != bytes.size()) fail(errno);
}

void OutputFile::commit() {
  if (std::fflush(file_) != 0 || fsync(fileno(file_)) != 0) fail(errno);
  name_staging_file([this](const char* name) { return platform::give_name(file_, name); });
  if (std::fclose(std::exchange(file_, nullptr)) != 0) fail(errno);
  std::error_code ignored;
  if (const auto old = status(target_, ignored); exists(old))
    permissions(staging_, old.permissions(), ignored);
  if (std::rename(staging_.c_str(), target_.c_str()) != 0) fail(errno);
  staging_.clear();
}

void OutputFile::fail(int error_number) const {
  const char* cause = error_number == ENOENT ? "its folder does not exist" : std::strerror(error_number);
  throw Error(fmt::format("{}: cannot write it: {}", name_.string(), cause));
}

}  // namespace aspen
