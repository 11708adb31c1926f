#include <thread>

#include "aspen/authoring/scene.h"
#include "stream/http/site.h"
#include "stream/udp/socket.h"

namespace aspen {
namespace {

using datagram::clock_time;

/// Receiving and sending take turns of so many datagrams, so that a flood of either cannot stop the other.
constexpr int turn = 64;

}  // namespace

class UdpServer::State {
 public:
  State(Site site, const UdpServerOptions& options);
  ~State();

  [[nodiscard]] std::uint16_t port() const { return port_; }

 private:
  void run();

  FileCache cache_;
  datagram::Hub hub_;
  datagram::Socket socket_;
  std::uint16_t port_;
  std::thread thread_;
};

UdpServer::State::State(Site site, const UdpServerOptions& options)
    : cache_(std::move(site)),
      hub_([this, find = options.find](const std::string& name) { return find(name, cache_); }, options.hub),
      socket_(datagram::Socket::Role::listens, options.host, options.port),
      port_(socket_.port()),
      thread_([this] { run(); }) {}

UdpServer::State::~State() {
  socket_.interrupt();
  thread_.join();
}

void UdpServer::State::run() {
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

UdpServer::UdpServer(const std::filesystem::path& path, const UdpServerOptions& options)
    : UdpServer(Site(path, {}), options) {}
UdpServer::UdpServer(Site site, const UdpServerOptions& options)
    : state_(std::make_unique<State>(std::move(site), options)) {}
UdpServer::~UdpServer() = default;

std::uint16_t UdpServer::port() const { return state_->port(); }

}  // namespace aspen
