#pragma once

// Serves a scene of many files over datagrams, each by how much a client's view needs it.
// Link aspen::authoring. docs/datagrams.md specifies the protocol, and states its limits.

#include <array>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "aspen/authoring/clients.h"

namespace aspen {

class Site;

/// A file of chunks in memory, with all that a scheduler asks of them. Clients share it.
class Asset;

/// Leaves out a last chunk that is cut off. Throws Error if one is damaged, or the file is over 256 MiB.
std::shared_ptr<const Asset> make_asset(Bytes file);

/// Reads a folder's files as assets, and keeps one copy of each for as long as any client needs it. It gives
/// out no hidden file, and nothing from outside the folder.
class FileCache {
 public:
  /// `path` is a folder, or one file. The assets in use may take `capacity` bytes together. Throws Error.
  explicit FileCache(const std::filesystem::path& path, std::uint64_t capacity = 1 << 30);
  /// As release 1.0 made one.
  explicit FileCache(Site site, std::uint64_t capacity = 1 << 30);

  /// The file as it is now, which no later change to it can touch. Null if it is not given out.
  /// Throws Error if it is not made of sound chunks, or if there is no room for it.
  std::shared_ptr<const Asset> open(const std::string& name);
  /// Differs once the file has been changed or replaced. Empty if it is not given out.
  [[nodiscard]] std::string version(const std::string& name) const;

 private:
  std::shared_ptr<const Site> site_;
  std::uint64_t capacity_;
  /// By version, which also tells files apart.
  std::map<std::string, std::weak_ptr<const Asset>> assets_;
};

inline constexpr std::uint32_t most_members = 1 << 20;

/// How much a viewer wants one asset of a scene.
struct Interest {
  std::uint32_t member = 0;
  /// A chunk is worth `weight * 2^(importance / 4)` for each of its bytes. Only ratios of weights matter.
  /// A plant's importance counts squared shape tolerances, so its weight is the square of that tolerance's
  /// size on screen.
  double weight = 1;
  /// Only the chunks that start within so many bytes of its file are wanted.
  std::uint32_t bytes = UINT32_MAX;
};

/// What one session streams: files of chunks, which are its assets, weighed by the viewpoint.
/// Each asset has a member number, from 0. Clients may share a scene. A server calls it from one thread.
class Scene {
 public:
  virtual ~Scene() = default;

  /// At most `most_members`.
  [[nodiscard]] virtual std::uint32_t member_count() const = 0;

  /// The assets that are wanted now, each once and in any order. One that is left out, or weighs zero,
  /// waits. `viewpoint` is empty until the client reports one. Its numbers are finite, but otherwise the
  /// client's own. A server asks at most ten times a second for each client, and only after a change.
  [[nodiscard]] virtual std::vector<Interest> weigh(const std::optional<Viewpoint>& viewpoint) const = 0;

  /// Called when an asset is first needed, and again if the client drops it and it is wanted once more.
  /// Throws Error, which ends the session with that message, when it is gone or belongs to another version of
  /// the scene.
  [[nodiscard]] virtual std::shared_ptr<const Asset> open(std::uint32_t member) const = 0;
};

/// Turns the name that a client asks for into a scene, or into null if there is none. The file cache outlives
/// the scene. It may throw Error, whose message goes to the client.
using SceneFinder = std::function<std::shared_ptr<const Scene>(const std::string& name, FileCache& cache)>;

/// The finder for plain files: a scene whose only asset is the file of that name.
std::shared_ptr<const Scene> find_file(const std::string& name, FileCache& cache);

}  // namespace aspen

namespace aspen::datagram {

/// An IPv6 address, or an IPv4 one mapped into it, and a port.
struct Address {
  std::array<std::uint8_t, 16> host{};
  std::uint32_t scope = 0;
  std::uint16_t port = 0;

  auto operator<=>(const Address&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm.
};

/// The orders of Mondet et al. None sends a chunk before those that it depends on.
enum class Scheduler : std::uint8_t {
  naive,   ///< Section by section, asset by asset.
  fifo,    ///< By importance.
  greedy,  ///< By what a delay would cost, given the losses and the playhead.
};

/// When a server gives up on a client.
struct Patience {
  /// Nothing is heard for so many seconds.
  double silence = 10;
  /// With chunks under way, fewer than `slow_bytes` of them arrive in `slow_seconds`.
  double slow_seconds = 30;
  std::size_t slow_bytes = 4096;
  /// So many of its datagrams are malformed, or speak of what was never sent.
  unsigned nonsense = 16;
};

struct HubOptions {
  Scheduler scheduler = Scheduler::greedy;
  Patience patience;
  std::size_t most_clients = 1024;
  /// So that one machine cannot take every place.
  std::size_t most_clients_of_host = 256;
};

/// A server without its socket and clock. It checks addresses by cookie, and runs a session for each client.
/// Until an address is proven it keeps nothing, and never answers with more bytes than it was sent.
class Hub {
 public:
  /// Gives null for an unknown name, or throws Error.
  using Finder = std::function<std::shared_ptr<const Scene>(const std::string& name)>;

  struct Outgoing {
    Address to;
    Bytes bytes;
  };

  Hub(Finder find, const HubOptions& options);
  Hub(const Hub& other);
  Hub(Hub&& other) noexcept;
  Hub& operator=(Hub other) noexcept;
  ~Hub();

  /// Returns the answer, if one is due at once. Safe on any input.
  std::optional<Bytes> receive(double now, const Address& from, std::span<const std::byte> bytes);

  /// The next datagram that is due. Clients take turns. Ask again after `receive`, and at `wake_time`.
  std::optional<Outgoing> send(double now);
  [[nodiscard]] double wake_time() const;

  /// Ends every session, and returns what tells the clients so.
  std::vector<Outgoing> close_all();

  [[nodiscard]] std::size_t client_count() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace aspen::datagram

namespace aspen {

struct UdpServerOptions {
  std::string host = "127.0.0.1";
  std::uint16_t port = 8080;  ///< 0 takes any that is free.
  SceneFinder find = find_file;
  datagram::HubOptions hub;
};

/// Serves files and scenes over datagrams, on a thread of its own, for as long as it exists. That thread
/// calls the finder and the scenes.
class UdpServer {
 public:
  /// `path` is a folder, or one file. Throws Error when it cannot listen, as when the port is in use.
  UdpServer(const std::filesystem::path& path, const UdpServerOptions& options);
  /// As release 1.0 made one.
  UdpServer(Site site, const UdpServerOptions& options);
  /// Tells the clients that it has stopped.
  ~UdpServer();

  [[nodiscard]] std::uint16_t port() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace aspen

namespace aspen::forest {

/// For a UDP server: it finds a stand by the name of its manifest or of its folder, and otherwise a plain
/// file. A stand's viewpoints are relative to its origin. Until a client reports one, it gets only the
/// manifest.
SceneFinder stand_finder();

}  // namespace aspen::forest
