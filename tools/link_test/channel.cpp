#include "tools/link_test/channel.h"

namespace aspen::links {
namespace {

constexpr double full_bits = 8 * (datagram::largest_datagram + header_bytes);
/// No network holds a datagram for longer, and no session would wait for it.
constexpr double longest_stay = 120;

}  // namespace

void Channel::send(double now, Packet packet) {
  const Conditions conditions = moment_at(now).conditions;
  const bool is_lost = draw_loss(conditions.loss);
  const bool is_held = draw() < link_.reordering, is_doubled = draw() < link_.duplication;
  const double jitter = draw() * link_.jitter;
  // Long enough for a few others to pass.
  const double hold =
      draw() * std::max(conditions.round_trip / 2, 3 * full_bits / std::max(conditions.rate, full_bits));

  for (; !queue_.empty() && queue_.front().departure <= now; queue_.pop_front())
    queued_bits_ -= queue_.front().bits;
  const double bits = 8.0 * (packet.bytes.size() + header_bytes);
  if (queued_bits_ + bits > std::max(link_.queue * conditions.rate, 4 * full_bits)) return;
  const double leaves = departure(queue_.empty() ? now : queue_.back().departure, bits);
  if (leaves > now + longest_stay) return;
  queue_.push_back({leaves, bits});
  queued_bits_ += bits;
  // It is lost beyond the bottleneck, so it has had its share of the rate.
  if (is_lost) return;

  last_arrival_ = std::max(last_arrival_, leaves + conditions.round_trip / 2 + jitter);
  if (is_doubled) flying_.emplace(last_arrival_ + hold, packet);
  flying_.emplace(last_arrival_ + (is_held ? hold : 0), std::move(packet));
}

std::optional<Channel::Packet> Channel::receive(double now) {
  if (arrival_time() > now) return std::nullopt;
  return std::move(flying_.extract(flying_.begin()).mapped());
}

Channel::Moment Channel::moment_at(double time) const {
  const auto& [intervals, period] = link_.trace;
  // Rounding must not leave the end of an interval inside it.
  constexpr double nudge = 1e-9;
  const double within = std::fmod(time + nudge, period);
  const auto next =
      std::upper_bound(intervals.begin() + 1, intervals.end(), within,
                       [](double at, const Trace::Interval& interval) { return at < interval.start; });
  return {std::prev(next)->conditions,
          time + nudge - within + (next == intervals.end() ? period : next->start)};
}

double Channel::departure(double start, double bits) const {
  for (double time = start; time < start + longest_stay;) {
    const auto [conditions, end] = moment_at(time);
    if (conditions.rate > 0) {
      if (time + bits / conditions.rate <= end) return time + bits / conditions.rate;
      bits -= (end - time) * conditions.rate;
    }
    time = end;
  }
  return never;
}

bool Channel::draw_loss(double loss) {
  double chance = loss;
  // Gilbert's two states. Where losses are so many that their runs are longer anyway, they stay independent.
  if (loss > 0 && link_.burst * (1 - loss) > 1)
    chance = was_lost_ ? 1 - 1 / link_.burst : loss / (1 - loss) / link_.burst;
  was_lost_ = draw() < chance;
  return was_lost_;
}

}  // namespace aspen::links
