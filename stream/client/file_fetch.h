#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "stream/client/range_planner.h"
#include "stream/reply_head.h"

namespace aspen {

struct FetchOptions {
  /// Nothing past this place in the file is read.
  std::uint64_t most_bytes = UINT64_MAX;
  /// A request that fails is tried again after so many seconds, doubled each time that it brings nothing.
  double first_pause = 0.25;
  unsigned most_retries = 5;
};

/// One file on any web server, arriving in a decoder: which requests to make, and what their replies mean.
/// It has no socket and no clock, so libcurl and a browser's fetch drive it alike. `now` is in seconds from
/// any start. However it ends, what has arrived stays playable.
class FileFetch {
 public:
  enum class Status : std::uint8_t {
    loading,
    finished,
    changed,  ///< The server now has another file there. None of it was taken: start again with a new
              ///< decoder.
    failed,
  };

  struct Request {
    std::uint32_t id = 0;
    std::optional<ByteRange> range;  ///< Without one, ask for the whole file.
  };

  /// The decoder must outlive this, and be fed by nothing else.
  explicit FileFetch(Decoder& decoder, const FetchOptions& options = {});

  /// As RangePlanner::next, but nothing during a pause, or while enough requests are under way.
  [[nodiscard]] std::optional<RankedRange> next_range(std::optional<Playhead> playhead,
                                                      double bytes_per_second, double now) const;
  /// `range` starts where a wish does. The caller makes the request, and must `end` it.
  Request begin(ByteRange range);

  /// These two return false when the caller should hang up.
  bool head(std::uint32_t id, const ReplyHead& head);
  bool body(std::uint32_t id, std::span<const std::byte> bytes);
  /// `failure` is empty if the reply came whole, or was hung up on.
  void end(std::uint32_t id, std::string failure, double now);

  /// The place in the file of a request's next byte.
  [[nodiscard]] std::uint64_t offset(std::uint32_t id);

  [[nodiscard]] Status status() const;
  /// Why it has failed or changed, in words for a user.
  [[nodiscard]] const std::string& problem() const { return problem_; }
  /// The decoder's first complaint. The fetch goes on, and what does not depend on the damage plays.
  [[nodiscard]] const std::string& damage() const { return damage_; }
  [[nodiscard]] std::uint64_t received() const { return planner_.received(); }

 private:
  struct Exchange {
    std::uint32_t id = 0;
    ByteRange range;
    std::uint64_t offset = 0;
    bool is_accepted = false, made_progress = false;
    unsigned refusal = 0;  ///< The reply's status, if it brought no part of the file.
  };

  Exchange* find(std::uint32_t id);
  void stop(Status status, std::string problem);
  void retry_later(std::string cause, double now);

  FetchOptions options_;
  RangePlanner planner_;
  std::vector<Exchange> exchanges_;
  std::uint32_t last_id_ = 0;

  /// Of the first reply that brought bytes. Empty if the server gives no way to tell versions apart.
  std::optional<std::string> version_;
  std::optional<std::uint64_t> size_;
  bool takes_ranges_ = true, was_answered_ = false;
  unsigned retries_ = 0;
  std::optional<double> resume_at_;
  Status status_ = Status::loading;
  std::string problem_, damage_;
};

}  // namespace aspen
