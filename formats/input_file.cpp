#include "formats/input_file.h"

#include <fmt/core.h>
#include <sys/stat.h>

#include <cerrno>
#include <cstring>

#include "codec/error.h"

namespace aspen {

InputFile::InputFile(const std::filesystem::path& path)
    : name_("standard input"), file_(stdin, [](std::FILE*) { return 0; }) {
  if (path == "-") return;
  name_ = path.string();
  file_ = {std::fopen(path.c_str(), "rb"), std::fclose};
  if (!file_ && name_.find("://") != std::string::npos) {
    throw Error(name_ + ": addresses are not read; download the file, or pipe a stream to `-`");
  }
  if (!file_) throw Error(fmt::format("{}: cannot open it: {}", name_, std::strerror(errno)));
  if (is_directory(path)) throw Error(fmt::format("{}: this is a folder; name a file in it", name_));
}

std::uint64_t InputFile::size() const {
  struct stat status {};
  if (fstat(fileno(file_.get()), &status) != 0 || !S_ISREG(status.st_mode)) {
    throw Error(fmt::format("{}: its size cannot be known; save it as an ordinary file first", name_));
  }
  return static_cast<std::uint64_t>(status.st_size);
}

std::size_t InputFile::read(std::span<std::byte> bytes) {
  const std::size_t count = std::fread(bytes.data(), 1, bytes.size(), file_.get());
  if (std::ferror(file_.get()) != 0) {
    throw Error(fmt::format("{}: cannot read it: {}", name_, std::strerror(errno)));
  }
  return count;
}

}  // namespace aspen
