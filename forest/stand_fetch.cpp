#include "forest/stand_fetch.h"

#include <algorithm>

namespace aspen::forest {

std::uint32_t end_of(const Fetch& fetch) { return fetch.member == 0 ? most_manifest_bytes + 1 : fetch.end; }

std::string name_of(const StandClient& client, std::uint32_t member) {
  return member == 0 ? std::string(manifest_name) : client.manifest()->name_of(member);
}

std::optional<StandFetch::Request> StandFetch::next_request(double now) {
  // As many as a browser keeps open to one host. More would queue there, in an order that a turn outdates.
  constexpr std::size_t most_requests = 6;
  if (has_given_up_ || host_.is_paused(now) || exchanges_.size() >= most_requests) return std::nullopt;
  awaits_retry_ = false;
  const std::optional<Fetch> fetch = client_.next_fetch();
  if (!fetch) return std::nullopt;
  const bool is_whole = fetch->member == 0 || !host_.takes_ranges();
  const ByteRange range = is_whole ? whole_file : ByteRange{fetch->first, fetch->end - fetch->first};
  exchanges_[++last_id_] = {*fetch, range};
  return Request{last_id_, fetch->member == 0 ? "" : name_of(client_, fetch->member),
                 is_whole ? std::nullopt : std::optional(range)};
}

bool StandFetch::head(std::uint32_t id, const ReplyHead& head) {
  const auto found = exchanges_.find(id);
  if (found == exchanges_.end()) return false;
  // A range that the manifest states is past the end only of compressed bytes, or of a file that the whole
  // will show is wrong.
  if (head.status == 416 && found->second.asked != whole_file) {
    host_.give_up_ranges();
    return false;
  }
  return host_.head(found->second.reply, found->second.asked, head);
}

bool StandFetch::body(std::uint32_t id, std::span<const std::byte> bytes) {
  const auto found = exchanges_.find(id);
  if (found == exchanges_.end() || !found->second.reply.is_accepted) return false;
  auto& [fetch, asked, reply, kept] = found->second;
  const std::uint64_t offset = reply.first + reply.count;
  if (!host_.body(reply, bytes)) return false;
  // A server that ignores Range starts before the bytes that are wanted.
  const std::uint64_t from = fetch.first + kept.size(),
                      to = std::min<std::uint64_t>(offset + bytes.size(), end_of(fetch));
  if (offset <= from && from < to)
    kept.insert(kept.end(), bytes.data() + (from - offset), bytes.data() + (to - offset));
  return offset + bytes.size() <= end_of(fetch);
}

void StandFetch::end(std::uint32_t id, std::string failure, double now) {
  const auto found = exchanges_.find(id);
  if (found == exchanges_.end()) return;
  auto [fetch, asked, reply, bytes] = std::move(found->second);
  exchanges_.erase(found);
  const bool is_whole = reply.is_accepted && fetch.first + bytes.size() == end_of(fetch);
  if (is_whole) reply.due = reply.count;
  if (is_whole) failure.clear();
  const bool made_progress = is_whole || (reply.is_accepted && !reply.is_part && failure.empty());
  failure = host_.end(reply, std::move(failure), made_progress);
  if (failure.empty() && (is_whole || (reply.is_accepted && !(reply.is_part && host_.garbles_ranges())))) {
    if (!has_given_up_) setback_.clear();
    received_ += bytes.size();
    if (std::optional<Failure> damage = client_.deliver(fetch, bytes)) loss_ = std::move(damage);
    return;
  }
  if (failure.empty() && asked != whole_file && !host_.takes_ranges()) return client_.cancel(fetch);
  failure = name_of(client_, fetch.member) + ": " + (failure.empty() ? "the server gave no answer" : failure);
  if (!reply.may_pass) {
    // The client still awaits it, and so does not ask again.
    loss_ =
        Failure{failure +
                (fetch.member > 0 && reply.start.empty() ? ". If the stand was rebuilt, load it again" : "")};
    return;
  }
  client_.cancel(fetch);
  if (has_given_up_) return;
  const std::optional<std::string> cause = host_.retry(reply, asked, failure, now);
  setback_ = cause.value_or(failure);
  has_given_up_ = cause.has_value();
  awaits_retry_ = !has_given_up_;
}

void StandFetch::resume() {
  if (std::exchange(has_given_up_, false)) host_.start_afresh();
}

}  // namespace aspen::forest
