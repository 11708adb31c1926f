#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "stream/client/link_meter.h"
#include "stream/http/byte_range.h"
#include "stream/reply_head.h"

namespace aspen {

/// Is told how one request goes, from within HttpClient::poll.
class ReplyReader {
 public:
  virtual ~ReplyReader() = default;

  /// Each returns false to hang up. `end` is called all the same.
  virtual bool head(const ReplyHead& head) = 0;
  virtual bool body(std::span<const std::byte> bytes) = 0;
  /// `failure` is empty if the reply came whole, or was hung up on.
  virtual void end(const std::string& failure) = 0;
};

/// Runs GET requests side by side on the calling thread, over http or https, and keeps its connections.
class HttpClient {
 public:
  /// A request fails after `silence` without a byte.
  explicit HttpClient(std::chrono::seconds silence = std::chrono::seconds(15));
  ~HttpClient();

  /// The request is dropped, with no further call, once nothing else holds `reader`.
  void get(const std::string& url, std::optional<ByteRange> range, std::weak_ptr<ReplyReader> reader);

  /// Hands over what has arrived, after waiting up to `wait` for it.
  void poll(std::chrono::milliseconds wait);

  [[nodiscard]] const LinkMeter& meter() const;
  /// In seconds, from any start.
  static double now();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

bool is_http_address(std::string_view text);

}  // namespace aspen
