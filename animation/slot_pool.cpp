#include "animation/slot_pool.h"

namespace aspen {

Slot* SlotPool::with_key(std::uint32_t key) const {
  for (const auto& slot : slots_) {
    if (slot->key == key && key != Slot::no_key) return slot.get();
  }
  return nullptr;
}

Slot* SlotPool::find(std::uint32_t key) {
  const Writing writing(lock_);
  Slot* const slot = with_key(key);
  if (slot != nullptr) ++slot->pins;
  return slot;
}

Slot* SlotPool::claim(std::uint32_t key) {
  const Writing writing(lock_);
  Slot* slot = with_key(key);
  if (slot == nullptr) {
    const auto worth = [](const Slot& each) { return each.key == Slot::no_key ? 0 : each.last_use; };
    for (const auto& each : slots_) {
      if (each->pins == 0 && (slot == nullptr || worth(*each) < worth(*slot))) slot = each.get();
    }
    if (slot == nullptr || (slot->key != Slot::no_key && slots_.size() < capacity_))
      slot = slots_.emplace_back(std::unique_ptr<Slot>(make_())).get();
    slot->key = key;
  }
  ++slot->pins;
  return slot;
}

void SlotPool::rename(Slot& slot, std::uint32_t key) {
  const Writing writing(lock_);
  if (Slot* const other = with_key(key)) other->key = Slot::no_key;
  slot.key = key;
}

void SlotPool::unpin(Slot& slot) {
  const Writing writing(lock_);
  --slot.pins;
  slot.last_use = ++clock_;
}

void SlotPool::set_capacity(std::size_t capacity) {
  const Writing writing(lock_);
  capacity_ = capacity;
  for (std::size_t i = slots_.size(); i-- > 0 && slots_.size() > capacity;) {
    if (slots_[i]->pins > 0) continue;
    std::swap(slots_[i], slots_.back());
    slots_.pop_back();
  }
}

std::size_t SlotPool::bytes() {
  const Reading reading(lock_);
  std::size_t sum = 0;
  for (const auto& slot : slots_) sum += slot->bytes;
  return sum;
}

}  // namespace aspen
