#pragma once

#include <cstdint>
#include <string>
#include <thread>

#include "stream/udp/file_cache.h"
#include "stream/udp/hub.h"
#include "stream/udp/socket.h"

namespace aspen {

struct UdpServerOptions {
  std::string host = "127.0.0.1";
  std::uint16_t port = 8080;  ///< 0 takes any that is free.
  SceneFinder find = find_file;
  datagram::HubOptions hub;
};

/// Serves a Site's files over datagrams, on a thread of its own, for as long as it exists.
class UdpServer {
 public:
  /// Throws Error when it cannot listen, as when the port is in use.
  UdpServer(Site site, const UdpServerOptions& options);
  /// Tells the clients that it has stopped.
  ~UdpServer();

  [[nodiscard]] std::uint16_t port() const { return port_; }

 private:
  void run();

  FileCache cache_;
  datagram::Hub hub_;
  datagram::Socket socket_;
  std::uint16_t port_;
  std::thread thread_;
};

}  // namespace aspen
