#include "formats/mat_limits.h"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <vector>

#include "codec/error.h"
#include "formats/gzip.h"

namespace aspen {
namespace {

constexpr std::size_t header_size = 128, tag_size = 8, deepest_nesting = 64;
constexpr std::uint32_t matrix_type = 14, compressed_type = 15, sparse_class = 5, opaque_class = 17;

/// Gives up as soon as it has more than `most` bytes.
std::string inflated(std::string_view packed, std::uint64_t most) {
  z_stream stream{};
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data()));
  stream.avail_in = packed.size();
  std::string plain;
  std::array<char, 1 << 16> block;
  for (int status = inflateInit(&stream); status == Z_OK && plain.size() <= most;) {
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = block.size();
    status = inflate(&stream, Z_NO_FLUSH);
    plain.append(block.data(), block.size() - stream.avail_out);
  }
  inflateEnd(&stream);
  return plain;
}

struct Walk {
  const std::string& name;
  bool is_big_endian = false;

  /// Zero past the end.
  [[nodiscard]] std::uint64_t word(std::string_view bytes, std::uint64_t at) const {
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < 4 && at + 4 <= bytes.size(); ++i)
      value = value << 8 | static_cast<unsigned char>(bytes[at + (is_big_endian ? i : 3 - i)]);
    return value;
  }

  /// A matrix opens with its class and its dimensions. Each of its elements takes at least a byte.
  void check_dimensions(std::string_view matrix) const {
    const std::uint64_t kind = word(matrix, 8) % 256, rank = word(matrix, 20) / 4;
    if (matrix.empty() || kind == sparse_class || kind == opaque_class) return;
    double elements = 1;
    for (std::uint64_t i = 0; i < std::min<std::uint64_t>(rank, 64); ++i)
      elements *= static_cast<double>(word(matrix, 24 + 4 * i));
    if (elements > static_cast<double>(matrix.size()))
      throw Error(name +
                  ": it is damaged or cut off, with an array larger than its data; copy or save it again");
  }

  void check_variable(std::string_view bytes) const {
    std::vector<std::uint64_t> ends;  // Of the matrices around the next element.
    for (std::uint64_t at = 0; at + tag_size <= bytes.size();) {
      while (!ends.empty() && at >= ends.back()) ends.pop_back();
      const std::uint64_t type = word(bytes, at), size = word(bytes, at + 4);
      at += tag_size;
      if (type == matrix_type) {
        check_dimensions(bytes.substr(at, size));
        ends.push_back(at + size);
        if (ends.size() > deepest_nesting)
          throw Error(fmt::format("{}: its cells and structs nest more than {} deep", name, deepest_nesting));
      } else if (type <= UINT16_MAX) {  // Otherwise the tag itself holds the data.
        at += (size + 7) / 8 * 8;
      }
    }
  }
};

}  // namespace

void check_mat_limits(std::string_view bytes, const std::string& name) {
  const std::string_view version = bytes.size() < header_size ? "" : bytes.substr(header_size - 4, 4);
  const Walk walk{name, version == std::string_view("\1\0MI", 4)};
  if (!walk.is_big_endian && version != std::string_view("\0\1IM", 4)) return;
  std::uint64_t allowance = std::min<std::uint64_t>(most_inflated_bytes(bytes.size()), INT32_MAX);
  for (std::uint64_t at = header_size; at + tag_size <= bytes.size();) {
    const std::string_view element = bytes.substr(at, tag_size + walk.word(bytes, at + 4));
    at += element.size();
    if (walk.word(element, 0) != compressed_type) {
      walk.check_variable(element);
      continue;
    }
    const std::string plain = inflated(element.substr(tag_size), allowance);
    if (plain.size() > allowance)
      throw Error(
          fmt::format("{}: it inflates to over {} times its size, or to over 2 GiB; save the model alone",
                      name, most_inflation));
    allowance -= plain.size();
    walk.check_variable(plain);
  }
}

}  // namespace aspen
