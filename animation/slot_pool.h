#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "animation/lock.h"

namespace aspen {

/// Memory that holds one decoded thing after another.
struct Slot {
  static constexpr std::uint32_t no_key = UINT32_MAX;

  Slot() = default;
  Slot(const Slot&) = delete;
  Slot& operator=(const Slot&) = delete;
  virtual ~Slot() = default;

  /// Says what it holds. The pool's lock guards these three.
  std::uint32_t key = no_key;
  std::uint32_t pins = 0;
  std::uint64_t last_use = 0;
  /// The memory that it takes.
  std::atomic<std::size_t> bytes = 0;
};

/// Lends slots by key to any number of threads. It gives the slot that was used longest ago a new key, but
/// never one that is pinned.
class SlotPool {
 public:
  /// Keeps a slot's key and memory for as long as it lives.
  template <typename Kind>
  class Pin {
   public:
    Pin() = default;
    Pin(SlotPool& pool, Slot* slot) : pool_(&pool), slot_(static_cast<Kind*>(slot)) {}
    Pin(Pin&& other) noexcept : pool_(other.pool_), slot_(std::exchange(other.slot_, nullptr)) {}
    Pin& operator=(Pin&& other) noexcept {
      std::swap(pool_, other.pool_);
      std::swap(slot_, other.slot_);
      return *this;
    }
    ~Pin() {
      if (slot_ != nullptr) pool_->unpin(*slot_);
    }

    explicit operator bool() const { return slot_ != nullptr; }
    Kind& operator*() const { return *slot_; }
    Kind* operator->() const { return slot_; }

   private:
    SlotPool* pool_ = nullptr;
    Kind* slot_ = nullptr;
  };

  /// `make` gives a new slot of the pool's one kind.
  explicit SlotPool(Slot* (*make)()) : make_(make) {}

  /// The slot with this key, or null. Like the next, it comes pinned.
  Slot* find(std::uint32_t key);
  /// The slot with this key, or else a spare one that takes it. With `no_key` it is always a spare.
  Slot* claim(std::uint32_t key);
  /// Moves a key to a pinned slot from any other that has it.
  void rename(Slot& slot, std::uint32_t key);

  /// The pool grows past so many slots only while all are pinned. This frees any beyond that.
  void set_capacity(std::size_t capacity);

  [[nodiscard]] std::size_t bytes();

 private:
  void unpin(Slot& slot);
  [[nodiscard]] Slot* with_key(std::uint32_t key) const;

  Slot* (*make_)();
  Lock lock_;
  std::vector<std::unique_ptr<Slot>> slots_;
  std::size_t capacity_ = 0;
  std::uint64_t clock_ = 0;
};

}  // namespace aspen
