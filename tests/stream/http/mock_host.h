#pragma once

#include <arpa/inet.h>
#include <fmt/format.h>
#include <sys/socket.h>
#include <unistd.h>

#include <atomic>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <thread>

#include "stream/http/byte_range.h"
#include "tests/file_contents.h"

namespace aspen {

/// A web server on loopback that misbehaves as it is told. It answers one request on each connection.
class MockHost {
 public:
  struct Asked {
    int number = 0;  ///< From 0.
    std::string path, query, range;
    std::string file;  ///< The content that a sound server would give.
  };
  /// Gives all that is sent, or nothing for a sound reply. An empty text drops the connection.
  using Mood = std::function<std::optional<std::string>(const Asked&)>;

  MockHost(std::filesystem::path folder, Mood mood) : folder_(std::move(folder)), mood_(std::move(mood)) {
    sockaddr_in address{AF_INET, 0, {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    auto* const plain = reinterpret_cast<sockaddr*>(&address);
    if (bind(socket_, plain, size) != 0 || listen(socket_, 64) != 0 ||
        getsockname(socket_, plain, &size) != 0)
      throw std::runtime_error("the mock cannot listen");
    url = fmt::format("http://127.0.0.1:{}/", ntohs(address.sin_port));
    thread_ = std::thread([this] {
      for (int client; (client = accept(socket_, nullptr, nullptr)) >= 0 && !stops_; close(client))
        answer(client);
    });
    address_ = address;
  }

  ~MockHost() {
    stops_ = true;
    const int waker = socket(AF_INET, SOCK_STREAM, 0);
    if (connect(waker, reinterpret_cast<const sockaddr*>(&address_), sizeof address_) != 0) std::abort();
    thread_.join();
    close(waker);
    close(socket_);
  }

  static std::string reply(int status, const std::string& headers, const std::string& body = "") {
    return fmt::format("HTTP/1.1 {} So\r\nConnection: close\r\nETag: \"1\"\r\n{}Content-Length: {}\r\n\r\n{}",
                       status, headers, body.size(), body);
  }

  /// The part of `content` that was asked for.
  static std::string ranged(const Asked& asked, const std::string& content, const std::string& headers = "") {
    const std::optional<ByteRange> range = parse_range(asked.range, content.size());
    if (!range) return reply(200, headers, content);
    if (range->count == 0) return reply(416, fmt::format("Content-Range: bytes */{}\r\n", content.size()));
    return reply(206,
                 fmt::format("{}Content-Range: bytes {}-{}/{}\r\n", headers, range->first,
                             range->first + range->count - 1, content.size()),
                 content.substr(range->first, range->count));
  }

  std::string url;
  std::atomic<int> requests = 0;

 private:
  void answer(int client) {
    std::string head;
    for (char letter = 0; !head.ends_with("\r\n\r\n") && recv(client, &letter, 1, 0) == 1;) head += letter;
    const auto between = [&](const std::string& opening, const char* closing) {
      const std::size_t at = head.find(opening), first = at + opening.size();
      return at == std::string::npos ? "" : head.substr(first, head.find_first_of(closing, first) - first);
    };
    Asked asked{requests++, between("GET /", " ?"), between("?", " "), between("\r\nRange: ", "\r")};
    const bool exists = is_regular_file(folder_ / asked.path);
    if (exists) asked.file = contents(folder_ / asked.path);
    const std::string text = mood_(asked).value_or(exists ? ranged(asked, asked.file) : reply(404, ""));
    send(client, text.data(), text.size(), MSG_NOSIGNAL);
  }

  std::filesystem::path folder_;
  Mood mood_;
  int socket_ = socket(AF_INET, SOCK_STREAM, 0);
  sockaddr_in address_{};
  std::atomic<bool> stops_ = false;
  std::thread thread_;
};

}  // namespace aspen
