#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "animation/decoder.h"
#include "forest/survey.h"

namespace aspen::forest {

/// Bytes to ask an HTTP server for.
struct Fetch {
  std::uint32_t member = 0;
  std::uint32_t first = 0;
  std::uint32_t end = 0;  ///< Zero for the manifest, whose size is not known.

  bool operator==(const Fetch&) const = default;
};

/// A client's side of a stand: what has arrived, what to ask for next, and what to forget. It does no input
/// or output, and is safe on any bytes.
class StandClient {
 public:
  static constexpr std::size_t default_budget = 128 << 20;

  /// Tiles and models take at most `budget` bytes, counting what a renderer makes of them.
  explicit StandClient(std::size_t budget = default_budget);
  ~StandClient();

  /// Finds what this view needs, and evicts what the budget has no room for. Call it after a move, and after
  /// bytes have arrived. `viewpoint` is relative to the stand's origin.
  void look(const Viewpoint& viewpoint);

  /// Over HTTP: the request that matters most, of those that are not under way.
  std::optional<Fetch> next_fetch();
  /// Takes the whole reply. An asset that is damaged is reported, and not asked for again.
  std::optional<Failure> deliver(const Fetch& fetch, std::span<const std::byte> bytes);
  /// The request failed, and may be made again.
  void cancel(const Fetch& fetch);

  /// Over UDP: takes one chunk that the server chose, unless there is no room for it.
  std::optional<Failure> offer(std::uint32_t member, std::span<const std::byte> chunk);
  /// The assets that were evicted or turned away and are now wanted. The server must send them again.
  std::vector<std::uint32_t> take_missed();

  /// These are null until they have arrived, and tiles and models are again once they are evicted.
  [[nodiscard]] const Manifest* manifest() const { return manifest_ ? &*manifest_ : nullptr; }
  [[nodiscard]] const Tile* tile(std::uint32_t index) const;
  /// It has its first stretch, or more.
  [[nodiscard]] const Decoder* model(std::uint32_t index) const;

  /// As of the last `look`.
  [[nodiscard]] const Survey& needs() const { return needs_; }
  /// What is set aside for the assets at hand or under way.
  [[nodiscard]] std::size_t memory() const { return memory_; }
  [[nodiscard]] std::uint64_t evictions() const { return evictions_; }

 private:
  struct Holding;
  /// An asset up to some byte, and the memory that it then takes.
  struct Reservation {
    std::uint32_t member = 0, end = 0;
    std::size_t cost = 0;
  };

  [[nodiscard]] std::vector<Reservation> reservations() const;
  void grant(const std::vector<Reservation>& reservations);
  void evict_down_to(std::size_t room, const std::map<std::uint32_t, std::size_t>& granted);
  std::optional<Failure> take(std::uint32_t member, std::span<const std::byte> bytes, bool ends_file);
  std::optional<Failure> take_model(const Model& model, Holding& holding,
                                    std::span<const std::byte> bytes) const;
  [[nodiscard]] const Holding* find(std::uint32_t member) const;
  Holding& hold(std::uint32_t member);

  std::size_t budget_, memory_ = 0;
  std::uint64_t looks_ = 0, evictions_ = 0;
  std::optional<Manifest> manifest_;
  std::map<std::uint32_t, std::unique_ptr<Holding>> holdings_;
  Survey needs_;
  std::vector<Reservation> granted_;
  std::vector<bool> missed_;  ///< By asset.
};

/// The memory for a model whose branches have so many control points: its file and its branches, and for a
/// renderer its loop, its bark and its foliage.
std::size_t cost_of(const Manifest& manifest, const Stretch& stretch);

/// A renderer draws a model's foliage as at most so many sprays for each control point.
inline constexpr std::size_t sprays_per_point = 2;

}  // namespace aspen::forest
