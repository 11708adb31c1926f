#include "stream/udp/udp_server.h"

namespace aspen {
namespace {

using datagram::clock_time;

/// Receiving and sending take turns of so many datagrams, so that a flood of either cannot stop the other.
constexpr int turn = 64;

}  // namespace

UdpServer::UdpServer(Site site, const UdpServerOptions& options)
    : cache_(std::move(site)),
      hub_([this, find = options.find](const std::string& name) { return find(name, cache_); }, options.hub),
      socket_(datagram::Socket::Role::listens, options.host, options.port),
      port_(socket_.port()),
      thread_([this] { run(); }) {}

UdpServer::~UdpServer() {
  socket_.interrupt();
  thread_.join();
}

void UdpServer::run() {
  while (!socket_.is_interrupted()) {
    int received = 0;
    for (; received < turn; ++received) {
      const auto incoming = socket_.receive();
      if (!incoming) break;
      if (const auto answer = hub_.receive(clock_time(), incoming->from, incoming->bytes))
        socket_.send_to(incoming->from, *answer);
    }
    for (int sent = 0; sent < turn; ++sent) {
      const auto outgoing = hub_.send(clock_time());
      if (!outgoing) break;
      socket_.send_to(outgoing->to, outgoing->bytes);
    }
    if (received < turn) socket_.wait(hub_.wake_time());
  }
  for (const auto& [to, bytes] : hub_.close_all()) socket_.send_to(to, bytes);
}

}  // namespace aspen
