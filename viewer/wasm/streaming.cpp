// Fetches a file into the decoder. src/decoder/stream.ts wraps it.

#include <string>

#include "viewer/wasm/memory_view.h"
#include "viewer/wasm/the_decoder.h"
#include "viewer/wasm/the_stream.h"

namespace aspen::viewer {
namespace {

LinkMeter meter;

}  // namespace

FileFetch& the_fetch() {
  static FileFetch fetch(the_decoder(), {.all_clips = false});
  return fetch;
}

/// The id, first byte and size of a request to make now, or nothing. A size of zero is the whole file. A
/// playhead below zero stands for none.
ASPEN_EXPORT(nextRequest) const MemoryView* aspen_next_range(double now, double playhead, bool waits) {
  const auto next = the_fetch().next_range(
      playhead < 0 ? std::nullopt : std::optional(Playhead{playhead, waits}), meter.bytes_per_second(), now);
  if (!next) return view_of_numbers();
  const FileFetch::Request request = the_fetch().begin(next->range);
  const ByteRange range = request.range.value_or(ByteRange{});
  meter.begin_request(now);
  return view_of_numbers(request.id, range.first, range.count);
}

ASPEN_EXPORT(replyHead) bool aspen_take_head(std::uint32_t id, unsigned status) {
  return the_fetch().head(id, reply_head(status));
}

ASPEN_EXPORT(replyBody) bool aspen_take_body(std::uint32_t id, double now) {
  meter.receive(inbox().size(), now);
  return the_fetch().body(id, inbox());
}

ASPEN_EXPORT(replyEnd) void aspen_take_end(std::uint32_t id, double now) {
  meter.end_request(now);
  the_fetch().end(id, std::string(inbox_text()), now);
}

ASPEN_EXPORT(arrival) const MemoryView* aspen_arrival() {
  return view_of_numbers(the_fetch().status(), the_fetch().received(), the_fetch().has_all_wanted());
}

ASPEN_EXPORT(problem) const MemoryView* aspen_problem() {
  return view_of(the_fetch().problem().empty() ? the_fetch().damage() : the_fetch().problem());
}

}  // namespace aspen::viewer
