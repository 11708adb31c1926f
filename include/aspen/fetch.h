#pragma once

// Chooses which bytes to fetch, for a program that has its own HTTP client. Link aspen::runtime.
// aspen/authoring/clients.h has clients that open sockets themselves.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "aspen/decoder.h"

namespace aspen {

struct ByteRange {
  std::uint64_t first = 0, count = 0;

  bool operator==(const ByteRange&) const = default;
};

/// Bytes of a file that are worth asking for.
struct RankedRange {
  ByteRange range;
  /// On a chunk's scale, for choosing between files.
  double importance = 0;
};

/// Where in its clip a client is.
struct Playhead {
  double seconds = 0;
  /// It is paused, or waits for final frames, so nothing later matters until this time is whole.
  bool waits = false;

  bool operator==(const Playhead&) const = default;
};

/// Where a viewer stands and looks, in the scene's own axes and in metres.
struct Viewpoint {
  Vec3 eye;
  Vec3 direction{0, 1, 0};
  Vec3 up{0, 0, 1};
  double field_of_view = 0.8;  ///< From the bottom of the picture to its top, in radians.
  double aspect = 16.0 / 9;    ///< The picture's width over its height.
  double pixels = 1080;        ///< The picture's height.

  constexpr bool operator==(const Viewpoint&) const = default;
};

/// A folder that holds a file of this name is a stand of plants, and the file is its manifest.
inline constexpr std::string_view manifest_name = "aspen.stand";

/// What the head of an HTTP reply says. A header that is absent, or that a browser hides, is empty.
struct ReplyHead {
  unsigned status = 0;
  std::string_view etag, last_modified, content_range;
  std::string_view content_encoding, retry_after;
  /// Against which a Retry-After that is a date counts. The client's own clock will do, in HTTP's form.
  std::string_view date;
};

struct FetchOptions {
  /// Nothing past this place in the file is read.
  std::uint64_t most_bytes = UINT64_MAX;
  /// A request that fails is tried again after so many seconds, doubled each time that it brings nothing.
  double first_pause = 0.25;
  unsigned most_retries = 5;
  /// Without this, a clip after the first is fetched only once `FileFetch::want` names it.
  bool all_clips = true;
  /// A server's Retry-After is honoured up to so many seconds. One that asks for more ends the fetch.
  double longest_wait = 60;
};

/// One file on any web server, arriving in a decoder: which requests to make, and what their replies mean.
/// It has no socket and no clock, so libcurl and a browser's fetch drive it alike. `now` is in seconds from
/// any start. However it ends, what has arrived stays playable. Any reply is safe to pass in.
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
  FileFetch(const FileFetch& other);
  FileFetch(FileFetch&& other) noexcept;
  ~FileFetch();

  /// What is worth most now, of all that has not been asked for: about half a second's worth of bytes. With
  /// no playhead that is the file's own order. `bytes_per_second` is zero while it is unknown. It gives
  /// nothing during the pause before a retry, or while enough requests are under way.
  [[nodiscard]] std::optional<RankedRange> next_range(std::optional<Playhead> playhead,
                                                      double bytes_per_second, double now) const;
  /// `range` starts where one from `next_range` does. The caller makes the request, and must `end` it.
  Request begin(ByteRange range);

  /// Fetches that clip of the decoder's next. A fetch that had `finished` is then `loading` again. A playhead
  /// always speaks of the first clip.
  void want(std::uint32_t clip);

  /// These two return false when the caller should hang up.
  bool head(std::uint32_t id, const ReplyHead& head);
  bool body(std::uint32_t id, std::span<const std::byte> bytes);
  /// `failure` is empty if the reply came whole, or was hung up on.
  void end(std::uint32_t id, std::string failure, double now);

  /// The place in the file of a request's next byte.
  [[nodiscard]] std::uint64_t offset(std::uint32_t id);

  [[nodiscard]] Status status() const;
  /// Every byte has come, undamaged, except for clips that are not wanted.
  [[nodiscard]] bool has_all_wanted() const;
  /// Why it has failed or changed, in words for a user.
  [[nodiscard]] const std::string& problem() const;
  /// The decoder's first complaint. The fetch goes on, and what does not depend on the damage plays.
  [[nodiscard]] const std::string& damage() const;
  [[nodiscard]] std::uint64_t received() const;

  /// The name of `next_range` in release 1.0.
  [[nodiscard]] std::optional<RankedRange> wish(std::optional<Playhead> playhead, double bytes_per_second,
                                                double now) const {
    return next_range(playhead, bytes_per_second, now);
  }

 private:
  class State;
  std::unique_ptr<State> state_;
};

/// Measures the rate at which replies arrive, over the last second or so in which any was awaited.
/// Times are in seconds, from any start.
class LinkMeter {
 public:
  void begin_request(double now);
  void receive(std::size_t bytes, double now);
  void end_request(double now);

  /// Zero until something has arrived.
  [[nodiscard]] double bytes_per_second() const { return seconds_ > 0 ? bytes_ / seconds_ : 0; }

 private:
  void pass_time(double now);

  double bytes_ = 0, seconds_ = 0, last_ = 0;
  unsigned open_requests_ = 0;
};

}  // namespace aspen
