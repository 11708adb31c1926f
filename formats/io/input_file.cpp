#include "formats/io/input_file.h"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "aspen/authoring/error.h"
#include "formats/io/output_file.h"

namespace aspen {
namespace {

/// No format that Aspen reads starts with gzip's first byte, and one byte can be put back even on a pipe.
std::unique_ptr<Gunzip> gunzip_if_needed(std::FILE* file, const std::string& name) {
  return std::ungetc(std::getc(file), file) == 0x1F ? std::make_unique<Gunzip>(file, name) : nullptr;
}

}  // namespace

InputFile::InputFile(const std::filesystem::path& path)
    : name_("standard input"), file_(stdin, [](std::FILE*) { return 0; }) {
  if (path == "-") {
    gunzip_ = gunzip_if_needed(stdin, name_);
    return;
  }
  name_ = path.string();
  file_ = {std::fopen(path.c_str(), "rb"), std::fclose};
  if (!file_ && name_.find("://") != std::string::npos) {
    throw Error(name_ + ": addresses are not read; download the file, or pipe a stream to `-`");
  }
  if (!file_) throw Error(fmt::format("{}: cannot open it: {}", name_, std::strerror(errno)));
  if (is_directory(path)) throw Error(fmt::format("{}: this is a folder; name a file in it", name_));
  gunzip_ = gunzip_if_needed(file_.get(), name_);
}

std::uint64_t InputFile::size() const {
  struct stat status {};
  if (fstat(fileno(file_.get()), &status) != 0 || !S_ISREG(status.st_mode)) {
    throw Error(fmt::format("{}: its size cannot be known; save it as an ordinary file first", name_));
  }
  if (!gunzip_) return static_cast<std::uint64_t>(status.st_size);
  if (inflated_size_ == 0) {
    // A gzip file states only the size of its last member, and that modulo 4 GiB.
    InputFile again(name_);
    std::array<std::byte, 1 << 16> block{};
    while (const std::size_t count = again.read(block)) inflated_size_ += count;
  }
  return inflated_size_;
}

std::size_t InputFile::read(std::span<std::byte> bytes) {
  const std::size_t count =
      gunzip_ ? gunzip_->read(bytes) : std::fread(bytes.data(), 1, bytes.size(), file_.get());
  if (std::ferror(file_.get()) != 0) {
    throw Error(fmt::format("{}: cannot read it: {}", name_, std::strerror(errno)));
  }
  return count;
}

void InputFile::skip(std::uint64_t count) {
  if (!gunzip_ && fseeko(file_.get(), static_cast<off_t>(count), SEEK_CUR) == 0) return;
  std::array<std::byte, 1 << 16> block{};
  for (std::size_t taken = 1; count > 0 && taken > 0; count -= taken)
    taken = read(std::span(block).first(std::min<std::uint64_t>(count, block.size())));
}

PlainCopy::PlainCopy(const std::filesystem::path& path) : path_(path) {
  InputFile packed(path);
  if (!packed.is_gzipped()) return;
  std::string name = (std::filesystem::temp_directory_path() / "aspen-XXXXXX").string();
  const int descriptor = mkstemp(name.data());
  if (descriptor < 0)
    throw Error(fmt::format("{}: cannot inflate it to {}: {}", packed.name(), name, std::strerror(errno)));
  close(descriptor);
  path_ = name;
  temporary_.reset(&path_);
  OutputFile plain(path_);
  std::array<std::byte, 1 << 16> block{};
  while (const std::size_t count = packed.read(block)) plain.write(std::span(block).first(count));
  plain.commit();
}

void PlainCopy::Remover::operator()(const std::filesystem::path* path) const {
  std::error_code ignored;
  std::filesystem::remove(*path, ignored);
}

}  // namespace aspen
