#include "stream/http/http_server.h"

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>
#include <csignal>
#include <optional>
#include <utility>  // Boost 1.74's Asio needs this first.

#define BOOST_BEAST_USE_STD_STRING_VIEW
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/read.hpp>

#include "aspen/authoring/error.h"
#include "platform/sockets.h"
#include "stream/http/http_date.h"

namespace aspen {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using asio::ip::tcp;
using boost::system::error_code;

/// A client must take this much within the timeout.
constexpr std::size_t block_size = 16 * 1024;
/// After this much, other clients get their turn.
constexpr std::size_t turn_size = 256 * 1024;
constexpr unsigned not_modified = 304;

/// One client. It lives as long as a read or a write is under way.
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(tcp::socket socket, const Site& site, std::chrono::milliseconds timeout)
      : socket_(std::move(socket)), timer_(socket_.get_executor()), site_(site), timeout_(timeout) {
    error_code unused;
    socket_.set_option(tcp::no_delay(true), unused);
    socket_.native_non_blocking(true, unused);
    const asio::ip::address own = socket_.local_endpoint(unused).address();
    const bool is_mapped = own.is_v6() && own.to_v6().is_v4_mapped();
    is_on_loopback_ =
        own.is_unspecified() ||
        (is_mapped ? make_address_v4(asio::ip::v4_mapped, own.to_v6()).is_loopback() : own.is_loopback());
  }

  void start() {
    read_request();
    watch_deadline();
  }

 private:
  void read_request() {
    reply_ = {};
    restart_deadline();
    http::async_read_header(
        socket_, received_, parser_.emplace(),
        [self = shared_from_this()](error_code error, std::size_t) { self->answer(error); });
  }

  void restart_deadline() {
    deadline_ = std::chrono::steady_clock::now() + timeout_;
    sent_since_deadline_ = 0;
  }

  /// The timer is not moved with the deadline, which would cost a system call for each request.
  void watch_deadline() {
    timer_.expires_at(deadline_);
    timer_.async_wait([weak = weak_from_this()](error_code error) {
      const auto self = weak.lock();
      if (!self || error) return;
      if (self->deadline_ > std::chrono::steady_clock::now()) return self->watch_deadline();
      self->socket_.close(error);
    });
  }

  void answer(error_code error) {
    const auto& request = parser_->get();
    if (!error) {
      reply_ = site_.answer({request.method_string(), request.target(), request[http::field::range],
                             request[http::field::if_range], request[http::field::if_none_match],
                             request[http::field::accept_encoding], request[http::field::if_match],
                             request[http::field::host], request[http::field::access_control_request_headers],
                             is_on_loopback_});
    } else if (error != http::error::end_of_stream &&
               error.category() == make_error_code(http::error::bad_method).category()) {
      reply_.status = error == http::error::header_limit ? 431 : 400;
    } else {
      return;
    }
    // A request's body is never read, so nothing after one could be understood.
    keep_alive_ = !error && parser_->is_done() && parser_->keep_alive();

    const std::string_view reason = http::obsolete_reason(static_cast<http::status>(reply_.status));
    head_ = fmt::format("HTTP/1.1 {} {}\r\nDate: {}\r\nConnection: {}\r\n", reply_.status, reason,
                        http_date(std::time(nullptr)), keep_alive_ ? "keep-alive" : "close");
    for (const auto& [name, value] : reply_.headers)
      head_.append(name).append(": ").append(value).append("\r\n");
    if (reply_.status != not_modified) head_ += fmt::format("Content-Length: {}\r\n", reply_.body.count);
    head_ += "\r\n";
    if (reply_.status == not_modified || request.method() == http::verb::head) reply_.body.count = 0;
    restart_deadline();
    send();
  }

  /// As the system call does.
  ssize_t send_some() {
    const int socket = socket_.native_handle();
    auto& [first, count] = reply_.body;
    if (!head_.empty()) {
      const ssize_t sent = platform::send_text(socket, head_, count > 0);
      if (sent > 0) head_.erase(0, sent);
      return sent;
    }
    const std::size_t size = std::min<std::uint64_t>(count, turn_size);
    const ssize_t sent = reply_.content.file ? reply_.content.file->send(socket, first, size)
                                             : ::send(socket, reply_.content.text->data() + first, size, 0);
    if (sent > 0) reply_.body = {first + sent, count - sent};
    return sent;
  }

