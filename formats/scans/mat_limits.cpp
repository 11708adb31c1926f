#include "formats/scans/mat_limits.h"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <vector>

#include "aspen/authoring/error.h"
#include "formats/io/gzip.h"

namespace aspen {
namespace {

// The layout and its numbers are from MathWorks' "MAT-File Format".
constexpr std::size_t header_size = 128, tag_size = 8, deepest_cell = 64, longest_name = 4096;
enum Type : std::uint8_t { int32_type = 5, uint32_type = 6, matrix_type = 14, compressed_type = 15 };
enum Class : std::uint8_t { cell = 1, structure, object, text, sparse, function = 16, opaque };
constexpr std::uint64_t complex_flag = 0x800;

/// The bytes of one value, or zero for a type that holds none.
std::uint64_t width_of(std::uint64_t type) {
  constexpr std::array<std::uint8_t, 19> widths{0, 1, 1, 2, 2, 4, 4, 4, 0, 8, 0, 0, 8, 8, 0, 0, 1, 2, 4};
  return type < widths.size() ? widths[type] : 0;
}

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

struct Element {
  std::uint64_t type = 0;
  std::string_view data;
};

struct Walk {
  const std::string& name;
  bool is_big_endian = false;

  void expect(bool is_sound, const char* fault = "a variable that is malformed") const {
    if (!is_sound)
      throw Error(fmt::format("{}: it is damaged or cut off, with {}; copy or save it again", name, fault));
  }
  void expect_room(bool fits) const { expect(fits, "an array larger than its data"); }

  [[nodiscard]] std::uint64_t word(std::string_view bytes, std::uint64_t at) const {
    expect_room(at + 4 <= bytes.size());
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < 4; ++i)
      value = value << 8 | static_cast<unsigned char>(bytes[at + (is_big_endian ? i : 3 - i)]);
    return value;
  }

  Element take(std::string_view& rest) const {
    const std::uint64_t first = word(rest, 0), second = word(rest, 4);
    // Up to four bytes of data may lie in the tag itself.
    const bool is_small = first > UINT16_MAX;
    const std::uint64_t start = is_small ? 4 : tag_size, size = is_small ? first >> 16 : second;
    expect_room(start + size <= (is_small ? tag_size : rest.size()));
    const Element element{first & UINT16_MAX, rest.substr(start, size)};
    rest.remove_prefix(std::min<std::uint64_t>((start + size + 7) / 8 * 8, rest.size()));
    return element;
  }

  std::string_view take_name(std::string_view& rest, std::uint64_t longest = longest_name) const {
    const Element element = take(rest);
    expect(width_of(element.type) == 1 && element.data.size() <= longest);
    return element.data;
  }

  /// Their product. Each element of an array takes at least a byte, so any more than 2³¹ are as bad.
  std::uint64_t take_dimensions(std::string_view& rest) const {
    const auto [type, data] = take(rest);
    expect(type == int32_type && data.size() % 4 == 0 && data.size() >= 8 && data.size() <= 256);
    std::uint64_t count = 1;
    for (std::size_t at = 0; at < data.size(); at += 4) {
      expect(word(data, at) <= INT32_MAX);
      count = std::min<std::uint64_t>(count * word(data, at), INT32_MAX);
    }
    return count;
  }

  std::uint64_t take_field_count(std::string_view& rest) const {
    const auto [type, data] = take(rest);
    expect(type == int32_type && data.size() == 4);
    const std::uint64_t length = word(data, 0), all = take_name(rest, INT32_MAX).size();
    expect(length > 0 && length <= longest_name && all % length == 0);
    return all / length;
  }

  void check_matrices(std::string_view rest, std::uint64_t count, std::size_t depth) const {
    for (std::uint64_t i = 0; i < count; ++i) {
      const Element inner = take(rest);
      expect(inner.type == matrix_type);
      check_matrix(inner.data, depth + 1);
    }
  }

