#include "stream/http_server.h"

#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <csignal>
#include <optional>
#include <sstream>
#include <utility>  // Boost 1.74's Asio needs this first.

#define BOOST_BEAST_USE_STD_STRING_VIEW
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/write.hpp>

#include "codec/error.h"

namespace aspen {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using asio::ip::tcp;
using boost::system::error_code;

constexpr std::size_t block_size = 16 * 1024;
constexpr unsigned not_modified = 304;

/// One client. It lives as long as a read or a write is under way.
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(tcp::socket socket, const Site& site, std::chrono::milliseconds timeout)
      : socket_(std::move(socket)), deadline_(socket_.get_executor()), site_(site), timeout_(timeout) {
    error_code unused;
    socket_.set_option(tcp::no_delay(true), unused);
  }

  void read_request() {
    reply_ = {};
    restart_deadline();
    http::async_read_header(
        socket_, received_, parser_.emplace(),
        [self = shared_from_this()](error_code error, std::size_t) { self->answer(error); });
  }

 private:
  void restart_deadline() {
    deadline_.expires_after(timeout_);
    deadline_.async_wait([weak = weak_from_this()](error_code error) {
      if (const auto self = weak.lock(); self && !error) self->socket_.close(error);
    });
  }

  void answer(error_code error) {
    const auto& request = parser_->get();
    if (!error) {
      reply_ = site_.answer({request.method_string(), request.target(), request[http::field::range],
                             request[http::field::if_range], request[http::field::if_none_match],
                             request[http::field::accept_encoding]});
    } else if (error != http::error::end_of_stream &&
               error.category() == make_error_code(http::error::bad_method).category()) {
      reply_.status = error == http::error::header_limit ? 431 : 400;
    } else {
      return;
    }
    // A request's body is never read, so nothing after one could be understood.
    keep_alive_ = !error && parser_->is_done() && parser_->keep_alive();

    http::response<http::empty_body> head(static_cast<http::status>(reply_.status),
                                          error ? 11 : request.version());
    for (const auto& [name, value] : reply_.headers) head.set(name, value);
    head.keep_alive(keep_alive_);
    if (reply_.status != not_modified) head.content_length(reply_.body.count);
    if (reply_.status == not_modified || request.method() == http::verb::head) reply_.body.count = 0;
    std::ostringstream text;
    text << head.base();
    block_ = text.str();
    send_block();
  }

  /// Sends what `block_` holds, with the next part of the body behind it.
  void send_block() {
    const std::size_t held = block_.size(), wanted = std::min<std::uint64_t>(reply_.body.count, block_size);
    block_.resize(held + wanted);
    // Hanging up is the only way left to say that the file has shrunk.
    if (wanted > 0 && reply_.content.read(reply_.body.first, std::span(block_).subspan(held)) != wanted)
      return;
    reply_.body.first += wanted;
    reply_.body.count -= wanted;
    restart_deadline();
    asio::async_write(socket_, asio::buffer(block_),
                      [self = shared_from_this()](error_code error, std::size_t) { self->go_on(error); });
  }

  void go_on(error_code error) {
    if (error) return;
    block_.clear();
    if (reply_.body.count > 0) {
      send_block();
    } else if (keep_alive_) {
      read_request();
    } else {
      socket_.shutdown(tcp::socket::shutdown_send, error);
      block_.resize(block_size);
      drain();
    }
  }

  /// Closing with bytes unread would reset the connection, and the client could lose the reply.
  void drain() {
    socket_.async_read_some(asio::buffer(block_), [self = shared_from_this()](error_code error, std::size_t) {
      if (!error) self->drain();
    });
  }

  tcp::socket socket_;
  asio::steady_timer deadline_;
  const Site& site_;
  std::chrono::milliseconds timeout_;
  boost::beast::flat_buffer received_;
  std::optional<http::request_parser<http::empty_body>> parser_;
  Reply reply_;
  std::string block_;
  bool keep_alive_ = false;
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
        std::make_shared<Connection>(std::move(socket), site, timeout)->read_request();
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

void HttpServer::run() { state_->events.run(); }

void HttpServer::stop() { state_->events.stop(); }

void allow_many_clients() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

}  // namespace aspen
