#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <string>

#include "aspen/fetch.h"

namespace aspen::bench {

/// A client fetching from a web server over a link with no loss, in simulated time. Replies queue behind
/// each other.
class WebVisit {
 public:
  static constexpr double tick = 0.02, round_trip = 0.1;

  explicit WebVisit(Bytes served) : file(std::move(served)) {}

  /// Lets one tick pass.
  void step(std::optional<Playhead> playhead);
  FileFetch::Status finish(std::optional<Playhead> playhead = {});

  Bytes file;
  std::string etag = "\"1\"";
  bool takes_ranges = true;
  double bytes_per_second = 8000;
  /// Is asked at each tick of a reply.
  std::function<bool()> breaks_off = [] { return false; };

  Decoder decoder;
  FileFetch fetch{decoder};
  double now = 0;
  std::size_t requests = 0, bytes_sent = 0;

 private:
  struct Reply {
    FileFetch::Request request;
    double due = 0;
    /// Is taken when the head is sent, as a server holds its file open.
    std::optional<Bytes> body;
    std::size_t sent = 0;
  };

  /// Returns the failure, or an empty one, once the reply is over.
  std::optional<std::string> send(Reply& reply, std::size_t& allowance);

  LinkMeter meter_;
  std::deque<Reply> replies_;
};

}  // namespace aspen::bench