  void check_matrix(std::string_view rest, std::size_t depth) const {
    if (depth > deepest_cell)
      throw Error(fmt::format("{}: its cells and structs nest more than {} deep", name, deepest_cell));
    if (rest.empty()) return;
    const std::uint64_t size = rest.size();
    const Element flags = take(rest);
    expect(flags.type == uint32_type && flags.data.size() == 8);
    const std::uint64_t kind = word(flags.data, 0) % 256,
                        parts = (word(flags.data, 0) & complex_flag) != 0 ? 2 : 1;
    expect(kind >= cell && kind <= opaque);
    if (kind == opaque) {
      take_name(rest);
      return;
    }
    const std::uint64_t count = take_dimensions(rest);
    take_name(rest);
    if (kind == object) take_name(rest);
    if (kind == cell || kind == function) return check_matrices(rest, count, depth);
    if (kind == structure || kind == object) {
      const std::uint64_t fields = take_field_count(rest);
      return check_matrices(rest, count * fields, depth);
    }
    // A sparse array's rows and columns come before its values.
    for (std::uint64_t part = 0; part < parts + (kind == sparse ? 2 : 0); ++part) {
      if (count == 0 && rest.empty()) return;
      const auto [type, data] = take(rest);
      expect(width_of(type) > 0);
      expect_room(kind == sparse ? word(flags.data, 4) <= size
                  : kind == text ? count <= size
                                 : count * width_of(type) == data.size());
    }
  }
};

/// Version 4 is a run of plain matrices, each after five numbers and its name.
void check_version_4(std::string_view bytes, const std::string& name) {
  constexpr std::array<std::uint8_t, 6> widths{8, 4, 4, 2, 2, 1};
  constexpr std::size_t head_size = 20;
  const std::size_t whole = bytes.size();
  while (!bytes.empty()) {
    const bool has_head = bytes.size() >= head_size;
    const Walk walk{name, has_head && bytes[0] == 0 && bytes[3] != 0};
    // Its decimal digits are the byte order, zero, the precision, and 0 for numbers or 1 for text.
    const std::uint64_t type = has_head ? walk.word(bytes, 0) - (walk.is_big_endian ? 1000 : 0) : 99;
    const bool is_known = type / 10 < widths.size() && type % 10 <= 1;
    if (!is_known && bytes.size() == whole)
      throw Error(name + ": it is not a MATLAB file; in Octave, save it with -v7");
    walk.expect(is_known, "a variable that is malformed or sparse");
    const std::uint64_t rows = walk.word(bytes, 4), columns = walk.word(bytes, 8),
                        parts = 1 + walk.word(bytes, 12), name_size = walk.word(bytes, 16);
    walk.expect(parts <= 2 && name_size > 0 && name_size <= longest_name);
    walk.expect_room(std::max({rows, columns, rows * columns}) <= bytes.size());
    const std::uint64_t size = head_size + name_size + rows * columns * parts * widths[type / 10];
    walk.expect_room(size <= bytes.size());
    bytes.remove_prefix(size);
  }
}

}  // namespace

void check_mat_limits(std::string_view bytes, const std::string& name) {
  const std::string_view version = bytes.size() < header_size ? "" : bytes.substr(header_size - 4, 4);
  if (version == std::string_view("\0\2IM", 4) || version == std::string_view("\2\0MI", 4)) return;
  const Walk walk{name, version == std::string_view("\1\0MI", 4)};
  if (!walk.is_big_endian && version != std::string_view("\0\1IM", 4)) return check_version_4(bytes, name);
  std::uint64_t allowance = std::min<std::uint64_t>(most_inflated_bytes(bytes.size()), INT32_MAX);
  for (std::string_view rest = bytes.substr(header_size); rest.size() >= tag_size;) {
    const std::uint64_t type = walk.word(rest, 0), size = walk.word(rest, 4);
    walk.expect(type == matrix_type || type == compressed_type);
    walk.expect_room(tag_size + size <= rest.size());
    const std::string_view data = rest.substr(tag_size, size);
    rest.remove_prefix(tag_size + size);
    if (type == matrix_type) {
      walk.expect(size > 0);
      walk.check_matrix(data, 1);
      continue;
    }
    const std::string plain = inflated(data, allowance);
    if (plain.size() > allowance)
      throw Error(
          fmt::format("{}: it inflates to over {} times its size, or to over 2 GiB; save the model alone",
                      name, most_inflation));
    allowance -= plain.size();
    walk.expect(walk.word(plain, 0) == matrix_type && walk.word(plain, 4) > 0 && plain.size() > tag_size);
    walk.check_matrix(std::string_view(plain).substr(tag_size, walk.word(plain, 4)), 1);
  }
}

}  // namespace aspen
