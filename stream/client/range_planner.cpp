#include "stream/client/range_planner.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "animation/received.h"
#include "codec/container/importance.h"

namespace aspen {
namespace {

/// What TCP sends in its first round trip, less a reply's headers.
constexpr std::uint64_t first_request = 14'000;
/// A request's headers and its reply's come to about 600 bytes.
constexpr double smallest_request = 4'000, largest_request = 4'000'000;
constexpr double request_seconds = 0.5;
/// Bytes that are worth less still ride along, if they take no longer than a typical round trip.
constexpr double free_seconds = 0.1;
/// Motion counts half as much for every so many seconds until it is seen.
constexpr double halving_seconds = 2;
/// What will be seen later than this is in no hurry, and is fetched in as few requests as can be.
constexpr double unhurried_seconds = 10;
/// Runs that differ by no more than this in importance go in one request.
constexpr double slack = importance_per_doubling;

/// Until a segment is on show. In a clip that does not loop, those that are over come last.
double seconds_until(const Header& header, std::uint32_t segment, double playhead) {
  const double start = 1.0 * segment * header.segment_frames;
  const double last = header.frame_count - 1.0;
  const double frame = playhead > 0 ? std::min(playhead * header.fps, last) : 0;
  const bool is_over = frame >= start + frames_in_segment(header, segment);
  return std::max(start - frame + (is_over ? header.frame_count : 0), 0.0) / header.fps;
}

}  // namespace

RangePlanner::RangePlanner(Decoder& decoder) : decoder_(decoder) {
  arrivals_.push_back({{}, UINT8_MAX, UINT64_MAX});
}

void RangePlanner::want(std::uint32_t clip) {
  if (wanted_.empty() || wanted_.back() != clip) {
    wanted_.erase(std::remove(wanted_.begin(), wanted_.end(), clip), wanted_.end());
    wanted_.push_back(clip);
  }
}

std::uint64_t RangePlanner::missing(const RunArrival& arrival) const {
  if (arrival.scope.kind == Scope::Kind::later_clip && !wants_all_ &&
      std::find(wanted_.begin(), wanted_.end(), arrival.scope.index) == wanted_.end())
    return 0;
  const std::uint64_t end = std::min(arrival.end, size_);
  return end - std::min(end, arrival.scanner.end());
}

bool RangePlanner::is_open(const RunArrival& arrival) const {
  const auto covers = [&](ByteRange request) {
    return arrival.scanner.end() - request.first < request.count;
  };
  return missing(arrival) > 0 && std::none_of(requests_.begin(), requests_.end(), covers);
}

bool RangePlanner::finished() const {
  return std::all_of(arrivals_.begin(), arrivals_.end(), [&](auto& each) { return missing(each) == 0; });
}

double RangePlanner::worth(const RunArrival& arrival, std::optional<Playhead> playhead) const {
  // The clip that was asked for last is the one on show. The rest can wait for all of the first.
  if (arrival.scope.kind == Scope::Kind::later_clip)
    return !wanted_.empty() && wanted_.back() == arrival.scope.index ? UINT8_MAX - 1
                                                                     : std::numeric_limits<double>::lowest();
  if (!playhead || arrival.scope.kind == Scope::Kind::clip) return arrival.importance;
  // A segment group's chunks are fetched for the sake of its segments.
  if (arrival.scope.kind == Scope::Kind::segment_group) return -std::numeric_limits<double>::infinity();
  const Header& header = *decoder_.header();
  const double wait = seconds_until(header, arrival.scope.index, playhead->seconds);
  const double importance = importance_when_playing(header, arrival.scope.index, arrival.importance);
  if (!playhead->waits) return importance - importance_per_doubling * wait / halving_seconds;
  // A frame's delay outweighs any importance, and no frame is final without all of the shape.
  return wait == 0 ? importance : -UINT8_MAX * wait * header.fps;
}

std::optional<std::size_t> RangePlanner::best_start(std::optional<Playhead> playhead, double& best) const {
  // The first open run of each scope so far. Only those can go next, and the earliest goes first.
  constexpr std::size_t none = SIZE_MAX;
  const Header* header = has_index_ ? decoder_.header() : nullptr;
  std::size_t of_clip = none;
  std::vector<std::size_t> of_segment_group(header != nullptr ? segment_count(*header) : 0, none);
  std::vector<std::size_t> of_segment = of_segment_group;
  std::vector<std::size_t> of_later_clip(header != nullptr ? header->clip_count : 0, none);
  std::optional<std::size_t> start;
  for (std::size_t i = 0; i < arrivals_.size(); ++i) {
    if (!is_open(arrivals_[i])) continue;
    const auto [kind, index] = arrivals_[i].scope;
    std::size_t& first = kind == Scope::Kind::clip            ? of_clip
                         : kind == Scope::Kind::segment_group ? of_segment_group[index]
                         : kind == Scope::Kind::later_clip    ? of_later_clip[index]
                                                              : of_segment[index];
    if (first != none || (start && !playhead && kind != Scope::Kind::later_clip)) continue;
    first = i;
    const double value = worth(arrivals_[i], playhead);
    if (start && value <= best) continue;
    best = value;
    start = std::min(
        {i, of_clip, kind == Scope::Kind::segment ? of_segment_group[index / header->reel_segments] : none});
    if (!playhead && wanted_.empty()) break;
  }
  return start;
}

std::optional<RankedRange> RangePlanner::next(std::optional<Playhead> playhead,
                                              double bytes_per_second) const {
  double best = 0;
  const std::optional<std::size_t> start = best_start(playhead, best);
  if (!start) return std::nullopt;
  const bool is_measured = bytes_per_second > 0;
  const auto budget = static_cast<std::uint64_t>(
      is_measured ? std::clamp(bytes_per_second * request_seconds, smallest_request, largest_request)
                  : first_request);
  const auto is_urgent = [&](const RunArrival& arrival) {
    return is_open(arrival) &&
           (arrival.scope.kind == Scope::Kind::clip ||
            (arrival.scope.kind == Scope::Kind::segment &&
             seconds_until(*decoder_.header(), arrival.scope.index, playhead->seconds) < unhurried_seconds));
  };
  const bool is_hurried = playhead && std::any_of(arrivals_.begin(), arrivals_.end(), is_urgent);

  ByteRange range{arrivals_[*start].scanner.end(), missing(arrivals_[*start])};
  double spare = bytes_per_second * free_seconds;
  for (std::size_t i = *start + 1; i < arrivals_.size() && range.count < budget; ++i) {
    const RunArrival& arrival = arrivals_[i];
    if (!is_open(arrival) || arrival.scanner.end() != range.first + range.count) break;
    if (is_hurried && worth(arrival, playhead) < best - slack) spare -= static_cast<double>(missing(arrival));
    if (spare < 0) break;
    range.count += missing(arrival);
  }
  // A small remainder would not repay a request of its own.
  if (range.count > budget + budget / 4) range.count = budget;
  return RankedRange{range, best};
}

void RangePlanner::begin_request(ByteRange range) { requests_.push_back(range); }

void RangePlanner::end_request(ByteRange range) {
  const auto found = std::find(requests_.begin(), requests_.end(), range);
  if (found != requests_.end()) requests_.erase(found);
}

void RangePlanner::feed(RunArrival& arrival, std::span<const std::byte> bytes) {
  // The decoder gets whole chunks only, since the next bytes may be from elsewhere.
  Bytes chunks;
  received_ += bytes.size();
  arrival.scanner.push(bytes);
  const bool is_end = arrival.scanner.end() == arrival.end;
  for (ParsedChunk parsed;
       (parsed = arrival.scanner.next(is_end)).status != ParsedChunk::Status::needs_more;) {
    if (parsed.status == ParsedChunk::Status::whole) {
      chunks.insert(chunks.end(), arrival.scanner.found().begin(), arrival.scanner.found().end());
    } else if (!failure_) {
      failure_ = Failure{arrival.scanner.damage()};
    }
  }
  if (const Result<Progress> fed = decoder_.feed(chunks); !fed && !failure_) failure_ = Failure{fed.error()};
}

void RangePlanner::read_header_and_index() {
  const Header* header = decoder_.header();
  if (header == nullptr) {
    // What has no header is not worth fetching.
    if (failure_) set_size(0);
    return;
  }
  arrivals_[0].end = header->byte_count;
  const Bytes* index = decoder_.received().sections->whole({SectionKind::index});
  const std::optional<std::vector<Run>> runs = index != nullptr ? read_index(*header, *index) : std::nullopt;
  if (!runs) return;
  has_index_ = true;
  ChunkScanner scanner = std::move(arrivals_[0].scanner);
  std::uint64_t end = header->byte_count;
  for (const Run& run : *runs) end -= run.size;
  arrivals_[0] = {{}, UINT8_MAX, end};
  for (const Run& run : *runs) {
    arrivals_.push_back({run.scope, run.importance, end + run.size, ChunkScanner(end)});
    end += run.size;
  }
  for (RunArrival& arrival : arrivals_) {
    if (scanner.end() < arrival.end) return void(arrival.scanner = std::move(scanner));
    arrival.scanner = ChunkScanner(arrival.end);
  }
}

Result<Progress> RangePlanner::receive(std::uint64_t offset, std::span<const std::byte> bytes) {
  const std::uint64_t end = offset + bytes.size();
  const auto ends_later = [](std::uint64_t place, const RunArrival& arrival) { return place < arrival.end; };
  for (auto arrival = std::upper_bound(arrivals_.begin(), arrivals_.end(), offset, ends_later);
       arrival != arrivals_.end(); ++arrival) {
    const std::uint64_t from = arrival->scanner.end(), to = std::min({end, arrival->end, size_});
    if (offset <= from && from < to) feed(*arrival, bytes.subspan(from - offset, to - from));
    if (arrival->end >= end) break;
  }
  if (!has_index_) read_header_and_index();
  if (failure_) return *std::exchange(failure_, std::nullopt);
  return decoder_.progress();
}

}  // namespace aspen
