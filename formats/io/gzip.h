#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <span>
#include <string>

struct z_stream_s;

namespace aspen {

/// Tables and caches shrink tenfold at best, and a run of one byte a thousandfold.
inline constexpr std::uint64_t most_inflation = 200;

constexpr std::uint64_t most_inflated_bytes(std::uint64_t packed_bytes) {
  constexpr std::uint64_t harmless = 64 << 20;  // So little costs nothing, however well it packed.
  return std::max(harmless, most_inflation * packed_bytes);
}

/// Inflates a gzip file of one or more members as it is read.
class Gunzip {
 public:
  /// `file` must outlive this. `name` is for messages.
  Gunzip(std::FILE* file, std::string name);
  ~Gunzip();

  /// Fills `bytes` and returns its size, or less at the end. Throws Error on damage, and on a file that
  /// inflates far more than real data does.
  std::size_t read(std::span<std::byte> bytes);

 private:
  std::FILE* file_;
  std::string name_;
  std::unique_ptr<z_stream_s> stream_;
  std::array<unsigned char, 1 << 14> packed_{};
  std::uint64_t packed_bytes_ = 0, plain_bytes_ = 0;
  bool within_member_ = true;
};

}  // namespace aspen
