#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <string>

#include "stream/http/site.h"

namespace aspen {

struct ServerOptions {
  std::string host = "127.0.0.1";
  std::uint16_t port = 8080;  ///< 0 takes any that is free.
  /// A client is dropped when it takes longer than this to send a request, or to take the next 16 kB.
  std::chrono::milliseconds timeout = std::chrono::seconds(30);
  /// SIGINT and SIGTERM act as `stop`, for as long as the server exists.
  bool stops_on_signals = false;
};

/// Serves a Site over HTTP/1.1, to any number of clients on one thread.
class HttpServer {
 public:
  /// Starts to listen. Throws Error when it cannot, as when the port is in use.
  HttpServer(Site site, const ServerOptions& options);
  ~HttpServer();

  [[nodiscard]] std::uint16_t port() const;
  /// The address to open in a browser on this machine.
  [[nodiscard]] std::string url() const;

  /// Answers requests until it is stopped.
  void run();
  /// May be called from any thread, and before `run`.
  void stop();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Raises this process's limit on open files as far as it may, since a client takes up to two.
void allow_many_clients();

}  // namespace aspen
