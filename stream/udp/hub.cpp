#include <sodium.h>

#include <set>

#include "aspen/authoring/error.h"
#include "aspen/authoring/scene.h"
#include "stream/udp/sender.h"

namespace aspen::datagram {
namespace {

constexpr double cookie_lifetime = 10;
/// A cookie's age is the first guess at the round trip, but lost requests may have added to it.
constexpr double least_guess = 0.002, largest_guess = 0.5;

void fill_with_secrets(void* bytes, std::size_t size) {
  if (sodium_init() < 0) throw Error("the system gives no random numbers");
  randombytes_buf(bytes, size);
}

}  // namespace

class Hub::State {
 public:
  State(Finder find, const HubOptions& options);

  std::optional<Bytes> receive(double now, const Address& from, std::span<const std::byte> bytes);
  std::optional<Outgoing> send(double now);
  [[nodiscard]] double wake_time() const { return agenda_.empty() ? never : agenda_.begin()->first; }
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

std::uint64_t random_session() {
  std::uint64_t session = 0;
  fill_with_secrets(&session, sizeof session);
  return session;
}

Hub::State::State(Finder find, const HubOptions& options) : find_(std::move(find)), options_(options) {
  fill_with_secrets(secret_.data(), secret_.size());
}

std::optional<Bytes> Hub::State::receive(double now, const Address& from, std::span<const std::byte> bytes) {
  const std::optional<Datagram> datagram = parse(bytes);
  if (!datagram) return std::nullopt;
  const Key key{from, datagram->session};
  if (const auto client = clients_.find(key); client != clients_.end()) {
    client->second.sender.receive(now, *datagram);
    reschedule(now, key);
    return std::nullopt;
  }
  if (const auto* request = std::get_if<Request>(&datagram->message)) return admit(now, key, *request);

  // What a server sends is never answered, or two could be set to talk for ever.
  const auto* foreign = std::get_if<Foreign>(&datagram->message);
  if (foreign != nullptr ? foreign->is_from_server : !std::holds_alternative<Report>(datagram->message))
    return std::nullopt;
  Bytes refusal = write(key.second, Close{foreign != nullptr ? Reason::version : Reason::no_session});
  if (refusal.size() > bytes.size()) return std::nullopt;
  return refusal;
}

std::optional<Bytes> Hub::State::admit(double now, const Key& key, const Request& request) {
  const auto milliseconds = static_cast<std::uint32_t>(static_cast<std::uint64_t>(now * 1000));
  const double age = (milliseconds - request.cookie.milliseconds) / 1000.0;
  const Cookie expected = cookie_for(key, request.cookie.milliseconds);
  // A request has room for a cookie even when it holds none, so it is never the smaller.
  if (age > cookie_lifetime || crypto_verify_16(expected.hash.data(), request.cookie.hash.data()) != 0)
    return write(key.second, Challenge{cookie_for(key, milliseconds)});

  if (!has_room_for(key.first)) return write(key.second, Close{Reason::full});
  try {
    std::shared_ptr<const Scene> scene = find_(request.name);
    if (!scene) return write(key.second, Close{Reason::not_found});
    const Sender::Start start{key.second, request.wish, now, std::clamp(age, least_guess, largest_guess)};
    clients_.emplace(key, Client{{std::move(scene), options_.scheduler, options_.patience, start}});
  } catch (const std::exception& error) {
    return write(key.second, Close{Reason::failed, error.what()});
  }
  reschedule(now, key);
  return std::nullopt;
}

Cookie Hub::State::cookie_for(const Key& key, std::uint32_t milliseconds) const {
  const auto& [address, session] = key;
  std::array<std::uint64_t, 6> words{session, milliseconds, address.port, address.scope};
  std::memcpy(&words[4], address.host.data(), address.host.size());
  Cookie cookie{milliseconds};
  crypto_generichash(cookie.hash.data(), cookie.hash.size(), reinterpret_cast<const std::uint8_t*>(&words),
                     sizeof words, secret_.data(), secret_.size());
  return cookie;
}

bool Hub::State::has_room_for(const Address& address) const {
  std::size_t count = 0;
  for (auto client = clients_.lower_bound({{address.host}, 0});
       client != clients_.end() && client->first.first.host == address.host; ++client) {
    ++count;
  }
  return count < options_.most_clients_of_host && clients_.size() < options_.most_clients;
}

std::optional<Hub::Outgoing> Hub::State::send(double now) {
  while (wake_time() <= now) {
    const Key key = agenda_.begin()->second;
    std::optional<Bytes> bytes = clients_.at(key).sender.send(now);
    // A client that has had its turn goes behind those that are due now.
    reschedule(std::nextafter(now, never), key);
    if (bytes) return Outgoing{key.first, std::move(*bytes)};
  }
  return std::nullopt;
}

void Hub::State::reschedule(double now, const Key& key) {
  Client& client = clients_.at(key);
  agenda_.erase({client.wake_time, key});
  if (client.sender.has_ended()) {
    clients_.erase(key);
    return;
  }
  client.wake_time = std::max(client.sender.wake_time(), now);
  agenda_.emplace(client.wake_time, key);
}

std::vector<Hub::Outgoing> Hub::State::close_all() {
  std::vector<Outgoing> farewells;
  farewells.reserve(clients_.size());
  for (const auto& [key, client] : clients_)
    farewells.push_back({key.first, write(key.second, Close{Reason::stopping})});
  clients_.clear();
  agenda_.clear();
  return farewells;
}

Hub::Hub(Finder find, const HubOptions& options)
    : state_(std::make_unique<State>(std::move(find), options)) {}
Hub::Hub(const Hub& other) : state_(std::make_unique<State>(*other.state_)) {}
Hub::Hub(Hub&& other) noexcept = default;
Hub& Hub::operator=(Hub other) noexcept {
  state_.swap(other.state_);
  return *this;
}
Hub::~Hub() = default;

std::optional<Bytes> Hub::receive(double now, const Address& from, std::span<const std::byte> bytes) {
  return state_->receive(now, from, bytes);
}
std::optional<Hub::Outgoing> Hub::send(double now) { return state_->send(now); }
double Hub::wake_time() const { return state_->wake_time(); }
std::vector<Hub::Outgoing> Hub::close_all() { return state_->close_all(); }
std::size_t Hub::client_count() const { return state_->client_count(); }

}  // namespace aspen::datagram
