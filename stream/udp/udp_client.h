#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "animation/decoder.h"
#include "stream/udp/receiver.h"
#include "stream/udp/socket.h"

namespace aspen {

/// The parts of `udp://host:port/name`.
struct UdpUrl {
  std::string host;
  std::uint16_t port = 8080;
  std::string name;
};

bool is_udp_url(std::string_view text);
/// Throws Error.
UdpUrl parse_udp_url(std::string_view text);

/// Streams a file or a scene from `aspen serve --udp`. It works only inside `poll`, so call that for each
/// frame drawn: a server drops a client that is silent for long.
class UdpClient {
 public:
  /// It gives up after `patience` seconds of the server's silence. Throws Error for a bad address.
  explicit UdpClient(std::string_view url, double patience = 10) : UdpClient(parse_udp_url(url), patience) {}
  explicit UdpClient(const UdpUrl& url, double patience = 10);
  ~UdpClient();

  /// Until this is called, all of a clip is wanted alike.
  void set_playhead(const Playhead& playhead) { receiver_.set_playhead(playhead); }
  void set_viewpoint(const Viewpoint& viewpoint) { receiver_.set_viewpoint(viewpoint); }
  /// Says that the caller has thrown an asset away. It is sent again from its start when it is next wanted.
  void drop(std::uint32_t member) { receiver_.drop(member); }

  /// Hands over the chunks that have arrived, each once. If there are none, it waits up to `seconds` for some
  /// news. Returns false once the session has failed.
  bool poll(double seconds, const datagram::ParcelHandler& take);
  /// The same for a single file. A chunk that the decoder refuses fails the session.
  bool poll(double seconds, Decoder& decoder);

  /// Everything that is wanted from the latest viewpoint is here.
  [[nodiscard]] bool is_caught_up() const { return receiver_.is_caught_up(); }
  /// Why the session failed, in words for a user. What was handed over still plays.
  [[nodiscard]] const std::string& failure() const { return failure_; }

 private:
  /// Returns whether anything came.
  bool exchange(const datagram::ParcelHandler& take);

  datagram::Receiver receiver_;
  datagram::Socket socket_;
  std::string failure_;
};

}  // namespace aspen
