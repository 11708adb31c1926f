#include "stream/client/web_host.h"

#include <algorithm>

#include "codec/container/impostor.h"
#include "stream/client/reply_headers.h"

namespace aspen {
namespace {

/// A wrong address should not take as long to show as a server that is busy.
constexpr unsigned most_retries_unanswered = 3;

std::string refusal_of(unsigned status) {
  if (status == 404) return "the server has no such file (404)";
  return "the server answered with status " + std::to_string(status) +
         (status == 401 || status == 403 ? "; it wants a login, or a signature that has not expired" : "");
}

}  // namespace

bool WebHost::takes_ranges() const {
  // A browser reports a compressed range as it does a dropped connection, though it may unpack the start of
  // the first. So once a few in a row have brought nothing, the whole file is tried, until that fails too.
  return takes_ranges_ && barren_parts_ < (has_had_parts_ ? 4 : 2);
}

bool WebHost::distrust_ranges() {
  takes_ranges_ = false;
  garbles_ranges_ = true;
  return false;
}

bool WebHost::head(Reply& reply, ByteRange asked, const ReplyHead& head) {
  was_answered_ = true;
  reply.is_part = head.status == 206;
  if (head.status != 200 && !reply.is_part) {
    reply.refusal = refusal_of(head.status);
    reply.may_pass = head.status == 408 || head.status == 429 || head.status >= 500;
    reply.wait = seconds_to_wait(head);
    return false;
  }
  // Some answer 206 to any request.
  reply.is_part = reply.is_part && asked != whole_file;
  if (!reply.is_part) return reply.is_accepted = true;
  if (garbles_ranges_ || (!head.content_encoding.empty() && head.content_encoding != "identity"))
    return distrust_ranges();
  const auto [first, last, size] = parse_content_range(head.content_range);
  reply.first = first.value_or(asked.first);
  reply.states_range = first && last && *last >= *first;
  reply.due = reply.states_range ? *last - *first + 1 : asked.count;
  return reply.is_accepted = true;
}

bool WebHost::body(Reply& reply, std::span<const std::byte> bytes) {
  if (reply.first == 0 && reply.start.size() < impostor_bytes) {
    reply.start.insert(reply.start.end(), bytes.begin(),
                       bytes.begin() + std::min(std::ssize(bytes), std::ptrdiff_t{impostor_bytes}));
    reply.refusal = impostor(reply.start);
    if (!reply.refusal.empty()) return reply.is_accepted = reply.may_pass = false;
  }
  reply.count += bytes.size();
  // A browser hides Content-Encoding from another origin. What it has unpacked then has the wrong length.
  const bool is_gzip =
      reply.start.size() > 1 && reply.start[0] == std::byte{0x1F} && reply.start[1] == std::byte{0x8B};
  if (reply.is_part && (garbles_ranges_ || is_gzip || reply.count > reply.due))
    reply.is_accepted = distrust_ranges();
  return reply.is_accepted;
}

std::string WebHost::end(const Reply& reply, std::string failure, bool made_progress) {
  if (made_progress) retries_ = 0;
  if (!reply.refusal.empty()) return reply.refusal;
  if (!reply.is_part || !reply.is_accepted) return failure;
  has_had_parts_ = has_had_parts_ || reply.count > 0;
  has_sound_parts_ = has_sound_parts_ || reply.count == reply.due || (reply.first > 0 && reply.count > 0);
  if (failure.empty() && reply.count < reply.due) distrust_ranges();
  return failure;
}

std::optional<std::string> WebHost::retry(const Reply& reply, ByteRange asked, std::string cause,
                                          double now) {
  if (reply.wait > options_.longest_wait) {
    const auto whole = [](double seconds) {
      return std::to_string(static_cast<unsigned>(std::min(seconds, 1e9)));
    };
    return cause + ", and asks to wait " + whole(reply.wait) + " s, where " + whole(options_.longest_wait) +
           " is the most";
  }
  // Requests that fail together count once.
  if (!is_paused(now)) {
    if (retries_ >=
        (was_answered_ ? options_.most_retries : std::min(options_.most_retries, most_retries_unanswered)))
      return cause;
    const bool is_barren =
        asked != whole_file && reply.refusal.empty() && reply.count == 0 && !has_sound_parts_;
    barren_parts_ = is_barren ? barren_parts_ + 1 : 0;
    resume_at_ = now + options_.first_pause * (1 << std::min(retries_++, 10U));
  }
  resume_at_ = std::max(resume_at_.value_or(now), now + reply.wait);
  return std::nullopt;
}

}  // namespace aspen
