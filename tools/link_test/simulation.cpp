#include "tools/link_test/simulation.h"

namespace aspen::links {

Simulation::Simulation(const std::shared_ptr<const Scene>& scene, const datagram::HubOptions& options,
                       const Link& link, std::uint64_t seed)
    : hub_([scene](const std::string& /*name*/) { return scene; }, options),
      down_(link, 2 * seed),
      up_(link, 2 * seed + 1) {}

datagram::Receiver& Simulation::add_client(datagram::ParcelHandler take) {
  clients_.push_back({{"scene.aspen", clients_.size()}, std::move(take)});
  return clients_.back().receiver;
}

void Simulation::run_until(double time) {
  while (true) {
    double next = std::min({hub_.wake_time(), down_.arrival_time(), up_.arrival_time()});
    for (const Client& client : clients_) next = std::min(next, client.receiver.wake_time());
    now_ = std::max(now_, std::min(next, time));
    if (next > time) return;
    act();
  }
}

void Simulation::act() {
  while (const auto packet = down_.receive(now_)) {
    Client& client = clients_[packet->client.port];
    client.receiver.receive(now_, packet->bytes, client.take);
    send_up(packet->client.port);
  }
  for (std::size_t client = 0; client < clients_.size(); ++client) send_up(client);
  while (const auto packet = up_.receive(now_)) {
    if (auto answer = hub_.receive(now_, packet->client, packet->bytes))
      send_down({packet->client, std::move(*answer)});
  }
  while (auto outgoing = hub_.send(now_)) send_down({outgoing->to, std::move(outgoing->bytes)});
}

void Simulation::send_down(Channel::Packet packet) {
  if (on_sent) on_sent(packet);
  down_.send(now_, std::move(packet));
}

void Simulation::send_up(std::size_t client) {
  if (auto bytes = clients_[client].receiver.send(now_))
    up_.send(now_, {{.port = static_cast<std::uint16_t>(client)}, std::move(*bytes)});
}

}  // namespace aspen::links
