#include "stream/udp/socket.h"

#include <fmt/format.h>

// Boost 1.74 uses std::exchange without including this.
#include <utility>

#include <atomic>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/udp.hpp>
#include <boost/asio/post.hpp>
#include <chrono>

#include "aspen/authoring/error.h"

namespace aspen::datagram {
namespace {

namespace asio = boost::asio;
using asio::ip::udp;
using boost::system::error_code;

/// Room for the acknowledgements of many clients at once. The system may grant less.
constexpr int buffer_bytes = 1 << 22;
constexpr double longest_wait = 60;

Address address_of(const udp::endpoint& endpoint) {
  const asio::ip::address address = endpoint.address();
  const asio::ip::address_v6 wide =
      address.is_v6() ? address.to_v6() : asio::ip::make_address_v6(asio::ip::v4_mapped, address.to_v4());
  return {wide.to_bytes(), static_cast<std::uint32_t>(wide.scope_id()), endpoint.port()};
}

std::vector<udp::endpoint> resolve(asio::io_context& events, const std::string& host, std::uint16_t port) {
  error_code error;
  const asio::ip::address address = asio::ip::make_address(host, error);
  if (!error) return {{address, port}};
  const auto found = udp::resolver(events).resolve(host, std::to_string(port), error);
  if (error) throw Error(fmt::format("cannot find the host '{}': {}", host, error.message()));
  return {found.begin(), found.end()};
}

}  // namespace

double clock_time() {
  static const auto start = std::chrono::steady_clock::now();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

struct Socket::State {
  asio::io_context events{1};
  udp::socket socket{events};
  std::vector<udp::endpoint> endpoints;
  std::size_t tried = 0;
  bool is_v6 = false, is_watched = false, is_refused = false;
  std::atomic<bool> is_interrupted = false;
  /// One byte more than any datagram has, so that a longer one shows.
  std::array<std::byte, largest_datagram + 1> buffer{};

  error_code open_next(Role role) {
    const udp::endpoint& endpoint = endpoints[tried++];
    error_code error, ignored;
    socket.close(ignored);
    is_v6 = endpoint.address().is_v6();
    is_refused = false;
    socket.open(endpoint.protocol(), error);
    socket.set_option(udp::socket::receive_buffer_size(buffer_bytes), ignored);
    if (!error) socket.non_blocking(true, error);
    if (!error) role == Role::listens ? socket.bind(endpoint, error) : socket.connect(endpoint, error);
    return error;
  }

  void note(error_code error) { is_refused = is_refused || error == asio::error::connection_refused; }
};

Socket::Socket(Role role, const std::string& host, std::uint16_t port) : state_(std::make_unique<State>()) {
  state_->endpoints = resolve(state_->events, host, port);
  const error_code error = state_->open_next(role);
  if (!error || (role == Role::connects && try_next_address())) return;
  if (error == asio::error::address_in_use)
    throw Error(fmt::format("UDP port {} is in use on {}; choose another with --port", port, host));
  throw Error(fmt::format("cannot {} {}, UDP port {}: {}", role == Role::listens ? "listen on" : "reach",
                          host, port, error.message()));
}

Socket::~Socket() = default;

std::uint16_t Socket::port() const { return state_->socket.local_endpoint().port(); }

void Socket::send(std::span<const std::byte> bytes) {
  error_code error;
  state_->socket.send(asio::buffer(bytes.data(), bytes.size()), 0, error);
  state_->note(error);
}

void Socket::send_to(const Address& to, std::span<const std::byte> bytes) {
  const asio::ip::address_v6 wide(to.host, to.scope);
  const udp::endpoint endpoint =
      state_->is_v6 ? udp::endpoint(wide, to.port)
                    : udp::endpoint(asio::ip::make_address_v4(asio::ip::v4_mapped, wide), to.port);
  error_code ignored;
  state_->socket.send_to(asio::buffer(bytes.data(), bytes.size()), endpoint, 0, ignored);
}

std::optional<Socket::Incoming> Socket::receive() {
  udp::endpoint from;
  error_code error;
  const std::size_t size = state_->socket.receive_from(asio::buffer(state_->buffer), from, 0, error);
  state_->note(error);
  // A refusal is reported ahead of datagrams that came before it, such as a server's last words.
  if (error == asio::error::connection_refused) return receive();
  if (error) return std::nullopt;
  return Incoming{address_of(from), std::span(state_->buffer).first(size)};
}

void Socket::wait(double until) {
  State& state = *state_;
  const double seconds = std::min(until - clock_time(), longest_wait);
  if (!(seconds > 0) || state.is_interrupted) return;
  state.events.restart();
  if (!std::exchange(state.is_watched, true))
    state.socket.async_wait(udp::socket::wait_read, [&state](error_code) { state.is_watched = false; });
  state.events.run_one_for(
      std::chrono::ceil<std::chrono::microseconds>(std::chrono::duration<double>(seconds)));
}

void Socket::interrupt() {
  state_->is_interrupted = true;
  asio::post(state_->events, [] {});
}

bool Socket::is_interrupted() const { return state_->is_interrupted; }

bool Socket::is_refused() const { return state_->is_refused; }

bool Socket::try_next_address() {
  while (state_->tried < state_->endpoints.size()) {
    if (!state_->open_next(Role::connects)) return true;
  }
  return false;
}

}  // namespace aspen::datagram
