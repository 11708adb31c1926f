#pragma once

#include <cstdint>

namespace aspen::bench {

/// Watches what this thread takes with `new`, in libraries too, from when it is made. A program that uses it
/// gets an `operator new` that counts. Only the newest meter has a true peak.
class HeapMeter {
 public:
  HeapMeter();

  /// In bytes, with about what an allocator adds to each block.
  [[nodiscard]] std::int64_t peak() const;
  [[nodiscard]] std::uint64_t allocations() const;

 private:
  std::int64_t held_before_;
  std::uint64_t allocations_before_;
};

}  // namespace aspen::bench
