#include "stream/udp/packer.h"

#include "aspen/authoring/error.h"

namespace aspen::datagram {
namespace {

// These bound a client's memory.
constexpr std::size_t most_slot_bytes = 3 << 18;
constexpr std::size_t most_waiting = 4096;
constexpr std::size_t most_unsettled = 2048;
constexpr std::size_t most_parcels = 32;
/// A slot's nodes in the map and the set, with the allocator's share.
constexpr std::size_t slot_overhead = 256;

/// Opening may read a file, so it is spread over the first datagrams.
constexpr std::size_t opened_at_once = 4;
/// Greedy compares the offers of so many assets.
constexpr std::size_t rivals = 4;

}  // namespace

Packer::Packer(std::shared_ptr<const Scene> scene, Scheduler scheduler)
    : scene_(std::move(scene)),
      scheduler_(scheduler),
      is_done_(std::min(scene_->member_count(), most_members)) {}

void Packer::look_from(const std::optional<Viewpoint>& viewpoint) {
  viewpoint_ = viewpoint;
  is_crowded_ = false;
  std::vector<Interest> wanted = scene_->weigh(viewpoint);
  for (auto& [member, slot] : slots_) slot.weight = 0;
  std::erase_if(wanted, [&](const Interest& interest) {
    if (!(interest.weight > 0) || interest.member >= is_done_.size() || is_done_[interest.member])
      return true;
    const auto open = slots_.find(interest.member);
    if (open == slots_.end()) return false;
    open->second.weight = interest.weight;
    open->second.delivery.limit_to(interest.bytes);
    return true;
  });
  std::sort(wanted.begin(), wanted.end(), [&](const Interest& a, const Interest& b) {
    return a.weight == b.weight || scheduler_ == Scheduler::naive ? a.member > b.member : a.weight < b.weight;
  });
  more_are_waiting_ = wanted.size() > most_waiting;
  waiting_.assign(wanted.end() - std::min(wanted.size(), most_waiting), wanted.end());
  for (auto& [member, slot] : slots_) requeue(member, slot);
}

void Packer::play_from(const std::optional<Playhead>& playhead) {
  playhead_ = playhead;
  for (auto& [member, slot] : slots_) requeue(member, slot);
}

std::vector<Parcel> Packer::pack(std::uint32_t datagram, const Network& network) {
  open_members();
  std::vector<Parcel> parcels;
  std::size_t room = room_for_parcels;
  const auto add = [&](ChunkId id) {
    parcels.push_back(parcel_of(id));
    room -= size_of(parcels.back());
    slots_.at(id.member).delivery.sent(id.number, datagram);
  };
  for (; !lost_.empty(); lost_.pop_front()) {
    const ChunkId id = lost_.front();
    if (!slots_.contains(id.member) || !slots_.at(id.member).delivery.awaits(id.number)) continue;
    if (size_of(parcel_of(id)) > room || parcels.size() == most_parcels) return parcels;
    add(id);
    settle(id.member);
  }
  while (parcels.size() < most_parcels && unsettled_ < most_unsettled) {
    const std::optional<ChunkId> id = choose(room, datagram, network);
    if (!id) break;
    add(*id);
    ++unsettled_;
    requeue(id->member, slots_.at(id->member));
  }
  return parcels;
}

std::optional<ChunkId> Packer::choose(std::size_t room, std::uint32_t datagram, const Network& network) {
  const bool is_greedy = scheduler_ == Scheduler::greedy;
  std::optional<ChunkId> chosen;
  Claim best;
  auto turn = turns_.begin();
  for (std::size_t i = 0; i < (is_greedy ? rivals : 1) && turn != turns_.end(); ++i, ++turn) {
    Slot& slot = slots_.at(turn->member);
    for (auto [number, claim] : offers_of(slot)) {
      const ChunkId id{turn->member, number};
      if (is_greedy) claim.worth *= expected_delay(slot.delivery.exposure(number, datagram), network);
      if (chosen && !claim.beats(best)) continue;
      chosen = id;
      best = claim;
    }
  }
  return chosen && size_of(parcel_of(*chosen)) <= room ? chosen : std::nullopt;
}

void Packer::learn(const Congestion::Fates& fates) {
  std::set<std::uint32_t> members;
  for (const ChunkId id : fates.arrived) {
    if (!slots_.contains(id.member)) continue;
    slots_.at(id.member).delivery.arrived(id.number);
    members.insert(id.member);
  }
  for (const std::uint32_t member : members) settle(member);
  lost_.insert(lost_.end(), fates.to_resend.begin(), fates.to_resend.end());
}

void Packer::drop(std::uint32_t member) {
  if (member < is_done_.size()) is_done_[member] = false;
  if (slots_.contains(member)) close(member);
  std::erase_if(lost_, [&](ChunkId id) { return id.member == member; });
}

bool Packer::has_more() const {
  const bool can_open = (!waiting_.empty() || more_are_waiting_) && !is_crowded_;
  return !lost_.empty() || (unsettled_ < most_unsettled && (!turns_.empty() || can_open));
}

void Packer::open_members() {
  if (is_crowded_) return;
  if (waiting_.empty() && more_are_waiting_) look_from(viewpoint_);
  for (std::size_t i = 0; i < opened_at_once && !waiting_.empty() && make_room(waiting_.back().weight); ++i) {
    const auto [member, weight, bytes] = waiting_.back();
    waiting_.pop_back();
    std::shared_ptr<const Asset> file = scene_->open(member);
    if (!file) throw Error("a part of the scene is missing");
    const auto [slot, is_new] = slots_.emplace(member, Slot{Delivery(std::move(file)), weight});
    if (is_new) slot_bytes_ += slot->second.delivery.bytes() + slot_overhead;
    slot->second.delivery.limit_to(bytes);
    requeue(member, slot->second);
  }
}

bool Packer::make_room(double weight) {
  while (slot_bytes_ >= most_slot_bytes) {
    std::optional<Interest> lightest;
    for (const auto& [member, slot] : slots_) {
      if (slot.delivery.unsettled() == 0 && slot.weight < (lightest ? lightest->weight : weight))
        lightest = {member, slot.weight};
    }
    is_crowded_ = !lightest;
    if (is_crowded_) return false;
    // It starts again when its turn comes, and the client ignores what it already has.
    more_are_waiting_ = more_are_waiting_ || lightest->weight > 0;
    close(lightest->member);
  }
  return true;
}

void Packer::close(std::uint32_t member) {
  const Slot& slot = slots_.at(member);
  turns_.erase({slot.best, member});
  slot_bytes_ -= slot.delivery.bytes() + slot_overhead;
  unsettled_ -= slot.delivery.unsettled();
  slots_.erase(member);
}

void Packer::requeue(std::uint32_t member, Slot& slot) {
  turns_.erase({slot.best, member});
  if (slot.weight == 0) return;
  const std::vector<Offer> offers = offers_of(slot);
  if (offers.empty()) return;
  slot.best = offers.front().claim;
  for (const Offer& offer : offers) {
    if (offer.claim.beats(slot.best)) slot.best = offer.claim;
  }
  turns_.insert({slot.best, member});
}

std::vector<Offer> Packer::offers_of(Slot& slot) const {
  std::vector<Offer> offers = slot.delivery.offers(scheduler_, playhead_);
  for (Offer& offer : offers)
    offer.claim.worth = scheduler_ == Scheduler::naive ? 1 : offer.claim.worth * slot.weight;
  return offers;
}

void Packer::settle(std::uint32_t member) {
  Delivery& delivery = slots_.at(member).delivery;
  unsettled_ -= delivery.unsettled();
  delivery.settle();
  unsettled_ += delivery.unsettled();
  if (delivery.unsettled() == 0) is_crowded_ = false;
  if (!delivery.is_done()) return;
  is_done_[member] = true;
  close(member);
}

Parcel Packer::parcel_of(ChunkId id) const {
  return {id.member, id.number, slots_.at(id.member).delivery.asset().chunk(id.number)};
}

}  // namespace aspen::datagram
