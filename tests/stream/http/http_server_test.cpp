#include "stream/http/http_server.h"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <gmock/gmock.h>
#include <sys/socket.h>

#include <csignal>
#include <deque>
#include <future>
#include <thread>

#include "aspen/authoring/error.h"
#include "tests/stream/http/served_folder.h"

namespace aspen {
namespace {

using testing::EndsWith;
using testing::HasSubstr;
using testing::StartsWith;

/// Plain sockets, so that the server is not checked by the library that it is built on.
class Client {
 public:
  explicit Client(std::uint16_t port) : socket_(socket(AF_INET, SOCK_STREAM, 0)) {
    const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
    EXPECT_EQ(connect(socket_, reinterpret_cast<const sockaddr*>(&address), sizeof address), 0);
  }
  ~Client() { close(socket_); }
  Client(const Client&) = delete;

  Client& send(std::string_view text) {
    EXPECT_EQ(::send(socket_, text.data(), text.size(), MSG_NOSIGNAL), std::ssize(text));
    return *this;
  }

  /// Everything until the server hangs up.
  [[nodiscard]] std::string receive() const {
    std::string all;
    char block[4096];
    for (ssize_t size; (size = recv(socket_, block, sizeof block, 0)) > 0;) all.append(block, size);
    return all;
  }

 private:
  int socket_;
};

std::string last_request(std::string_view method, std::string_view headers = "") {
  return fmt::format("{} /tree.aspen HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n{}\r\n", method,
                     headers);
}

std::string body_of(const std::string& reply) { return reply.substr(reply.find("\r\n\r\n") + 4); }

class HttpServerTest : public ServedFolder {
 protected:
  void SetUp() override { start({.port = 0}); }
  void TearDown() override { server->stop(); }

  void start(const ServerOptions& options) {
    if (server) server->stop();
    thread = {};
    server.emplace(site_of(folder), options);
    port = server->port();
    thread = std::async(std::launch::async, [this] { server->run(); });
  }

  [[nodiscard]] std::string ask(std::string_view request) const {
    return Client(port).send(request).receive();
  }

  std::optional<HttpServer> server;
  std::future<void> thread;
  std::uint16_t port = 0;
};

TEST_F(HttpServerTest, ListensOnLoopbackByDefault) {
  EXPECT_EQ(server->url(), fmt::format("http://127.0.0.1:{}/", port));
}

TEST_F(HttpServerTest, SendsARange) {
  const std::string reply = ask(last_request("GET", "range: bytes=1000-50999\r\n"));
  EXPECT_THAT(reply, StartsWith("HTTP/1.1 206 "));
  EXPECT_THAT(reply, HasSubstr("Content-Length: 50000\r\n"));
  EXPECT_TRUE(body_of(reply) == tree.substr(1000, 50'000));
}

TEST_F(HttpServerTest, AnswersHeadWithTheHeadersOfGet) {
  const auto undated = [](std::string reply) { return reply.erase(reply.find("Date: "), 35); };
  EXPECT_TRUE(undated(ask(last_request("HEAD", "Range: bytes=0-9\r\n"))) + tree ==
              undated(ask(last_request("GET"))));
}

TEST_F(HttpServerTest, DatesItsRepliesAndTakesAbsoluteTargetsAndConditions) {
  const std::string reply = ask("GET http://localhost:80/tree.aspen?a HTTP/1.0\r\n\r\n");
  EXPECT_TRUE(body_of(reply) == tree);
  EXPECT_THAT(reply.substr(0, 80), testing::ContainsRegex("\r\nDate: ..., .. ... 2... ..:..:.. GMT\r\n"));
  EXPECT_THAT(ask(last_request("GET", "If-Match: \"other\"\r\n")), StartsWith("HTTP/1.1 412 "));
  write(folder / "diary.txt", "private");
  EXPECT_THAT(ask("GET /diary.txt HTTP/1.0\r\nHost: trees.example\r\n\r\n"), StartsWith("HTTP/1.1 403 "));
  EXPECT_THAT(ask("GET /diary.txt HTTP/1.0\r\nHost: localhost\r\n\r\n"), EndsWith("private"));
}

TEST_F(HttpServerTest, SendsNoBodyForAFileThatTheClientHas) {
  const std::string reply = ask(last_request("GET", "If-None-Match: *\r\n"));
  EXPECT_THAT(reply, StartsWith("HTTP/1.1 304 "));
  EXPECT_EQ(body_of(reply), "");
}

TEST_F(HttpServerTest, AnswersSeveralRequestsOnOneConnection) {
  const std::string replies = ask("GET / HTTP/1.1\r\nHost: localhost\r\n\r\n" + last_request("GET"));
  EXPECT_THAT(replies, HasSubstr("\r\n\r\n<p>viewerHTTP/1.1 200 "));
  EXPECT_TRUE(replies.ends_with(tree));
}

TEST_F(HttpServerTest, RefusesWhatItCannotServeAndGoesOn) {
  EXPECT_THAT(ask("\x16\x03\x01 hello\r\n\r\n"), StartsWith("HTTP/1.1 400 "));
  EXPECT_THAT(ask(last_request("GET", "Cookie: " + std::string(20'000, 'x') + "\r\n")),
              StartsWith("HTTP/1.1 431 "));
  EXPECT_THAT(ask("POST / HTTP/1.1\r\nContent-Length: 2\r\n\r\nhi"), StartsWith("HTTP/1.1 405 "));
  EXPECT_THAT(ask("GET / HTTP/1.0\r\n\r\n"), EndsWith("<p>viewer"));
}

TEST_F(HttpServerTest, ServesManyClientsPastOnesThatStallOrLeave) {
  write(folder / "large", "");
  std::filesystem::resize_file(folder / "large", 100'000'000);
  std::deque<Client> clients;
  Client silent(port), not_reading(port);
  not_reading.send("GET /large HTTP/1.1\r\n\r\n");
  Client(port).send("GET /large HTTP/1.1\r\n\r\n");
  for (int i = 0; i < 50; ++i) clients.emplace_back(port).send(last_request("GET"));
  for (const Client& client : clients) EXPECT_TRUE(body_of(client.receive()) == tree);
}

TEST_F(HttpServerTest, DropsAClientThatStaysSilent) {
  start({.port = 0, .timeout = std::chrono::milliseconds(20)});
  EXPECT_EQ(Client(port).receive(), "");
}

TEST_F(HttpServerTest, SaysThatItsPortIsInUse) {
  EXPECT_THAT([&] { HttpServer(site_of(folder), {.port = port}); },
              testing::ThrowsMessage<Error>(StartsWith(fmt::format("port {} is in use", port))));
}

TEST_F(HttpServerTest, StopsOnASignalAndFreesItsPort) {
  for (const int signal : {SIGINT, SIGTERM}) {
    start({.port = port, .stops_on_signals = true});
    EXPECT_TRUE(body_of(ask(last_request("GET"))) == tree);
    std::raise(signal);
    thread.get();
  }
}

}  // namespace
}  // namespace aspen
