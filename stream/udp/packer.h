#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <set>
#include <vector>

#include "aspen/authoring/scene.h"
#include "stream/udp/delivery.h"

namespace aspen::datagram {

/// Chooses the chunks of each datagram for one client, from all the assets of a scene.
class Packer {
 public:
  Packer(std::shared_ptr<const Scene> scene, Scheduler scheduler);

  /// This and `pack` pass on what the scene throws.
  void look_from(const std::optional<Viewpoint>& viewpoint);
  void play_from(const std::optional<Playhead>& playhead);

  /// Lost chunks first, then new ones. The parcels last until the next call of any kind.
  std::vector<Parcel> pack(std::uint32_t datagram, const Network& network);

  void learn(const Congestion::Fates& fates);

  /// The client has none of this asset now. It is wanted again after the next `look_from`.
  void drop(std::uint32_t member);

  /// `pack` has something to do.
  [[nodiscard]] bool has_more() const;
  /// All that is wanted has arrived.
  [[nodiscard]] bool is_idle() const { return unsettled_ == 0 && !has_more(); }

 private:
  /// An asset that is under way.
  struct Slot {
    Delivery delivery;
    double weight = 0;
    Claim best;  ///< Of its offers, when it took its turn.
  };
  struct Turn {
    Claim claim;
    std::uint32_t member = 0;

    bool operator<(const Turn& other) const {
      return claim.beats(other.claim) || (!other.claim.beats(claim) && member < other.member);
    }
  };

  void open_members();
  /// Forgets assets that weigh less, until there is room for one more.
  bool make_room(double weight);
  void close(std::uint32_t member);
  void requeue(std::uint32_t member, Slot& slot);
  void settle(std::uint32_t member);
  [[nodiscard]] Parcel parcel_of(ChunkId id) const;
  std::vector<Offer> offers_of(Slot& slot) const;
  std::optional<ChunkId> choose(std::size_t room, std::uint32_t datagram, const Network& network);

  std::shared_ptr<const Scene> scene_;
  Scheduler scheduler_;
  std::optional<Viewpoint> viewpoint_;
  std::optional<Playhead> playhead_;

  std::vector<bool> is_done_;
  /// Wanted but not open, the heaviest last.
  std::vector<Interest> waiting_;
  bool more_are_waiting_ = false;
  bool is_crowded_ = false;  ///< There was no room for the heaviest, and nothing has changed since.
  std::map<std::uint32_t, Slot> slots_;
  /// The slots that have offers.
  std::set<Turn> turns_;
  std::deque<ChunkId> lost_;
  std::size_t slot_bytes_ = 0, unsettled_ = 0;
};

}  // namespace aspen::datagram
