#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "aspen/authoring/scene.h"
#include "aspen/fetch.h"
#include "codec/entropy/bits.h"

// The datagrams, as docs/datagrams.md specifies them. Times here and in the rest of the folder are seconds on
// any steady clock.

namespace aspen::datagram {

inline constexpr std::uint8_t protocol_version = 1;
inline constexpr std::size_t largest_datagram = 1200;
inline constexpr std::size_t longest_name = 1024;
inline constexpr std::size_t most_drops_in_report = 128;
/// So many datagrams before the newest are acknowledged with it.
inline constexpr std::uint32_t acknowledged_history = 64;

/// What a client is showing. Without a playhead, all of a clip is wanted alike.
struct Wish {
  std::optional<Playhead> playhead;
  std::optional<Viewpoint> viewpoint;
};

/// Shows that a client receives at the address that it claims.
struct Cookie {
  std::uint32_t milliseconds = 0;  ///< On the server's clock.
  std::array<std::uint8_t, 16> hash{};
};

struct Acknowledgement {
  std::uint32_t newest = 0;   ///< Data is numbered from 1, so 0 acknowledges nothing.
  std::uint64_t history = 0;  ///< Bit `n` stands for `newest - 1 - n`.
  double delay = 0;           ///< Since the newest arrived.
};

// From a client.

struct Request {
  Cookie cookie;
  Wish wish;
  std::string name;
};

struct Report {
  std::uint32_t number = 0;  ///< From 1.
  Acknowledgement received;
  Wish wish;
  std::uint32_t earlier_drops = 0;   ///< How many came before these.
  std::vector<std::uint32_t> drops;  ///< Assets that the client no longer has.
};

struct Goodbye {};

// From a server.

struct Challenge {
  Cookie cookie;
};

struct Data {
  std::uint32_t number = 0;
  std::uint32_t drops_heard = 0;
  std::vector<Parcel> parcels;
};

/// All that the client wants, as of one report, has been acknowledged.
struct Rest {
  std::uint32_t report = 0;
  std::uint32_t drops_heard = 0;
};

enum class Reason : std::uint8_t {
  version,
  no_session,
  not_found,
  failed,
  full,
  stopping,
  silent,
  slow,
  nonsense
};

struct Close {
  Reason reason = Reason::failed;
  std::string text;
};

/// Anything of another version. Only its first bytes have a known meaning.
struct Foreign {
  std::uint8_t version = 0;
  bool is_from_server = false;
};

/// It opens as this version's datagrams do, but is none of them.
struct Malformed {
  bool is_from_server = false;
};

struct Datagram {
  std::uint64_t session = 0;  ///< The client's random choice.
  std::variant<Malformed, Foreign, Request, Report, Goodbye, Challenge, Data, Rest, Close> message;
};

/// Empty for what is no Aspen datagram at all. Parcels point into `bytes`. Safe on any input.
std::optional<Datagram> parse(std::span<const std::byte> bytes);

Bytes write(std::uint64_t session, const Request& request);
Bytes write(std::uint64_t session, const Report& report);
Bytes write(std::uint64_t session, const Goodbye& goodbye);
Bytes write(std::uint64_t session, const Challenge& challenge);
Bytes write(std::uint64_t session, const Data& data);
Bytes write(std::uint64_t session, const Rest& rest);
/// Cuts the text to fit.
Bytes write(std::uint64_t session, const Close& close);

/// What `Data` has room for, and what a parcel takes of that.
inline constexpr std::size_t room_for_parcels = largest_datagram - 19;
std::size_t size_of(const Parcel& parcel);

}  // namespace aspen::datagram
