#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "stream/client/file_fetch.h"
#include "stream/http/http_client.h"

namespace aspen {

/// Drives a FileFetch with an HttpClient.
class HttpStream {
 public:
  /// The client and the decoder must outlive the stream. Streams may share a client.
  HttpStream(HttpClient& client, std::string url, Decoder& decoder, const FetchOptions& options = {});
  HttpStream(const HttpStream&) = delete;

  /// Sends the requests that are due, and takes what arrives within `wait`. Call it once a frame.
  FileFetch::Status update(std::optional<Playhead> playhead, std::chrono::milliseconds wait = {});

  /// For those who choose between several files, and poll the client themselves.
  [[nodiscard]] std::optional<RankedRange> next_range(std::optional<Playhead> playhead) const;
  void request(ByteRange range);

  [[nodiscard]] const FileFetch& fetch() const { return fetch_; }

  /// Is given the file's bytes with their offset as they come, some perhaps twice.
  std::function<void(std::uint64_t, std::span<const std::byte>)> on_bytes;

 private:
  class Reader;

  HttpClient& client_;
  std::string url_;
  FileFetch fetch_;
  std::vector<std::shared_ptr<ReplyReader>> readers_;
};

}  // namespace aspen
