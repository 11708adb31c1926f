#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "aspen/decoder.h"
#include "aspen/fetch.h"
#include "codec/container/chunk_scanner.h"
#include "codec/container/file_index.h"

namespace aspen {

/// Chooses which bytes of one file to ask for next, and feeds a decoder with the replies.
/// Safe on any bytes.
class RangePlanner {
 public:
  using Wish = RankedRange;  ///< Its name in release 1.0.

  /// The decoder must outlive the planner, and be fed by nothing else.
  explicit RangePlanner(Decoder& decoder);

  /// What is worth most now, of all that has not been asked for: about half a second's worth of bytes.
  /// With no playhead that is the file's own order. `bytes_per_second` is zero while it is unknown.
  /// Before the header has come, the range may reach past the file's end.
  [[nodiscard]] std::optional<RankedRange> next(std::optional<Playhead> playhead,
                                                double bytes_per_second) const;

  /// A request for `range` has gone out. It starts where one from `next` does, and may be of any length.
  void begin_request(ByteRange range);
  /// That request is over. What it did not bring will be asked for again.
  void end_request(ByteRange range);

  /// Takes the bytes of the file from `offset` on, asked for or not. Damage is reported once, and skipped.
  Result<Progress> receive(std::uint64_t offset, std::span<const std::byte> bytes);

  /// The file ends here, as its server says. That is before its header's end if it was cut off.
  void set_size(std::uint64_t size) { size_ = std::min(size_, size); }
  /// What the server said of that was wrong, and `limit` is all that is known.
  void reset_size(std::uint64_t limit) { size_ = limit; }

  /// Fetches the clips after the first only once `want` names them.
  void wait_for_wants() { wants_all_ = false; }
  void want(std::uint32_t clip);
  void want_all() { wants_all_ = true; }

  /// Every byte that is wanted has arrived, sound or not.
  [[nodiscard]] bool finished() const;
  /// The file ends before its header says, or has none.
  [[nodiscard]] bool is_cut_off() const { return size_ < arrivals_.back().end; }
  /// The bytes that have arrived, each counted once.
  [[nodiscard]] std::uint64_t received() const { return received_; }

 private:
  /// A run and its arrival. Until the index has come, one run stands for the whole file.
  struct RunArrival {
    Scope scope;
    std::uint8_t importance = 0;
    std::uint64_t end = 0;
    ChunkScanner scanner{0};
  };

  [[nodiscard]] std::uint64_t missing(const RunArrival& arrival) const;
  [[nodiscard]] bool is_open(const RunArrival& arrival) const;
  [[nodiscard]] double worth(const RunArrival& arrival, std::optional<Playhead> playhead) const;
  [[nodiscard]] std::optional<std::size_t> best_start(std::optional<Playhead> playhead, double& best) const;
  void feed(RunArrival& arrival, std::span<const std::byte> bytes);
  void read_header_and_index();

  Decoder& decoder_;
  std::vector<RunArrival> arrivals_;
  std::vector<ByteRange> requests_;
  std::uint64_t size_ = UINT64_MAX, received_ = 0;
  bool has_index_ = false, wants_all_ = true;
  std::vector<std::uint32_t> wanted_;  ///< The latest is last.
  std::optional<Failure> failure_;
};

}  // namespace aspen
