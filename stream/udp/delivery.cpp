#include "stream/udp/delivery.h"

#include "codec/container/importance.h"

namespace aspen::datagram {
namespace {

/// Greedy looks so far down each order. What lies beyond is worth too little to win.
constexpr std::size_t lookahead = 8;
constexpr std::size_t segments_ahead = 3;
/// Under play-on, motion that is needed so many seconds later is half as urgent.
constexpr double half_life = 1;
/// Motion that the playhead has left behind goes after all else.
constexpr double spent_share = 1e-12, spent_slack = 1e9;
/// A waiting player shows the opening, and then needs all of the shape, before any frame.
constexpr double opening_slack = -2, shape_slack = -1;

double worth_of(const Asset::Entry& entry) { return std::exp2(entry.rank / importance_per_doubling); }

std::uint64_t bit_of(std::uint32_t datagram) { return std::uint64_t{1} << datagram % 64; }

}  // namespace

double expected_delay(const Exposure& exposure, const Network& network) {
  // A datagram has arrived after k resendings with probability 1 - p^(k+1), and a chunk is decoded when the
  // last that it needs has. Summing the gap between the two cases' distributions, round by round, gives this.
  const double p = std::min(network.loss, 0.9);
  const double interval = std::min(network.interval, network.round_trip);
  double delay = 0;
  for (double still_lost = 1; still_lost > 1e-4; still_lost *= p) {
    const double arrived = 1 - still_lost * p;
    const double gap = exposure.shares_datagram ? arrived * (interval + (network.round_trip - interval) * p)
                                                : (1 - p) * interval;
    delay += std::pow(arrived, exposure.datagrams) * still_lost * gap;
  }
  return delay;
}

Delivery::Delivery(std::shared_ptr<const Asset> asset)
    : asset_(std::move(asset)),
      is_sent_(asset_->entries().size()),
      unsent_(is_sent_.size()),
      lane_cursors_(asset_->lanes().size()) {}

std::vector<Offer> Delivery::offers(Scheduler scheduler, const std::optional<Playhead>& playhead) {
  const bool is_greedy = scheduler == Scheduler::greedy;
  std::vector<std::uint32_t> next =
      unsent(scheduler == Scheduler::naive ? asset_->by_section() : asset_->by_rank(), cursor_,
             is_greedy ? lookahead : 1);
  const bool opens = cursor_ < asset_->opening();
  double slack = 0;
  if (is_greedy && opens) {
    while (next.size() > 1) next.pop_back();
    if (playhead && playhead->waits) slack = opening_slack;
  } else if (is_greedy && playhead) {
    if (std::vector<Offer> timely = timely_offers(*playhead); !timely.empty()) return timely;
    slack = 2 * spent_slack;
  }
  std::vector<Offer> offers;
  offers.reserve(next.size());
  for (const std::uint32_t number : next)
    offers.push_back({first_needed(number), {slack, worth_of(asset_->entries()[number])}});
  return offers;
}

std::vector<Offer> Delivery::timely_offers(const Playhead& playhead) {
  const bool waits = playhead.waits;
  const std::vector<Asset::Lane>& lanes = asset_->lanes();
  std::vector<Offer> offers;
  const auto offer_lane = [&](std::size_t lane, const auto& claim_of) {
    const std::vector<std::uint32_t> next =
        waits ? unsent(lanes[lane].by_due, lane_cursors_[lane].by_due, 1)
              : unsent(lanes[lane].by_rank, lane_cursors_[lane].by_rank, lookahead);
    for (const std::uint32_t number : next)
      offers.push_back({first_needed(number), claim_of(asset_->entries()[number])});
    return !next.empty();
  };
  offer_lane(0, [&](const Asset::Entry& entry) { return Claim{waits ? shape_slack : 0, worth_of(entry)}; });
  if (lanes.size() == 1) return offers;

  const Header& header = *asset_->header();
  const double frames = header.frame_count;
  const double asked = std::clamp(playhead.seconds * header.fps, 0.0, 1e15);
  const double frame = header.loop ? std::fmod(asked, frames) : std::min(asked, frames - 1);
  const std::uint32_t count = segment_count(header);
  const std::uint32_t current = static_cast<std::uint32_t>(frame) / header.segment_frames;
  for (std::uint32_t step = 0, found = 0; step < count && found < segments_ahead; ++step) {
    const std::uint32_t segment = (current + step) % count;
    if (segment + 1 >= lanes.size()) continue;
    const bool wraps = segment < current, is_spent = wraps && !header.loop;
    const auto seconds_until = [&](double due) {
      return std::max(due + (wraps ? frames : 0) - frame, 0.0) / header.fps;
    };
    const double first = segment * header.segment_frames, size = frames_in_segment(header, segment);
    // Importance is a mean over the clip, but a viewer sees one segment, and only what is left of it.
    const double share_left = step == 0 ? (first + size - frame) / size : 1;
    const double doublings = importance_when_playing(header, segment, 0) / importance_per_doubling;
    const double urgency = share_left * std::exp2(doublings - seconds_until(first) / half_life);
    const auto claim_of = [&](const Asset::Entry& entry) {
      if (waits) return Claim{is_spent ? spent_slack : seconds_until(entry.due), worth_of(entry)};
      return Claim{0, worth_of(entry) * (is_spent ? spent_share : std::max(urgency, 2 * spent_share))};
    };
    if (offer_lane(segment + 1, claim_of)) ++found;
  }
  return offers;
}

std::vector<std::uint32_t> Delivery::unsent(const std::vector<std::uint32_t>& order, std::uint32_t& cursor,
                                            std::size_t most) const {
  while (cursor < order.size() && is_sent_[order[cursor]]) ++cursor;
  std::vector<std::uint32_t> numbers;
  for (std::size_t place = cursor; place < order.size() && numbers.size() < most; ++place) {
    const std::uint32_t number = order[place];
    if (!is_sent_[number] && asset_->entries()[number].offset < limit_) numbers.push_back(number);
  }
  return numbers;
}

std::uint32_t Delivery::first_needed(std::uint32_t number) const {
  while (true) {
    const std::span needs = asset_->entries()[number].needs();
    const auto missing =
        std::find_if(needs.begin(), needs.end(), [&](std::uint32_t i) { return !is_sent_[i]; });
    if (missing == needs.end()) return number;
    number = *missing;
  }
}

void Delivery::sent(std::uint32_t number, std::uint32_t datagram) {
  if (!is_sent_[number]) --unsent_;
  is_sent_[number] = true;
  unsettled_[number] = {bit_of(datagram), bit_of(datagram) | awaited_by_needs(number)};
}

void Delivery::arrived(std::uint32_t number) {
  if (const auto found = unsettled_.find(number); found != unsettled_.end()) found->second.carrier = 0;
}

bool Delivery::awaits(std::uint32_t number) const {
  const auto found = unsettled_.find(number);
  return found != unsettled_.end() && found->second.carrier != 0;
}

Exposure Delivery::exposure(std::uint32_t number, std::uint32_t datagram) const {
  const std::uint64_t awaited = awaited_by_needs(number);
  return {static_cast<unsigned>(std::popcount(awaited & ~bit_of(datagram))),
          (awaited & bit_of(datagram)) != 0};
}

void Delivery::settle() {
  // A chunk needs only earlier ones, so one pass is enough.
  for (auto chunk = unsettled_.begin(); chunk != unsettled_.end();) {
    chunk->second.awaited = chunk->second.carrier | awaited_by_needs(chunk->first);
    chunk = chunk->second.awaited == 0 ? unsettled_.erase(chunk) : std::next(chunk);
  }
}

std::uint64_t Delivery::awaited_by_needs(std::uint32_t number) const {
  std::uint64_t awaited = 0;
  for (const std::uint32_t need : asset_->entries()[number].needs()) {
    if (const auto found = unsettled_.find(need); found != unsettled_.end()) awaited |= found->second.awaited;
  }
  return awaited;
}

std::size_t Delivery::bytes() const {
  return sizeof *this + is_sent_.size() / 8 + lane_cursors_.size() * sizeof(Cursors);
}

}  // namespace aspen::datagram
