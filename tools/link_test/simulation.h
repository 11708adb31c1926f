#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <memory>

#include "aspen/authoring/clients.h"
#include "aspen/authoring/scene.h"
#include "tools/link_test/channel.h"

namespace aspen::links {

/// The real server and its real clients, on the two sides of one link, in simulated time.
class Simulation {
 public:
  Simulation(const std::shared_ptr<const Scene>& scene, const datagram::HubOptions& options, const Link& link,
             std::uint64_t seed);

  /// It asks for the scene as soon as time runs. The reference lasts as long as the simulation.
  datagram::Receiver& add_client(datagram::ParcelHandler take);

  void run_until(double time);
  [[nodiscard]] double now() const { return now_; }
  [[nodiscard]] const datagram::Hub& hub() const { return hub_; }

  /// Sees each datagram as the server sends it.
  std::function<void(const Channel::Packet&)> on_sent;

 private:
  struct Client {
    datagram::Receiver receiver;
    datagram::ParcelHandler take;
  };

  void act();
  void send_down(Channel::Packet packet);
  void send_up(std::size_t client);

  datagram::Hub hub_;
  Channel down_, up_;
  std::deque<Client> clients_;
  double now_ = 0;
};

}  // namespace aspen::links