  void send() {
    for (std::size_t turn = 0; !head_.empty() || reply_.body.count > 0;) {
      const bool had_its_turn = turn >= turn_size;
      const ssize_t sent = had_its_turn ? -1 : send_some();
      if (had_its_turn || (sent < 0 && (errno == EAGAIN || errno == EINTR))) {
        return socket_.async_wait(tcp::socket::wait_write, [self = shared_from_this()](error_code error) {
          if (!error) self->send();
        });
      }
      // Hanging up is the only way left to say that the file has shrunk.
      if (sent <= 0) return;
      turn += sent;
      if ((sent_since_deadline_ += sent) >= block_size) restart_deadline();
    }
    if (keep_alive_) return read_request();
    error_code unused;
    socket_.shutdown(tcp::socket::shutdown_send, unused);
    head_.resize(block_size);
    drain();
  }

  /// Closing with bytes unread would reset the connection, and the client could lose the reply.
  void drain() {
    socket_.async_read_some(asio::buffer(head_), [self = shared_from_this()](error_code error, std::size_t) {
      if (!error) self->drain();
    });
  }

  tcp::socket socket_;
  asio::steady_timer timer_;
  std::chrono::steady_clock::time_point deadline_;
  std::size_t sent_since_deadline_ = 0;
  const Site& site_;
  std::chrono::milliseconds timeout_;
  boost::beast::flat_buffer received_;
  std::optional<http::request_parser<http::empty_body>> parser_;
  Reply reply_;
  std::string head_;  ///< What has yet to be sent of it.
  bool keep_alive_ = false, is_on_loopback_ = false;
};

tcp::endpoint resolve(asio::io_context& events, const ServerOptions& options) {
  error_code error;
  const asio::ip::address address = asio::ip::make_address(options.host, error);
  if (!error) return {address, options.port};
  const auto found = tcp::resolver(events).resolve(options.host, std::to_string(options.port), error);
  if (error) throw Error(fmt::format("cannot find the host '{}': {}", options.host, error.message()));
  return *found.begin();
}

}  // namespace

struct HttpServer::State {
  Site site;
  std::chrono::milliseconds timeout;
  asio::io_context events{1};
  tcp::acceptor acceptor{events};
  asio::steady_timer pause{events};
  asio::signal_set signals{events};

  void accept() {
    acceptor.async_accept([this](error_code error, tcp::socket socket) {
      if (!error) {
        std::make_shared<Connection>(std::move(socket), site, timeout)->start();
        return accept();
      }
      // Out of file descriptors, most likely. Trying again at once would spin.
      pause.expires_after(std::chrono::milliseconds(50));
      pause.async_wait([this](error_code) { accept(); });
    });
  }
};

HttpServer::HttpServer(Site site, const ServerOptions& options)
    : state_(new State{std::move(site), options.timeout}) {
  state_->site.allow_host(options.host);
  const tcp::endpoint endpoint = resolve(state_->events, options);
  tcp::acceptor& acceptor = state_->acceptor;
  error_code error;
  acceptor.open(endpoint.protocol(), error);
  if (!error) acceptor.set_option(tcp::acceptor::reuse_address(true), error);
  if (!error) acceptor.bind(endpoint, error);
  if (!error) acceptor.listen(tcp::acceptor::max_listen_connections, error);
  if (error == asio::error::address_in_use) {
    throw Error(
        fmt::format("port {} is in use on {}; choose another with --port, or --port 0 for any that is free",
                    options.port, options.host));
  }
  if (error)
    throw Error(fmt::format("cannot listen on {}, port {}: {}", options.host, options.port, error.message()));

  if (options.stops_on_signals) {
    state_->signals.add(SIGINT);
    state_->signals.add(SIGTERM);
    state_->signals.async_wait([this](error_code, int) { stop(); });
  }
  state_->accept();
}

HttpServer::~HttpServer() = default;

std::uint16_t HttpServer::port() const { return state_->acceptor.local_endpoint().port(); }

std::string HttpServer::url() const {
  const asio::ip::address address = state_->acceptor.local_endpoint().address();
  if (address.is_unspecified()) return fmt::format("http://localhost:{}/", port());
  const std::string host = address.to_string();
  return fmt::format("http://{}:{}/", address.is_v6() ? '[' + host + ']' : host, port());
}

void HttpServer::run() {
  platform::without_sigpipe([this] { state_->events.run(); });
}

void HttpServer::stop() { state_->events.stop(); }

void allow_many_clients() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

}  // namespace aspen
