#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <set>
#include <utility>

#include "stream/udp/sender.h"

namespace aspen::datagram {

struct HubOptions {
  Scheduler scheduler = Scheduler::greedy;
  Patience patience;
  std::size_t most_clients = 1024;
  /// So that one machine cannot take every place.
  std::size_t most_clients_of_host = 256;
};

/// A server without its socket and clock. It checks addresses by cookie, and runs a Sender for each client.
/// Until an address is proven it keeps nothing, and never answers with more bytes than it was sent.
class Hub {
 public:
  /// Gives null for an unknown name, or throws Error.
  using Finder = std::function<std::shared_ptr<const Scene>(const std::string& name)>;

  struct Outgoing {
    Address to;
    Bytes bytes;
  };

  Hub(Finder find, const HubOptions& options);

  /// Returns the answer, if one is due at once. Safe on any input.
  std::optional<Bytes> receive(double now, const Address& from, std::span<const std::byte> bytes);

  /// The next datagram that is due. Clients take turns. Ask again after `receive`, and at `wake_time`.
  std::optional<Outgoing> send(double now);
  [[nodiscard]] double wake_time() const { return agenda_.empty() ? never : agenda_.begin()->first; }

  /// Ends every session, and returns what tells the clients so.
  std::vector<Outgoing> close_all();

  [[nodiscard]] std::size_t client_count() const { return clients_.size(); }

 private:
  using Key = std::pair<Address, std::uint64_t>;
  struct Client {
    Sender sender;
    double wake_time = 0;
  };

  std::optional<Bytes> admit(double now, const Key& key, const Request& request);
  [[nodiscard]] Cookie cookie_for(const Key& key, std::uint32_t milliseconds) const;
  [[nodiscard]] bool has_room_for(const Address& address) const;
  /// Forgets a client whose session has ended.
  void reschedule(double now, const Key& key);

  Finder find_;
  HubOptions options_;
  std::array<std::uint8_t, 32> secret_{};
  std::map<Key, Client> clients_;
  std::set<std::pair<double, Key>> agenda_;
};

/// From the system's source of secrets, so that no third party can guess it.
std::uint64_t random_session();

}  // namespace aspen::datagram
