#include <algorithm>
#include <utility>

#include "aspen/fetch.h"
#include "stream/client/range_planner.h"
#include "stream/client/reply_headers.h"
#include "stream/client/web_host.h"

namespace aspen {
namespace {

constexpr unsigned range_not_satisfiable = 416;

std::string_view version_of(ReplyHead head) {
  if (head.etag.starts_with("W/")) head.etag.remove_prefix(2);
  return head.etag.empty() ? head.last_modified : head.etag;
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
    WebHost::Reply reply;
    bool made_progress = false;

    [[nodiscard]] std::uint64_t offset() const { return reply.first + reply.count; }
  };

  Exchange* find(std::uint32_t id);
  void stop(Status status, std::string problem);
  void forget_garbled_size();

  const Decoder& decoder_;
  std::uint64_t most_bytes_;
  WebHost host_;
  RangePlanner planner_;
  std::vector<Exchange> exchanges_;
  std::uint32_t last_id_ = 0;

  /// Of the first reply that brought bytes. Empty if the server gives no way to tell versions apart.
  std::optional<std::string> version_;
  std::optional<std::uint64_t> size_;
  bool has_forgotten_size_ = false;
  Status status_ = Status::loading;
  std::string problem_, damage_;
};

FileFetch::State::State(Decoder& decoder, const FetchOptions& options)
    : decoder_(decoder), most_bytes_(options.most_bytes), host_(options), planner_(decoder) {
  planner_.set_size(options.most_bytes);
  if (!options.all_clips) planner_.wait_for_wants();
}

std::optional<RankedRange> FileFetch::State::next_range(std::optional<Playhead> playhead,
                                                        double bytes_per_second, double now) const {
  // Two at a time hide the round trip, and leave little in the way of a seek.
  constexpr std::size_t most_requests = 2;
  if (status_ != Status::loading || exchanges_.size() >= most_requests || host_.is_paused(now))
    return std::nullopt;
  return planner_.next(playhead, bytes_per_second);
}

FileFetch::Request FileFetch::State::begin(ByteRange range) {
  exchanges_.push_back({++last_id_, host_.takes_ranges() ? range : whole_file});
  planner_.begin_request(exchanges_.back().range);
  return {last_id_, host_.takes_ranges() ? std::optional(range) : std::nullopt};
}

FileFetch::State::Exchange* FileFetch::State::find(std::uint32_t id) {
  for (Exchange& exchange : exchanges_) {
    if (exchange.id == id) return &exchange;
  }
  return nullptr;
}

std::uint64_t FileFetch::State::offset(std::uint32_t id) {
  const Exchange* exchange = find(id);
  return exchange != nullptr ? exchange->offset() : 0;
}

bool FileFetch::State::head(std::uint32_t id, const ReplyHead& head) {
  Exchange* exchange = find(id);
  if (exchange == nullptr) return false;
  const bool is_past_end = head.status == range_not_satisfiable && exchange->range != whole_file;
  const bool is_taken =
      is_past_end ? !host_.garbles_ranges() : host_.head(exchange->reply, exchange->range, head);
  forget_garbled_size();
  if (!is_taken) return false;
  const std::optional<std::uint64_t> size = parse_content_range(head.content_range).size;
  const std::string_view version = version_of(head);
  if (version_ && (version != *version_ || (size && size_ && *size != *size_))) {
    stop(Status::changed, "the file changed on the server while it was being read");
    return exchange->reply.is_accepted = false;
  }
  // Parts of versions that cannot be told apart must not be joined, so such a file comes in one reply.
  if (exchange->reply.is_part && version.empty()) {
    host_.give_up_ranges();
    return exchange->reply.is_accepted = false;
  }
  version_ = version;
  size_ = size;
  if (size || is_past_end) planner_.set_size(is_past_end ? exchange->range.first : *size);
  if (!is_past_end && !exchange->reply.is_part) {
    if (exchange->range != whole_file) host_.give_up_ranges();
    if (!size) planner_.reset_size(most_bytes_);  // What a range said of it may be a compressed size.
    planner_.want_all();                          // Asking again would cost the whole file again.
    planner_.end_request(exchange->range);
    planner_.begin_request(exchange->range = whole_file);
  }
  return !is_past_end;
}

bool FileFetch::State::body(std::uint32_t id, std::span<const std::byte> bytes) {
  Exchange* exchange = find(id);
  if (exchange == nullptr || !exchange->reply.is_accepted) return false;
  if (status_ != Status::loading) return exchange->reply.is_accepted = false;
  const std::uint64_t before = received(), offset = exchange->offset();
  if (!host_.body(exchange->reply, bytes)) {
    if (!exchange->reply.may_pass) {
      damage_.clear();  // Its first few bytes may have been taken for a damaged file.
      stop(Status::failed, exchange->reply.refusal);
    }
    forget_garbled_size();
    return false;
  }
  const Result<Progress> fed = planner_.receive(offset, bytes);
  if (!fed && damage_.empty()) damage_ = fed.error();
  exchange->made_progress = exchange->made_progress || received() > before;
  // Hanging up on a range that is whole would cost the connection.
  if (exchange->range == whole_file) return !planner_.finished();
  return exchange->reply.is_accepted = exchange->offset() <= exchange->range.first + exchange->range.count;
}

void FileFetch::State::end(std::uint32_t id, std::string failure, double now) {
  Exchange* found = find(id);
  if (found == nullptr) return;
  Exchange exchange = std::move(*found);
  exchanges_.erase(exchanges_.begin() + (found - exchanges_.data()));
  planner_.end_request(exchange.range);
  WebHost::Reply& reply = exchange.reply;
  // Where a browser hides the range, only the file's own header says that a part may be short.
  const std::uint64_t size = decoder_.header() != nullptr ? decoder_.header()->byte_count : exchange.offset();
  if (!reply.states_range) reply.due = std::min(reply.due, size - std::min(size, reply.first));
  failure = host_.end(reply, std::move(failure), exchange.made_progress);
  forget_garbled_size();
  if (failure.empty() && (reply.is_accepted || reply.count > 0) &&
      !(reply.is_part && host_.garbles_ranges())) {
    if (exchange.range == whole_file) planner_.set_size(exchange.offset());
    if (!exchange.made_progress) failure = "the server sends other bytes than were asked for";
  }
  if (failure.empty() || planner_.finished()) return;
  if (!reply.may_pass) return stop(Status::failed, std::move(failure));
  if (version_ && version_->empty() && received() > 0)
    return stop(Status::failed, failure + ", and without an ETag it cannot be resumed");
  if (auto cause = host_.retry(reply, exchange.range, std::move(failure), now))
    stop(Status::failed, std::move(*cause));
}

void FileFetch::State::forget_garbled_size() {
  if (!host_.garbles_ranges() || std::exchange(has_forgotten_size_, true)) return;
  planner_.reset_size(most_bytes_);
  size_.reset();
}

FileFetch::Status FileFetch::State::status() const {
  return status_ == Status::loading && planner_.finished() ? Status::finished : status_;
}

void FileFetch::State::stop(Status status, std::string problem) {
  if (status_ != Status::loading) return;
  status_ = status;
  problem_ = std::move(problem);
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
