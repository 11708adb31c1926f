#include <algorithm>
#include <utility>

#include "aspen/fetch.h"
#include "stream/client/range_planner.h"

namespace aspen {
namespace {

constexpr ByteRange whole_file{0, UINT64_MAX};
constexpr unsigned ok = 200, partial_content = 206, not_found = 404, range_not_satisfiable = 416;

/// The number that follows the first `mark`.
std::optional<std::uint64_t> number_after(std::string_view text, char mark) {
  constexpr std::size_t most_digits = 18;
  std::uint64_t number = 0;
  std::size_t digits = 0;
  for (std::size_t i = std::min(text.find(mark), text.size()) + 1;
       i < text.size() && text[i] >= '0' && text[i] <= '9' && digits <= most_digits; ++i, ++digits)
    number = 10 * number + (text[i] - '0');
  return digits > 0 && digits <= most_digits ? std::optional(number) : std::nullopt;
}

std::string_view version_of(ReplyHead head) {
  if (head.etag.starts_with("W/")) head.etag.remove_prefix(2);
  return head.etag.empty() ? head.last_modified : head.etag;
}

bool may_pass(unsigned status) { return status == 408 || status == 429 || status >= 500; }

std::string describe(unsigned status) {
  return status == not_found ? "the server has no such file"
                             : "the server answered with status " + std::to_string(status);
}

}  // namespace

class FileFetch::State {
 public:
  State(Decoder& decoder, const FetchOptions& options);

