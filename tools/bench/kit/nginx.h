#pragma once

#include <sys/types.h>

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace aspen::bench {

/// A program that runs for as long as this exists.
class Child {
 public:
  explicit Child(const std::vector<std::string>& words);
  ~Child();
  Child(const Child&) = delete;

  [[nodiscard]] pid_t id() const { return id_; }

 private:
  pid_t id_ = 0;
};

/// A port on loopback that was free a moment ago.
std::uint16_t free_port();
/// Throws Error if nothing listens there within some seconds.
void await_port(std::uint16_t port);

/// The system's nginx on loopback, as one process. It gives out `folder` at /, at /slow/ at 32 kB a second,
/// and at /whole/ with Range ignored. Its own files go in `scratch`.
class Nginx {
 public:
  Nginx(const std::filesystem::path& folder, const std::filesystem::path& scratch, bool logs = true,
        std::uint16_t port = free_port());

  [[nodiscard]] std::uint16_t port() const { return port_; }
  [[nodiscard]] std::string url(const std::string& path) const;
  [[nodiscard]] pid_t id() const { return child_.id(); }

  struct Logged {
    unsigned status = 0;
    std::uint64_t body_bytes = 0, all_bytes = 0;  ///< The second counts the headers, both ways.
  };
  /// The requests that have ended since the last call.
  std::vector<Logged> take_log();

 private:
  std::filesystem::path log_;
  std::uint16_t port_;
  Child child_;
};

}  // namespace aspen::bench
