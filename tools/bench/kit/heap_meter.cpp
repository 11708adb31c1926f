#include "tools/bench/kit/heap_meter.h"

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <new>

namespace aspen::bench {
namespace {

thread_local std::int64_t bytes_held = 0, most_held = 0;
thread_local std::uint64_t allocation_count = 0;

/// It lies just before what the caller is given.
struct alignas(std::max_align_t) Label {
  void* block;
  std::size_t size;
};

void* take(std::size_t size, std::size_t alignment) {
  const std::size_t whole = size + std::max(alignment, sizeof(Label));
  void* const block = whole > size ? std::malloc(whole) : nullptr;
  if (block == nullptr) throw std::bad_alloc();
  auto* const after = static_cast<std::byte*>(block) + sizeof(Label);
  auto* const given = after + (-reinterpret_cast<std::uintptr_t>(after) & (alignment - 1));
  reinterpret_cast<Label*>(given)[-1] = {block, whole};
  most_held = std::max(most_held, bytes_held += static_cast<std::int64_t>(whole));
  ++allocation_count;
  return given;
}

void give_back(void* given) {
  if (given == nullptr) return;
  const Label label = static_cast<Label*>(given)[-1];
  bytes_held -= static_cast<std::int64_t>(label.size);
  std::free(label.block);
}

}  // namespace

HeapMeter::HeapMeter() : held_before_(most_held = bytes_held), allocations_before_(allocation_count) {}

std::int64_t HeapMeter::peak() const { return most_held - held_before_; }
std::uint64_t HeapMeter::allocations() const { return allocation_count - allocations_before_; }

}  // namespace aspen::bench

// The standard library's other forms call these.
void* operator new(std::size_t size) { return aspen::bench::take(size, 1); }
void* operator new(std::size_t size, std::align_val_t alignment) {
  return aspen::bench::take(size, static_cast<std::size_t>(alignment));
}
void operator delete(void* given) noexcept { aspen::bench::give_back(given); }
void operator delete(void* given, std::size_t /*size*/) noexcept { aspen::bench::give_back(given); }
void operator delete(void* given, std::align_val_t /*alignment*/) noexcept { aspen::bench::give_back(given); }
void operator delete(void* given, std::size_t /*size*/, std::align_val_t /*alignment*/) noexcept {
  aspen::bench::give_back(given);
}
