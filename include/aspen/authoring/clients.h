#pragma once

// Clients that fetch a file or a stand over HTTP or UDP. Link aspen::authoring.
//
// Each works only inside its own calls, and calls back only on the caller's thread. Any reply from a server
// is safe, and what has arrived stays playable however a transfer ends.

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "aspen/authoring/files.h"
#include "aspen/forest.h"

namespace aspen::datagram {

/// A time that does not come.
inline constexpr double never = std::numeric_limits<double>::infinity();

/// One chunk of a scene.
struct Parcel {
  std::uint32_t member = 0;
  std::uint32_t number = 0;          ///< Its place in the asset's file, from 0.
  std::span<const std::byte> bytes;  ///< With its envelope, as Decoder::feed takes it.
};

/// Is handed each chunk as it arrives. The bytes last only for the call.
using ParcelHandler = std::function<void(const Parcel&)>;

/// From the system's source of secrets, so that no third party can guess it.
std::uint64_t random_session();

/// The client's side of a session. It has no socket and no clock: `now` is in seconds on any steady one.
class Receiver {
 public:
  /// `session` must be hard to guess. It gives up after `patience` seconds of the server's silence.
  /// Throws Error for a name that no request can hold.
  Receiver(std::string name, std::uint64_t session, double patience = 10);
  Receiver(const Receiver& other);
  Receiver(Receiver&& other) noexcept;
  Receiver& operator=(Receiver other) noexcept;
  ~Receiver();

  /// Both ignore numbers that are not finite.
  void set_playhead(const Playhead& playhead);
  void set_viewpoint(const Viewpoint& viewpoint);
  /// Says that the caller has thrown an asset away. It is sent again from its start when it is next wanted.
  void drop(std::uint32_t member);

  /// Hands each chunk over once, until its asset is dropped. Safe on any input.
  void receive(double now, std::span<const std::byte> bytes, const ParcelHandler& take);

  /// The datagram that is due, if there is one. Ask again after any other call, and at `wake_time`.
  std::optional<Bytes> send(double now);
  [[nodiscard]] double wake_time() const;
  /// Lets the server forget this client at once.
  [[nodiscard]] Bytes goodbye() const;

  /// The server has accepted the request.
  [[nodiscard]] bool is_open() const;
  /// Everything that is wanted from the latest viewpoint is here.
  [[nodiscard]] bool is_caught_up() const;
  /// Why the session is over, in words for a user. Empty while it lasts.
  [[nodiscard]] const std::string& failure() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace aspen::datagram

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
  /// The name of `next_range` in release 1.0.
  [[nodiscard]] std::optional<RankedRange> wish(std::optional<Playhead> playhead) const {
    return next_range(playhead);
  }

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

struct DownloadOptions {
  std::uint64_t most_bytes = every_byte;
  /// Fetch this frame first, and stop once it is final.
  std::optional<std::uint32_t> frame;
  /// Is told the share of the file that has arrived, from 0 to 1.
  std::function<void(double)> on_progress;
};

/// Reads a file from an http:// or https:// address, as `read_aspen` does from a path, and starts again if it
/// changes meanwhile. If the server dies, what has arrived is returned with a note. `copy`, if given, gets
/// the file's bytes up to the first that is missing. Throws Error.
std::unique_ptr<Decoder> download(const std::string& url, const DownloadOptions& options, Notes& notes,
                                  Bytes* copy = nullptr);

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
  explicit UdpClient(std::string_view url, double patience = 10);
  explicit UdpClient(const UdpUrl& url, double patience = 10);
  ~UdpClient();

  /// Until this is called, all of a clip is wanted alike.
  void set_playhead(const Playhead& playhead);
  void set_viewpoint(const Viewpoint& viewpoint);
  /// Says that the caller has thrown an asset away. It is sent again from its start when it is next wanted.
  void drop(std::uint32_t member);

  /// Hands over the chunks that have arrived, each once. If there are none, it waits up to `seconds` for some
  /// news. Returns false once the session has failed.
  bool poll(double seconds, const datagram::ParcelHandler& take);
  /// The same for a single file. A chunk that the decoder refuses fails the session.
  bool poll(double seconds, Decoder& decoder);

  /// Everything that is wanted from the latest viewpoint is here.
  [[nodiscard]] bool is_caught_up() const;
  /// Why the session failed, in words for a user. What was handed over still plays.
  [[nodiscard]] const std::string& failure() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace aspen

namespace aspen::forest {

/// A stand client that is fed over HTTP, over UDP or from a folder.
class RemoteStand {
 public:
  /// `address` is that of a stand's folder or manifest: http://, https://, udp:// or a path. Waits for the
  /// manifest. Throws Error.
  static std::unique_ptr<RemoteStand> open(const std::string& address,
                                           std::size_t budget = StandClient::default_budget);
  virtual ~RemoteStand() = default;

  /// Fetches for this viewpoint, which is relative to the stand's origin, and waits up to `seconds` for news.
  /// Call it for each frame. Returns false once all that the view needs is here. Throws Error when something
  /// cannot be had; what has arrived stays.
  bool poll(const Viewpoint& viewpoint, double seconds);

  [[nodiscard]] const StandClient& client() const { return visit_; }
  /// The name of `client` in release 1.0.
  [[nodiscard]] const StandClient& visit() const { return visit_; }
  /// Of chunks, without the protocol's own.
  [[nodiscard]] std::uint64_t received() const { return received_; }

 protected:
  RemoteStand(std::string address, std::size_t budget) : address_(std::move(address)), visit_(budget) {}

  /// Returns false if nothing is awaited. There is no viewpoint until the manifest has arrived.
  virtual bool exchange(const std::optional<Viewpoint>& viewpoint, double seconds) = 0;
  void check(const std::optional<Failure>& failure) const;

  std::string address_;  ///< Of the folder, with its last slash.
  StandClient visit_;
  std::uint64_t received_ = 0;
};

/// The plants in view within some distance.
struct Census {
  std::size_t plants = 0;
  std::size_t standing = 0;       ///< Those of them whose model has come far enough to sway.
  std::size_t missing_tiles = 0;  ///< Which may hold more.
};

/// `viewpoint` is that of the client's last look, and `distance` is at most 60 m.
Census census(const StandClient& client, const Viewpoint& viewpoint, double distance);

}  // namespace aspen::forest
