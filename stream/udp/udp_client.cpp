#include <fmt/format.h>

#include <charconv>

#include "aspen/authoring/clients.h"
#include "aspen/authoring/error.h"
#include "formats/text/uri.h"
#include "stream/udp/socket.h"

namespace aspen {
namespace {

using datagram::clock_time;

constexpr std::string_view scheme = "udp://";
/// A fast server must not keep `poll` from returning.
constexpr int most_in_one_poll = 512;

bool read_port(std::string_view text, std::uint16_t& port) {
  const auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), port);
  return problem == std::errc() && end == text.data() + text.size();
}

}  // namespace

class UdpClient::State {
 public:
  State(const UdpUrl& url, double patience);
  ~State();

  bool poll(double seconds, const datagram::ParcelHandler& take);
  bool poll(double seconds, Decoder& decoder);
  void set_playhead(const Playhead& playhead) { receiver_.set_playhead(playhead); }
  void set_viewpoint(const Viewpoint& viewpoint) { receiver_.set_viewpoint(viewpoint); }
  void drop(std::uint32_t member) { receiver_.drop(member); }
  [[nodiscard]] bool is_caught_up() const { return receiver_.is_caught_up(); }
  [[nodiscard]] const std::string& failure() const { return failure_; }

 private:
  /// Returns whether anything came.
  bool exchange(const datagram::ParcelHandler& take);

  datagram::Receiver receiver_;
  datagram::Socket socket_;
  std::string failure_;
};

bool is_udp_url(std::string_view text) { return text.starts_with(scheme); }

UdpUrl parse_udp_url(std::string_view text) {
  const auto refusal = [&](std::string_view cause) {
    return Error(fmt::format("{}: {}; write udp://host:port/name", text, cause));
  };
  if (!is_udp_url(text)) throw refusal("this is not a datagram address");
  const std::size_t slash = text.find('/', scheme.size());
  if (slash == std::string_view::npos || slash + 1 == text.size()) throw refusal("it names no file");
  std::string_view host = text.substr(scheme.size(), slash - scheme.size());
  UdpUrl url;
  if (const std::size_t colon = host.rfind(':'); colon != std::string_view::npos && !host.ends_with(']')) {
    if (!read_port(host.substr(colon + 1), url.port) || url.port == 0)
      throw refusal("the port is not a number from 1 to 65535");
    host = host.substr(0, colon);
  }
  url.host = host.starts_with('[') && host.ends_with(']') ? host.substr(1, host.size() - 2) : host;
  if (url.host.empty()) throw refusal("it names no host");
  url.name = percent_decoded(text.substr(slash + 1));
  return url;
}

UdpClient::State::State(const UdpUrl& url, double patience)
    : receiver_(url.name, datagram::random_session(), patience),
      socket_(datagram::Socket::Role::connects, url.host, url.port) {}

UdpClient::State::~State() { socket_.send(receiver_.goodbye()); }

bool UdpClient::State::poll(double seconds, const datagram::ParcelHandler& take) {
  const double end = clock_time() + seconds;
  while (failure_.empty() && !exchange(take) && failure_.empty() && clock_time() < end)
    socket_.wait(std::min(end, receiver_.wake_time()));
  return failure_.empty();
}

bool UdpClient::State::poll(double seconds, Decoder& decoder) {
  // The decoder rebuilds the shape after each feed, so it gets all that has come at once.
  Bytes chunks;
  poll(seconds, [&](const datagram::Parcel& parcel) {
    if (parcel.member == 0) chunks.insert(chunks.end(), parcel.bytes.begin(), parcel.bytes.end());
  });
  if (const Result<Progress> fed = decoder.feed(chunks); !fed) failure_ = fed.error();
  return failure_.empty();
}

bool UdpClient::State::exchange(const datagram::ParcelHandler& take) {
  const auto answer = [&] {
    if (const auto bytes = receiver_.send(clock_time())) socket_.send(*bytes);
  };
  int count = 0;
  for (; count < most_in_one_poll; ++count) {
    const auto incoming = socket_.receive();
    if (!incoming) break;
    receiver_.receive(clock_time(), incoming->bytes, take);
    answer();
  }
  if (count == 0) answer();
  failure_ = receiver_.failure();
  if (failure_.empty() && count == 0 && socket_.is_refused()) {
    if (receiver_.is_open()) {
      failure_ = "the server has gone";
    } else if (!socket_.try_next_address()) {
      failure_ = "nothing listens for datagrams there; start the server with `aspen serve --udp`";
    }
  }
  return count > 0;
}

UdpClient::UdpClient(std::string_view url, double patience) : UdpClient(parse_udp_url(url), patience) {}
UdpClient::UdpClient(const UdpUrl& url, double patience) : state_(std::make_unique<State>(url, patience)) {}
UdpClient::~UdpClient() = default;

bool UdpClient::poll(double seconds, const datagram::ParcelHandler& take) {
  return state_->poll(seconds, take);
}
bool UdpClient::poll(double seconds, Decoder& decoder) { return state_->poll(seconds, decoder); }
void UdpClient::set_playhead(const Playhead& playhead) { state_->set_playhead(playhead); }
void UdpClient::set_viewpoint(const Viewpoint& viewpoint) { state_->set_viewpoint(viewpoint); }
void UdpClient::drop(std::uint32_t member) { state_->drop(member); }
bool UdpClient::is_caught_up() const { return state_->is_caught_up(); }
const std::string& UdpClient::failure() const { return state_->failure(); }

}  // namespace aspen
