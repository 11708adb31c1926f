#include "formats/aspen_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

#include "aspen/authoring/error.h"
#include "formats/io/foreign_files.h"
#include "formats/io/input_file.h"
#include "formats/io/output_file.h"

namespace aspen {

std::uint64_t memory_budget(std::optional<std::uint64_t> file_size) {
  constexpr std::uint64_t mebibyte = 1 << 20;
  if (const char* given = std::getenv("ASPEN_MEMORY")) {
    char* end = nullptr;
    const double count = std::strtod(given, &end);
    if (*end != 0 || !(count >= 1 && count < 1e9))
      throw Error("ASPEN_MEMORY must be a number of MiB, such as 8192");
    return static_cast<std::uint64_t>(count) * mebibyte;
  }
  return file_size ? 512 * mebibyte + 10'000 * *file_size : 2048 * mebibyte;
}

void refuse_stream(const std::string& name, const std::string& complaint) {
  const bool lacks_memory = complaint.find("memory budget") != std::string::npos;
  throw Error(name + ": " + complaint +
              (lacks_memory ? "; if you trust the file, set ASPEN_MEMORY to more MiB" : ""));
}

std::uint64_t read_aspen(const std::filesystem::path& path, std::uint64_t limit, Decoder& decoder,
                         Notes& notes, std::vector<std::byte>* copy) {
  InputFile file(path);
  std::error_code has_no_size;
  const std::uint64_t size = std::filesystem::file_size(path, has_no_size);
  decoder.set_memory_budget(memory_budget(has_no_size ? std::nullopt : std::optional(size)));
  std::vector<std::byte> buffer(std::size_t{1} << 16);
  std::uint64_t total = 0;
  while (total < limit) {
    std::span block = std::span(buffer).first(std::min<std::uint64_t>(buffer.size(), limit - total));
    block = block.first(file.read(block));
    if (block.empty()) break;
    if (total == 0) refuse_impostor(file.name(), {reinterpret_cast<const char*>(block.data()), block.size()});
    total += block.size();
    if (const auto fed = decoder.feed(block); !fed) refuse_stream(file.name(), fed.error());
    if (copy != nullptr) copy->insert(copy->end(), block.begin(), block.end());
  }
  check_arrival(file.name(), decoder, total, limit, notes);
  return total;
}

void check_arrival(const std::string& name, const Decoder& decoder, std::uint64_t total, std::uint64_t limit,
                   Notes& notes) {
  const Header* header = decoder.header();
  if (header == nullptr) {
    if (total == 0 && limit > 0) throw Error(name + ": it is empty");
    throw Error(
        fmt::format("{}: it is cut off within its header, after {} bytes; more are needed", name, total));
  }
  if (decoder.progress().complete) return;
  // A damaged length makes a chunk wait for bytes that will never come.
  if (total >= header->byte_count) {
    throw Error(fmt::format("{}: a chunk after byte {} is damaged; fetch or encode the file again", name,
                            decoder.progress().bytes));
  }
  notes.push_back(fmt::format("{}: partial, with {} of {} bytes, so the tolerances do not hold yet", name,
                              total, header->byte_count));
}

void feed_whole(std::span<const std::byte> bytes, Decoder& decoder) {
  decoder.set_memory_budget(UINT64_MAX);
  const Result<Progress> fed = decoder.feed(bytes);
  if (!fed) throw Error("the encoded stream does not decode: " + fed.error());
  if (!fed->complete) throw Error("the encoded stream is incomplete");
}

void write_aspen(const std::filesystem::path& path, std::span<const std::byte> bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

}  // namespace aspen
