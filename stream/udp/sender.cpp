#include "stream/udp/sender.h"

#include <exception>
#include <utility>

namespace aspen::datagram {
namespace {

/// Weighing a large scene takes time, so no client can ask for it more often than this.
constexpr double wish_interval = 0.1;

}  // namespace

Sender::Sender(std::shared_ptr<const Scene> scene, Scheduler scheduler, const Patience& patience,
               const Start& start)
    : session_(start.session),
      patience_(patience),
      packer_(std::move(scene), scheduler),
      congestion_(start.round_trip),
      wish_(start.wish),
      heard_time_(start.time),
      progress_time_(start.time) {}

void Sender::receive(double now, const Datagram& datagram) {
  const auto* report = std::get_if<Report>(&datagram.message);
  if (std::holds_alternative<Goodbye>(datagram.message)) {
    has_ended_ = true;
  } else if (report != nullptr ? take_report(now, *report)
                               : std::holds_alternative<Request>(datagram.message)) {
    heard_time_ = now;
    owes_answer_ = true;
  } else {
    ++nonsense_;
  }
}

bool Sender::take_report(double now, const Report& report) {
  if (report.received.newest >= congestion_.next_number() || report.earlier_drops > drops_heard_)
    return false;
  packer_.learn(congestion_.acknowledge(now, report.received));
  for (std::size_t i = drops_heard_ - report.earlier_drops; i < report.drops.size(); ++i, ++drops_heard_) {
    packer_.drop(report.drops[i]);
    congestion_.forget(report.drops[i]);
    view_changed_ = true;
  }
  if (report.number <= newest_report_) return true;
  newest_report_ = report.number;
  view_changed_ = view_changed_ || report.wish.viewpoint != wish_.viewpoint;
  playhead_changed_ = playhead_changed_ || report.wish.playhead != wish_.playhead;
  wish_ = report.wish;
  return true;
}

std::optional<Bytes> Sender::send(double now) {
  if (has_ended_) return std::nullopt;
  Close close;
  if (const std::optional<Reason> reason = complaint(now)) {
    close.reason = *reason;
  } else {
    try {
      return next_datagram(now);
    } catch (const std::exception& error) {
      close.text = error.what();
    }
  }
  has_ended_ = true;
  return write(session_, close);
}

std::optional<Reason> Sender::complaint(double now) {
  if (packer_.is_idle() || congestion_.arrived_bytes() >= progress_bytes_ + patience_.slow_bytes) {
    progress_time_ = now;
    progress_bytes_ = congestion_.arrived_bytes();
  }
  if (nonsense_ >= patience_.nonsense) return Reason::nonsense;
  if (now >= heard_time_ + patience_.silence) return Reason::silent;
  if (now >= progress_time_ + patience_.slow_seconds) return Reason::slow;
  return std::nullopt;
}

std::optional<Bytes> Sender::next_datagram(double now) {
  if (now >= wish_time()) follow_wish(now);
  packer_.learn(congestion_.expire(now));
  if (now >= congestion_.send_time() && (packer_.has_more() || congestion_.wants_probe())) {
    const std::uint32_t number = congestion_.next_number();
    const Data data{number, drops_heard_, packer_.pack(number, congestion_.network())};
    if (!data.parcels.empty() || congestion_.wants_probe()) {
      std::vector<ChunkId> chunks;
      chunks.reserve(data.parcels.size());
      for (const Parcel& parcel : data.parcels) chunks.push_back({parcel.member, parcel.number});
      Bytes bytes = write(session_, data);
      congestion_.sent(now, bytes.size(), std::move(chunks));
      return bytes;
    }
  }
  if (!can_rest()) return std::nullopt;
  owes_answer_ = false;
  return write(session_, Rest{newest_report_, drops_heard_});
}

void Sender::follow_wish(double now) {
  followed_time_ = now;
  if (std::exchange(playhead_changed_, false)) {
    std::optional<Playhead> playhead = wish_.playhead;
    // What is sent now arrives a round trip after the report left. A waiting player may not have moved.
    if (playhead && !playhead->waits) playhead->seconds += congestion_.network().round_trip;
    packer_.play_from(playhead);
  }
  if (std::exchange(view_changed_, false)) packer_.look_from(wish_.viewpoint);
}

double Sender::wish_time() const {
  return view_changed_ || playhead_changed_ ? followed_time_ + wish_interval : never;
}

double Sender::wake_time() const {
  if (can_rest() || nonsense_ >= patience_.nonsense) return -never;
  return std::min({packer_.has_more() || congestion_.wants_probe() ? congestion_.send_time() : never,
                   congestion_.expiry_time(), wish_time(), heard_time_ + patience_.silence,
                   progress_time_ + patience_.slow_seconds});
}

}  // namespace aspen::datagram
