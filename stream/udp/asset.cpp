#include "stream/udp/asset.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "aspen/authoring/error.h"
#include "codec/container/chunk.h"
#include "codec/container/file_index.h"

namespace aspen {
namespace {

/// A client costs a few bytes for each lane, so a clip of more segments goes without deadlines.
constexpr std::uint32_t most_lanes = 1 << 16;

/// A player starts on a segment as soon as its first frame is final. So many seconds are made final with that
/// frame, or else the next loss would stop the player again.
constexpr double cushion_seconds = 1;

/// The order among the chunks that are due at a segment's start.
enum class Phase : std::uint8_t { rest, cushion, first_frame };

/// What ranking needs to know of a chunk, beyond its entry.
struct Place {
  SectionId section;
  std::uint32_t lane = 0;
  Phase phase = Phase::rest;
};

/// The first segment that a section serves, if it holds motion.
std::optional<std::uint32_t> segment_of(const Header& header, SectionId section) {
  const std::uint32_t count = segment_count(header);
  if (count == 0 || count >= most_lanes) return std::nullopt;
  const auto [kind, index] = scope_of(header, section);
  if (kind == Scope::Kind::later_clip) return std::nullopt;
  // A clip's only segment has the scope of the clip, but its frames still fall due one by one.
  const bool has_frames = kind != Scope::Kind::clip || section.kind == SectionKind::enhancement_layer ||
                          section.kind == SectionKind::base_layer;
  if (!has_frames) return std::nullopt;
  return std::min<std::uint64_t>(
      std::uint64_t{index} * (kind == Scope::Kind::segment_group ? header.reel_segments : 1), count - 1);
}

}  // namespace

Asset::Asset(Bytes file) : file_(std::move(file)) {
  if (file_.size() > largest_asset) throw Error(fmt::format("it is larger than {} bytes", largest_asset));
  struct Latest {
    std::uint32_t number = 0, final_frames = 0;
  };
  std::map<SectionId, Latest> latest;
  std::vector<Place> places;
  for (std::uint32_t offset = 0; offset < file_.size(); offset += entries_.back().size) {
    const auto [status, size, chunk] = parse_chunk(std::span(file_).subspan(offset));
    if (status == ParsedChunk::Status::needs_more) break;
    if (status == ParsedChunk::Status::damaged || size > largest_chunk) {
      throw Error(offset == 0 ? "this is not an Aspen stream, or its first chunk is corrupt"
                              : fmt::format("the chunk at byte {} is corrupt", offset));
    }
    if (entries_.size() == most_asset_chunks)
      throw Error(fmt::format("it has more than {} chunks", most_asset_chunks));
    if (offset == 0 && chunk.section == SectionId{}) {
      if (const Result<Header> read = read_header(chunk.payload)) header_ = *read;
    }

    Entry entry{.offset = offset, .size = static_cast<std::uint16_t>(size), .importance = chunk.importance};
    for (const SectionId need : chunk.part > 0 ? std::vector{chunk.section} : chunk.dependencies) {
      if (latest.contains(need)) entry.needed[entry.need_count++] = latest[need].number;
    }
    if (entry.need_count == 0 && header_ && offset > 0) entry.need_count = 1;
    Place& place = places.emplace_back(Place{chunk.section});
    if (const auto segment = header_ ? segment_of(*header_, chunk.section) : std::nullopt) {
      place.lane = *segment + 1;
      entry.due = *segment * header_->segment_frames;
      const std::uint32_t final_before = std::min(latest[chunk.section].final_frames, longest_segment);
      const bool is_enhancement_layer = chunk.section.kind == SectionKind::enhancement_layer;
      if (is_enhancement_layer && final_before > cushion_seconds * header_->fps) {
        entry.due += final_before;
      } else if (is_enhancement_layer && (chunk.last || chunk.final_frames > 0)) {
        place.phase = final_before > 0 ? Phase::cushion : Phase::first_frame;
      }
    }
    latest[chunk.section] = {static_cast<std::uint32_t>(entries_.size()), chunk.final_frames};
    entries_.push_back(entry);
  }
  if (entries_.empty()) throw Error("it holds no whole chunk");

  by_rank_.resize(entries_.size());
  std::iota(by_rank_.begin(), by_rank_.end(), 0);
  // The index follows the opening. Nobody needs it here, except to complete the file.
  const auto is_used = [&](std::uint32_t i) { return places[i].section.kind != SectionKind::index; };
  const auto index = std::find_if_not(by_rank_.begin(), by_rank_.end(), is_used);
  opening_ = index == by_rank_.end() ? 1 : index - by_rank_.begin();
  const std::span used(by_rank_.begin(), std::stable_partition(by_rank_.begin(), by_rank_.end(), is_used));
  // A file with an index is laid out for range requests, and so only roughly by importance.
  std::stable_sort(index, by_rank_.begin() + std::ssize(used), [&](std::uint32_t a, std::uint32_t b) {
    return entries_[a].importance > entries_[b].importance;
  });
  rank(used);
  by_section_ = by_rank_;
  std::stable_sort(by_section_.begin(), by_section_.begin() + used.size(),
                   [&](std::uint32_t a, std::uint32_t b) { return places[a].section < places[b].section; });

  lanes_.resize(1);
  for (const std::uint32_t number : used) {
    lanes_.resize(std::max<std::size_t>(lanes_.size(), places[number].lane + 1));
    lanes_[places[number].lane].by_rank.push_back(number);
  }
  for (Lane& lane : lanes_) {
    lane.by_due = lane.by_rank;
    std::stable_sort(lane.by_due.begin(), lane.by_due.end(), [&](std::uint32_t a, std::uint32_t b) {
      return std::pair(entries_[a].due, places[a].phase) < std::pair(entries_[b].due, places[b].phase);
    });
  }
}

std::shared_ptr<const Asset> make_asset(Bytes file) { return std::make_shared<const Asset>(std::move(file)); }

void Asset::rank(std::span<const std::uint32_t> used) {
  std::uint8_t highest = 0;
  for (std::size_t place = used.size(); place-- > 0;) {
    Entry& entry = entries_[used[place]];
    // A header is worth what it leads to. Its own importance would put every asset's before all else.
    if (place > 0 || used.size() == 1) highest = std::max(highest, entry.importance);
    entry.rank = highest;
  }
}

}  // namespace aspen