  [[nodiscard]] std::optional<RankedRange> next_range(std::optional<Playhead> playhead,
                                                      double bytes_per_second, double now) const;
  Request begin(ByteRange range);
  void want(std::uint32_t clip) { planner_.want(clip); }
  bool head(std::uint32_t id, const ReplyHead& head);
  bool body(std::uint32_t id, std::span<const std::byte> bytes);
  void end(std::uint32_t id, std::string failure, double now);
  std::uint64_t offset(std::uint32_t id);
  [[nodiscard]] Status status() const;
  [[nodiscard]] bool has_all_wanted() const {
    return damage_.empty() && planner_.finished() && !planner_.is_cut_off();
  }
  [[nodiscard]] const std::string& problem() const { return problem_; }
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

FileFetch::State::State(Decoder& decoder, const FetchOptions& options)
    : options_(options), planner_(decoder) {
  planner_.set_size(options.most_bytes);
  if (!options.all_clips) planner_.wait_for_wants();
}

std::optional<RankedRange> FileFetch::State::next_range(std::optional<Playhead> playhead,
                                                        double bytes_per_second, double now) const {
  // Two at a time hide the round trip, and leave little in the way of a seek.
  constexpr std::size_t most_requests = 2;
  if (status_ != Status::loading || exchanges_.size() >= most_requests || now < resume_at_)
    return std::nullopt;
  return planner_.next(playhead, bytes_per_second);
}

FileFetch::Request FileFetch::State::begin(ByteRange range) {
  exchanges_.push_back({++last_id_, takes_ranges_ ? range : whole_file});
  planner_.begin_request(exchanges_.back().range);
  return {last_id_, takes_ranges_ ? std::optional(range) : std::nullopt};
}

FileFetch::State::Exchange* FileFetch::State::find(std::uint32_t id) {
  for (Exchange& exchange : exchanges_) {
    if (exchange.id == id) return &exchange;
  }
  return nullptr;
}

std::uint64_t FileFetch::State::offset(std::uint32_t id) {
  const Exchange* exchange = find(id);
  return exchange != nullptr ? exchange->offset : 0;
}

bool FileFetch::State::head(std::uint32_t id, const ReplyHead& head) {
  Exchange* exchange = find(id);
  if (exchange == nullptr) return false;
  was_answered_ = true;
  const bool is_part = head.status == partial_content, is_past_end = head.status == range_not_satisfiable;
  if (head.status != ok && !is_part && !is_past_end) {
    exchange->refusal = head.status;
    if (!may_pass(head.status)) stop(Status::failed, describe(head.status));
    return false;
  }
  const std::optional<std::uint64_t> size = number_after(head.content_range, '/');
  const std::string_view version = version_of(head);
  if (version_ && (version != *version_ || (size && size_ && *size != *size_))) {
    stop(Status::changed, "the file changed on the server while it was being read");
    return false;
  }
  // Parts of versions that cannot be told apart must not be joined, so such a file comes in one reply.
  if (is_part && version.empty() && std::exchange(takes_ranges_, false)) return false;
  version_ = version;
  size_ = size;
  if (size || is_past_end) planner_.set_size(is_past_end ? exchange->range.first : *size);
  if (head.status == ok) {
    takes_ranges_ = false;
    planner_.want_all();  // Asking again would cost the whole file again.
    planner_.end_request(exchange->range);
    planner_.begin_request(exchange->range = whole_file);
  }
  exchange->offset = number_after(head.content_range, ' ').value_or(exchange->range.first);
  return exchange->is_accepted = !is_past_end;
}

bool FileFetch::State::body(std::uint32_t id, std::span<const std::byte> bytes) {
  Exchange* exchange = find(id);
  if (exchange == nullptr || !exchange->is_accepted || status_ != Status::loading) return false;
  const std::uint64_t before = received();
  const Result<Progress> fed = planner_.receive(exchange->offset, bytes);
  if (!fed && damage_.empty()) damage_ = fed.error();
  exchange->offset += bytes.size();
  exchange->made_progress = exchange->made_progress || received() > before;
  // Hanging up on a range that is whole would cost the connection.
  const auto [first, count] = exchange->range;
  return exchange->range == whole_file ? !planner_.finished() : exchange->offset <= first + count;
}

void FileFetch::State::end(std::uint32_t id, std::string failure, double now) {
  const Exchange* found = find(id);
  if (found == nullptr) return;
  const Exchange exchange = *found;
  exchanges_.erase(exchanges_.begin() + (found - exchanges_.data()));
  planner_.end_request(exchange.range);
  if (exchange.made_progress) retries_ = 0;
  if (exchange.refusal != 0) failure = describe(exchange.refusal);
  if (failure.empty() && exchange.is_accepted) {
    if (exchange.range == whole_file) planner_.set_size(exchange.offset);
    if (!exchange.made_progress) failure = "the server sends other bytes than were asked for";
  }
  if (!failure.empty() && !planner_.finished()) retry_later(std::move(failure), now);
}

FileFetch::Status FileFetch::State::status() const {
  return status_ == Status::loading && planner_.finished() ? Status::finished : status_;
}

void FileFetch::State::stop(Status status, std::string problem) {
  if (status_ != Status::loading) return;
  status_ = status;
  problem_ = std::move(problem);
}

void FileFetch::State::retry_later(std::string cause, double now) {
  if (version_ && version_->empty())
    return stop(Status::failed, cause + ", and without an ETag it cannot be resumed");
  // Requests that fail together count once.
  if (now < resume_at_) return;
  if (!was_answered_ || retries_ >= options_.most_retries) return stop(Status::failed, std::move(cause));
  resume_at_ = now + options_.first_pause * (1 << std::min(retries_++, 10U));
}

FileFetch::FileFetch(Decoder& decoder, const FetchOptions& options)
    : state_(std::make_unique<State>(decoder, options)) {}
FileFetch::FileFetch(const FileFetch& other) : state_(std::make_unique<State>(*other.state_)) {}
FileFetch::FileFetch(FileFetch&& other) noexcept = default;
FileFetch::~FileFetch() = default;

std::optional<RankedRange> FileFetch::next_range(std::optional<Playhead> playhead, double bytes_per_second,
                                                 double now) const {
  return state_->next_range(playhead, bytes_per_second, now);
}
FileFetch::Request FileFetch::begin(ByteRange range) { return state_->begin(range); }
void FileFetch::want(std::uint32_t clip) { state_->want(clip); }
bool FileFetch::head(std::uint32_t id, const ReplyHead& head) { return state_->head(id, head); }
bool FileFetch::body(std::uint32_t id, std::span<const std::byte> bytes) { return state_->body(id, bytes); }
void FileFetch::end(std::uint32_t id, std::string failure, double now) {
  state_->end(id, std::move(failure), now);
}
std::uint64_t FileFetch::offset(std::uint32_t id) { return state_->offset(id); }
FileFetch::Status FileFetch::status() const { return state_->status(); }
bool FileFetch::has_all_wanted() const { return state_->has_all_wanted(); }
const std::string& FileFetch::problem() const { return state_->problem(); }
const std::string& FileFetch::damage() const { return state_->damage(); }
std::uint64_t FileFetch::received() const { return state_->received(); }

}  // namespace aspen
