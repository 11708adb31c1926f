#include "tools/bench/kit/web_visit.h"

#include <fmt/format.h>

namespace aspen::bench {

std::optional<std::string> WebVisit::send(Reply& reply, std::size_t& allowance) {
  const auto [id, range] = reply.request;
  const bool is_part = range && takes_ranges;
  const std::size_t first = is_part ? range->first : 0;
  const std::size_t end = is_part ? std::min(first + range->count, file.size()) : file.size();
  if (!reply.body) {
    const std::string part = is_part ? fmt::format("bytes {}-{}/{}", first, end - 1, file.size()) : "";
    if (!fetch.head(id, {is_part ? 206U : 200U, etag, "", part})) return "";
    reply.body.emplace(file.data() + first, file.data() + end);
  }
  if (breaks_off()) return "the connection broke off";
  const std::size_t count = std::min(allowance, reply.body->size() - reply.sent);
  const bool goes_on = fetch.body(id, std::span(*reply.body).subspan(reply.sent, count));
  meter_.receive(count, now);
  allowance -= count;
  bytes_sent += count;
  reply.sent += count;
  return goes_on && reply.sent < reply.body->size() ? std::nullopt : std::optional("");
}

void WebVisit::step(std::optional<Playhead> playhead) {
  while (const auto next = fetch.next_range(playhead, meter_.bytes_per_second(), now)) {
    replies_.push_back({fetch.begin(next->range), now + round_trip});
    meter_.begin_request(now);
    ++requests;
  }
  now += tick;
  for (auto allowance = static_cast<std::size_t>(bytes_per_second * tick);
       allowance > 0 && !replies_.empty() && replies_.front().due <= now;) {
    const std::optional<std::string> failure = send(replies_.front(), allowance);
    if (!failure) break;
    fetch.end(replies_.front().request.id, *failure, now);
    meter_.end_request(now);
    replies_.pop_front();
  }
}

FileFetch::Status WebVisit::finish(std::optional<Playhead> playhead) {
  while (fetch.status() == FileFetch::Status::loading) step(playhead);
  return fetch.status();
}

}  // namespace aspen::bench
