#include "codec/container/chunk.h"

#include <array>
#include <utility>

#include "codec/container/fields.h"

namespace aspen {
namespace {

/// A chunk opens with 16 bits: its size in 11, and a tag in 5 that helps to find chunks again after damage.
constexpr unsigned size_bits = 11;
constexpr unsigned tag = 0b10101;
constexpr std::size_t checksum_size = 4;
constexpr std::size_t smallest_chunk = 2 + 4 + checksum_size;

using Remainders = std::array<std::array<std::uint32_t, 256>, 8>;

/// Not constexpr, because 8 kB that look random would all count in a download.
Remainders make_remainders() {
  Remainders remainders{};
  for (std::uint32_t byte = 0; byte < 256; ++byte) {
    std::uint32_t remainder = byte;
    for (auto& table : remainders) {
      for (int bit = 0; bit < 8; ++bit) remainder = remainder >> 1 ^ (remainder % 2 == 1 ? 0xEDB88320 : 0);
      table[byte] = remainder;
    }
  }
  return remainders;
}

/// CRC-32 as in zlib, which the runtime must do without.
std::uint32_t checksum(std::span<const std::byte> bytes) {
  static const Remainders tables = make_remainders();
  std::uint32_t sum = UINT32_MAX;
  for (; bytes.size() >= 8; bytes = bytes.subspan(8)) {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes.data(), 8);
    word ^= std::exchange(sum, 0);
    for (std::size_t i = 0; i < 8; ++i) sum ^= tables[7 - i][word >> 8 * i & 255];
  }
  for (const std::byte byte : bytes) sum = sum >> 8 ^ tables[0][(sum ^ static_cast<unsigned>(byte)) & 255];
  return ~sum;
}

}  // namespace

void append_chunk(const Chunk& chunk, Bytes& bytes) {
  BitWriter fields;
  fields.put(static_cast<unsigned>(chunk.section.kind), 5);
  fields.put(chunk.dependencies.size(), 2);
  fields.put(chunk.last ? 1 : 0, 1);
  fields.put(chunk.importance, 8);
  put_varint(fields, chunk.section.index);
  put_varint(fields, chunk.part);
  if (!chunk.last) put_varint(fields, chunk.final_frames);
  for (const SectionId dependency : chunk.dependencies) {
    fields.put(static_cast<unsigned>(dependency.kind), 8);
    put_varint(fields, dependency.index);
  }
  const std::size_t start = bytes.size();
  const auto append = [&](std::span<const std::byte> more) {
    bytes.insert(bytes.end(), more.begin(), more.end());
  };
  const auto opening = static_cast<std::uint16_t>(tag << size_bits |
                                                  (2 + fields.size() + chunk.payload.size() + checksum_size));
  append(std::as_bytes(std::span(&opening, 1)));
  append(fields.finish());
  append(chunk.payload);
  const std::uint32_t sum = checksum(std::span(bytes).subspan(start));
  append(std::as_bytes(std::span(&sum, 1)));
}

ParsedChunk parse_chunk(std::span<const std::byte> bytes) {
  if (bytes.size() < 2) return {ParsedChunk::Status::needs_more};
  BitReader opening(bytes);
  const std::size_t size = opening.get(size_bits);
  if (opening.get(16 - size_bits) != tag || size < smallest_chunk) return {};
  if (bytes.size() < size) return {ParsedChunk::Status::needs_more};
  const std::span body = bytes.first(size - checksum_size);
  if (checksum(body) != BitReader(bytes.subspan(body.size())).get(32)) return {};

  FieldReader fields{body.subspan(2)};
  Chunk chunk;
  const unsigned flags = fields.byte();
  chunk.section.kind = static_cast<SectionKind>(flags % 32);
  chunk.dependencies.resize(flags >> 5 & most_dependencies);
  chunk.last = flags >= 128;
  chunk.importance = fields.byte();
  chunk.section.index = fields.varint();
  chunk.part = fields.varint();
  if (!chunk.last) chunk.final_frames = fields.varint();
  for (SectionId& dependency : chunk.dependencies) {
    dependency = {static_cast<SectionKind>(fields.byte()), fields.varint()};
  }
  chunk.payload = fields.rest;
  if (fields.overrun) return {};
  return {ParsedChunk::Status::whole, size, std::move(chunk)};
}

}  // namespace aspen
