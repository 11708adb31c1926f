#include <fmt/format.h>

#include <deque>
#include <limits>
#include <map>

#include "aspen/authoring/clients.h"
#include "aspen/authoring/error.h"
#include "aspen/authoring/scene.h"
#include "stream/udp/wire.h"

namespace aspen::datagram {
namespace {

/// Requests are tiny, and a lost one delays the first picture, so the first few follow each other quickly.
constexpr double request_interval = 0.1, longest_request_interval = 1;
constexpr int quick_requests = 5;
/// A report follows a change of mind after the first of these, and goes unprompted after the second.
constexpr double news_interval = 0.05, quiet_interval = 0.5;

/// A server's words must not be able to steer a terminal.
std::string printable(std::string text) {
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    const bool opens_c1 =
        byte == 0xC2 && i + 1 < text.size() && static_cast<unsigned char>(text[i + 1]) < 0xA0;
    if (opens_c1) text[i + 1] = '?';
    if (byte < ' ' || byte == 0x7F || opens_c1) text[i] = '?';
  }
  return text;
}

std::string explain(const Close& close) {
  switch (close.reason) {
    case Reason::no_session:
      return "the server no longer knows this client: it was restarted, or it gave up waiting";
    case Reason::not_found:
      return "the server has no such file";
    case Reason::full:
      return "the server has too many clients; try again later";
    case Reason::stopping:
      return "the server was stopped";
    case Reason::silent:
      return "the server heard nothing from this client for too long";
    case Reason::slow:
      return "the server gave up, because too little was getting through";
    case Reason::nonsense:
      return "the server could not understand this client";
    default:
      return close.text.empty() ? "the server ended the session"
                                : "the server says: " + printable(close.text);
  }
}

}  // namespace

class Receiver::State {
 public:
  State(std::string name, std::uint64_t session, double patience);

  void set_playhead(const Playhead& playhead);
  void set_viewpoint(const Viewpoint& viewpoint);
  void drop(std::uint32_t member);
  void receive(double now, std::span<const std::byte> bytes, const ParcelHandler& take);
  std::optional<Bytes> send(double now);
  [[nodiscard]] double wake_time() const;
  [[nodiscard]] Bytes goodbye() const { return write(session_, Goodbye{}); }
  [[nodiscard]] bool is_open() const { return is_open_; }
  [[nodiscard]] bool is_caught_up() const { return rested_report_ >= needed_report_ && drops_.empty(); }
  [[nodiscard]] const std::string& failure() const { return failure_; }

 private:
  void take_data(double now, const Data& data, const ParcelHandler& take);
  void confirm_drops(std::uint32_t heard);
  [[nodiscard]] double send_time() const;

  std::uint64_t session_;
  double patience_;
  Request request_;
  unsigned requests_ = 0;
  bool has_cookie_ = false, is_open_ = false;
  std::string failure_;
  std::optional<double> heard_time_;
  double sent_time_ = 0;

  Acknowledgement received_;
  double newest_time_ = 0;
  bool is_urgent_ = true, has_news_ = false;
  std::uint32_t reports_ = 0;
  std::int64_t rested_report_ = -1, needed_report_ = 0;

  /// A bit for each chunk that was handed over, by asset and by its number over 64.
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint64_t> handed_;
  /// Those that the server is not known to have heard.
  std::deque<std::uint32_t> drops_;
  std::uint32_t confirmed_drops_ = 0;
  /// For each asset ever dropped, the drops that the server must have heard for its chunks to count.
  std::map<std::uint32_t, std::uint32_t> fresh_after_;
};

Receiver::State::State(std::string name, std::uint64_t session, double patience)
    : session_(session), patience_(patience), request_{.name = std::move(name)} {
  if (request_.name.size() > longest_name || request_.name.find('\0') != std::string::npos)
    throw Error(fmt::format("a file's name may have at most {} bytes, and none of them zero", longest_name));
}

void Receiver::State::set_playhead(const Playhead& playhead) {
  if (!std::isfinite(playhead.seconds) || request_.wish.playhead == playhead) return;
  request_.wish.playhead = playhead;
  has_news_ = has_news_ || !is_caught_up();
}

void Receiver::State::set_viewpoint(const Viewpoint& viewpoint) {
  const auto fits_floats = [](Vec3 v) { return length(v) < std::numeric_limits<float>::max(); };
  if (!is_finite(viewpoint.eye) || !fits_floats(viewpoint.direction) || !fits_floats(viewpoint.up) ||
      !fits_floats({viewpoint.field_of_view, viewpoint.aspect, viewpoint.pixels}) ||
      request_.wish.viewpoint == viewpoint) {
    return;
  }
  request_.wish.viewpoint = viewpoint;
  has_news_ = true;
  if (heard_time_) needed_report_ = reports_ + 1;
}

void Receiver::State::drop(std::uint32_t member) {
  if (member >= most_members) return;
  handed_.erase(handed_.lower_bound({member, 0}), handed_.lower_bound({member + 1, 0}));
  drops_.push_back(member);
  fresh_after_[member] = confirmed_drops_ + drops_.size();
  has_news_ = true;
}

