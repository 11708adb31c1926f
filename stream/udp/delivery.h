#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "stream/udp/asset.h"
#include "stream/udp/congestion.h"

namespace aspen::datagram {

/// How strongly a chunk asks to go next.
struct Claim {
  double slack = 0;  ///< The seconds until a waiting player needs it. The least goes first.
  double worth = 0;  ///< Decides between equal slacks.

  [[nodiscard]] bool beats(const Claim& other) const {
    return slack != other.slack ? slack < other.slack : worth > other.worth;
  }
};

/// A chunk that could go now.
struct Offer {
  std::uint32_t number = 0;
  Claim claim;
};

/// Where the chunks that one depends on are.
struct Exposure {
  unsigned datagrams = 0;        ///< Earlier ones that hold some and are not acknowledged.
  bool shares_datagram = false;  ///< Some are in the one that is being packed.
};

/// How much later a chunk is expected to be decoded if it goes in the next datagram rather than in this one:
/// the bracket in equation 3 of Mondet et al., in seconds. Earlier datagrams count as just sent.
double expected_delay(const Exposure& exposure, const Network& network);

/// How far one asset has got to one client.
class Delivery {
 public:
  explicit Delivery(std::shared_ptr<const Asset> asset);

  [[nodiscard]] const Asset& asset() const { return *asset_; }

  /// As Interest::bytes.
  void limit_to(std::uint32_t bytes) { limit_ = bytes; }

  /// The few chunks that a scheduler chooses among, for an asset of weight 1. None once all are sent.
  std::vector<Offer> offers(Scheduler scheduler, const std::optional<Playhead>& playhead);

  /// For a first time or again.
  void sent(std::uint32_t number, std::uint32_t datagram);
  void arrived(std::uint32_t number);
  /// It was sent, and is not known to have arrived.
  [[nodiscard]] bool awaits(std::uint32_t number) const;
  [[nodiscard]] Exposure exposure(std::uint32_t number, std::uint32_t datagram) const;

  /// Takes account of what has arrived or been sent again.
  void settle();
  /// The chunks that were sent, and that the client is not known to be able to use.
  [[nodiscard]] std::size_t unsettled() const { return unsettled_.size(); }
  [[nodiscard]] bool is_done() const { return unsent_ == 0 && unsettled_.empty(); }
  /// The memory that it takes, apart from unsettled chunks.
  [[nodiscard]] std::size_t bytes() const;

 private:
  /// Sets of datagrams have a bit for each number, modulo 64.
  struct Unsettled {
    std::uint64_t carrier = 0;  ///< Empty once it has arrived.
    std::uint64_t awaited = 0;  ///< The carriers of it and of all that it depends on.
  };
  /// Everything before these places in a lane's two orders is sent.
  struct Cursors {
    std::uint32_t by_rank = 0, by_due = 0;
  };

  /// The first `most` chunks of `order` that are wanted and not sent.
  std::vector<std::uint32_t> unsent(const std::vector<std::uint32_t>& order, std::uint32_t& cursor,
                                    std::size_t most) const;
  /// The chunk itself, or one that must go before it.
  [[nodiscard]] std::uint32_t first_needed(std::uint32_t number) const;
  [[nodiscard]] std::uint64_t awaited_by_needs(std::uint32_t number) const;
  std::vector<Offer> timely_offers(const Playhead& playhead);

  std::shared_ptr<const Asset> asset_;
  std::vector<bool> is_sent_;
  std::size_t unsent_;
  std::uint32_t limit_ = UINT32_MAX;
  std::map<std::uint32_t, Unsettled> unsettled_;
  std::uint32_t cursor_ = 0;  ///< In the scheduler's order of the whole asset.
  std::vector<Cursors> lane_cursors_;
};

}  // namespace aspen::datagram