void Receiver::State::receive(double now, std::span<const std::byte> bytes, const ParcelHandler& take) {
  const std::optional<Datagram> datagram = parse(bytes);
  if (!datagram || datagram->session != session_ || !failure_.empty()) return;
  const auto& message = datagram->message;
  if (const auto* data = std::get_if<Data>(&message)) {
    take_data(now, *data, take);
  } else if (const auto* rest = std::get_if<Rest>(&message)) {
    is_open_ = true;
    heard_time_ = now;
    confirm_drops(rest->drops_heard);
    if (rest->drops_heard == confirmed_drops_)
      rested_report_ = std::max<std::int64_t>(rested_report_, rest->report);
  } else if (const auto* challenge = std::get_if<Challenge>(&message); challenge != nullptr && !is_open_) {
    request_.cookie = challenge->cookie;
    if (std::exchange(has_cookie_, true)) return;
    heard_time_ = now;
    requests_ = 0;
    is_urgent_ = true;
  } else if (const auto* close = std::get_if<Close>(&message)) {
    failure_ = explain(*close);
  } else if (const auto* foreign = std::get_if<Foreign>(&message);
             foreign != nullptr && foreign->is_from_server) {
    failure_ = fmt::format("the server speaks version {} of the protocol, and this program speaks version {}",
                           foreign->version, protocol_version);
  }
}

void Receiver::State::take_data(double now, const Data& data, const ParcelHandler& take) {
  is_open_ = is_urgent_ = true;
  heard_time_ = now;
  const auto bit = [](std::uint32_t back) {
    return back >= 1 && back <= acknowledged_history ? std::uint64_t{1} << (back - 1) : 0;
  };
  auto& [newest, history, delay] = received_;
  if (data.number > newest) {
    const std::uint32_t step = data.number - newest;
    history = (step < acknowledged_history ? history << step : 0) | (newest > 0 ? bit(step) : 0);
    newest = data.number;
    newest_time_ = now;
  } else {
    history |= bit(newest - data.number);
  }
  confirm_drops(data.drops_heard);
  for (const Parcel& parcel : data.parcels) {
    const auto dropped = fresh_after_.find(parcel.member);
    if (dropped != fresh_after_.end() && data.drops_heard < dropped->second) continue;
    std::uint64_t& handed = handed_[{parcel.member, parcel.number / 64}];
    const std::uint64_t own = std::uint64_t{1} << parcel.number % 64;
    if ((std::exchange(handed, handed | own) & own) == 0) take(parcel);
  }
}

void Receiver::State::confirm_drops(std::uint32_t heard) {
  for (; confirmed_drops_ < heard && !drops_.empty(); ++confirmed_drops_) {
    drops_.pop_front();
    // An earlier rest says nothing of an asset that has been dropped since.
    rested_report_ = -1;
    has_news_ = has_news_ || !drops_.empty();
  }
}

std::optional<Bytes> Receiver::State::send(double now) {
  if (!heard_time_) heard_time_ = now;
  if (failure_.empty() && now >= *heard_time_ + patience_) {
    failure_ = fmt::format("{} {:g} s", is_open_ ? "the server has been silent for" : "no server answered in",
                           patience_);
  }
  if (!failure_.empty() || now < send_time()) return std::nullopt;
  sent_time_ = now;
  is_urgent_ = false;
  if (!is_open_) {
    ++requests_;
    return write(session_, request_);
  }
  has_news_ = false;
  received_.delay = now - newest_time_;
  const auto drops_end = drops_.begin() + std::min(drops_.size(), most_drops_in_report);
  return write(session_,
               Report{++reports_, received_, request_.wish, confirmed_drops_, {drops_.begin(), drops_end}});
}

double Receiver::State::send_time() const {
  if (is_urgent_) return -never;
  if (is_open_) return sent_time_ + (has_news_ ? news_interval : quiet_interval);
  const int doublings = std::max(static_cast<int>(requests_) - quick_requests, 0);
  return sent_time_ + std::min(std::ldexp(request_interval, doublings), longest_request_interval);
}

double Receiver::State::wake_time() const {
  if (!failure_.empty()) return never;
  return std::min(send_time(), heard_time_.value_or(0) + patience_);
}

Receiver::Receiver(std::string name, std::uint64_t session, double patience)
    : state_(std::make_unique<State>(std::move(name), session, patience)) {}
Receiver::Receiver(const Receiver& other) : state_(std::make_unique<State>(*other.state_)) {}
Receiver::Receiver(Receiver&& other) noexcept = default;
Receiver& Receiver::operator=(Receiver other) noexcept {
  state_.swap(other.state_);
  return *this;
}
Receiver::~Receiver() = default;

void Receiver::set_playhead(const Playhead& playhead) { state_->set_playhead(playhead); }
void Receiver::set_viewpoint(const Viewpoint& viewpoint) { state_->set_viewpoint(viewpoint); }
void Receiver::drop(std::uint32_t member) { state_->drop(member); }
void Receiver::receive(double now, std::span<const std::byte> bytes, const ParcelHandler& take) {
  state_->receive(now, bytes, take);
}
std::optional<Bytes> Receiver::send(double now) { return state_->send(now); }
double Receiver::wake_time() const { return state_->wake_time(); }
Bytes Receiver::goodbye() const { return state_->goodbye(); }
bool Receiver::is_open() const { return state_->is_open(); }
bool Receiver::is_caught_up() const { return state_->is_caught_up(); }
const std::string& Receiver::failure() const { return state_->failure(); }

}  // namespace aspen::datagram
