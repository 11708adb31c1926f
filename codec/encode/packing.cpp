#include "codec/encode/packing.h"

#include <cmath>
#include <limits>
#include <map>
#include <tuple>
#include <utility>

#include "codec/container/file_index.h"
#include "codec/container/importance.h"

namespace aspen {
namespace {

/// A pass smaller than this does not repay a chunk's envelope, and joins the next.
constexpr std::size_t smallest_pass = 80;
constexpr double typical_envelope = 12;
/// Batches grow within these limits. A run's size must fit 32 bits.
constexpr std::size_t smallest_batch = 1000, largest_batch = 1 << 30;

/// Any client takes so many bytes before it could use an index, so they go strictly by rank.
constexpr std::size_t first_bytes = 4096;

/// Smaller goes first.
struct Rank {
  std::uint32_t clip = 0;
  std::uint32_t stage = UINT32_MAX;
  double bytes_per_gain = std::numeric_limits<double>::max();

  auto operator<=>(const Rank&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm.
};

struct Candidate {
  Chunk chunk;
  double gain = 0;
  Rank rank;
  std::vector<std::size_t> needs;  ///< Earlier candidates.
};

/// Where the chunk that starts at `start` ends.
std::size_t chunk_end(const Section& section, std::size_t start) {
  std::size_t end = section.bytes.size();
  for (const Milestone& milestone : section.milestones) {
    if (!milestone.ends_pass || milestone.size < start + smallest_pass) continue;
    if (milestone.size + smallest_pass / 2 <= end) end = milestone.size;
    break;
  }
  const std::size_t chunks = (end - start + largest_payload - 1) / largest_payload;
  return chunks <= 1 ? end : start + (end - start + chunks - 1) / chunks;
}

/// Each chunk's place among the candidates, by its section and the size that it brings that to.
using ChunkPlaces = std::map<std::pair<SectionId, std::size_t>, std::size_t>;

void cut(const Section& section, ChunkPlaces& places, std::vector<Candidate>& candidates) {
  std::vector<std::size_t> needs;
  for (const SectionId dependency : section.dependencies)
    needs.push_back(std::prev(places.upper_bound({dependency, SIZE_MAX}))->second);
  Chunk chunk{section.id};
  chunk.dependencies = section.dependencies;
  for (std::size_t start = 0; !chunk.last; ++chunk.part) {
    const std::size_t end = chunk_end(section, start);
    chunk.payload = std::span(section.bytes).subspan(start, end - start);
    chunk.last = end == section.bytes.size();
    Candidate candidate;
    std::size_t from = 0;
    for (const Milestone& milestone : section.milestones) {
      const std::size_t to = std::max(milestone.size, from + 1);
      if (to > start && (from < end || chunk.last)) {
        const std::size_t inside = chunk.last ? to : std::min(to, end);
        candidate.gain += milestone.gain * (inside - std::max(from, start)) / static_cast<double>(to - from);
        candidate.rank.stage = std::min(candidate.rank.stage, milestone.stage);
        const std::size_t need =
            milestone.need.second > 0 ? places.lower_bound(milestone.need)->second : SIZE_MAX;
        if (need != SIZE_MAX && std::ranges::count(needs, need) == 0) needs.push_back(need);
      }
      if (milestone.size <= end) chunk.final_frames = milestone.final_frames;
      from = milestone.size;
    }
    candidate.chunk = chunk;
    candidate.needs = std::exchange(needs, {candidates.size()});
    places[{section.id, end}] = candidates.size();
    candidates.push_back(std::move(candidate));
    chunk.dependencies.clear();
    start = end;
  }
}

/// Ranks each chunk by its own worth, or by that of one which needs it if that is more.
void rank(std::vector<Candidate>& candidates) {
  std::vector<double> users(candidates.size());
  for (const Candidate& candidate : candidates) {
    for (const std::size_t need : candidate.needs) ++users[need];
  }
  // A chunk with no gain of its own is paid for by those that need it.
  std::vector<double> costs;
  for (Candidate& candidate : candidates) {
    double cost = static_cast<double>(candidate.chunk.payload.size()) + typical_envelope;
    for (const std::size_t need : candidate.needs) {
      if (candidates[need].gain == 0) cost += costs[need] / users[need];
    }
    costs.push_back(cost);
    double gain = candidate.gain;
    if (gain <= 0) continue;
    // A bit plane brings its predictors forward, so those that are worth less hold it back.
    for (const std::size_t need : candidate.needs) {
      const Candidate& other = candidates[need];
      if (candidate.chunk.section.kind != SectionKind::enhancement_layer ||
          other.chunk.section.kind != SectionKind::predictors || other.gain <= 0 ||
          costs[need] / other.gain <= cost / gain)
        continue;
      cost += costs[need] / users[need];
      gain += other.gain / users[need];
    }
    candidate.rank.bytes_per_gain = cost / gain;
  }
  for (auto candidate = candidates.rbegin(); candidate != candidates.rend(); ++candidate) {
    for (const std::size_t need : candidate->needs) {
      candidates[need].rank = std::min(candidates[need].rank, candidate->rank);
    }
  }
}

/// 128 stands for a byte that removes one squared tolerance.
std::uint8_t importance(const Rank& rank, double tolerance) {
  const double doublings = -std::log2(rank.bytes_per_gain) - 2 * std::log2(tolerance);
  return static_cast<std::uint8_t>(std::clamp(128 + importance_per_doubling * doublings, 0.0, 254.0));
}

/// Cuts ranked chunks into batches that grow, and gathers each batch's chunks by scope. So a segment takes
/// few range requests, while a prefix that ends with a batch is as good as any. Appends them to `bytes`.
std::vector<Run> lay_out_runs(const Header& header, std::span<Candidate> candidates, Bytes& bytes) {
  const auto place = [&](const Candidate& candidate) {
    const auto [kind, index] = scope_of(header, candidate.chunk.section);
    const std::int64_t segment = kind == Scope::Kind::clip ? -1
                                 : kind == Scope::Kind::segment_group
                                     ? std::int64_t{index} * header.reel_segments
                                     : index;
    return std::tuple(candidate.rank.clip, candidate.rank.stage, segment, kind);
  };
  // Slow growth keeps a prefix even among the segments, and fast growth suits seeking in a long clip.
  const std::size_t slowness = segment_count(header) > header.reel_segments ? 2 : 5;
  std::vector<Run> runs;
  while (!candidates.empty()) {
    const std::size_t batch_size = std::clamp(bytes.size() / slowness, smallest_batch, largest_batch);
    std::size_t count = 0;
    for (std::size_t size = 0; count < candidates.size() && size < batch_size; ++count)
      size += candidates[count].chunk.payload.size();
    const std::span batch = candidates.first(count);
    std::stable_sort(batch.begin(), batch.end(), [&](auto& a, auto& b) { return place(a) < place(b); });
    double sum = 0;
    for (const Candidate& candidate : batch) {
      const Scope scope = scope_of(header, candidate.chunk.section);
      if (&candidate == batch.data() || scope != runs.back().scope) {
        runs.push_back({scope});
        sum = 0;
      }
      const std::size_t start = bytes.size();
      append_chunk(candidate.chunk, bytes);
      sum += static_cast<double>(candidate.chunk.importance * (bytes.size() - start));
      runs.back().size += bytes.size() - start;
      runs.back().importance = std::lround(sum / runs.back().size);
    }
    candidates = candidates.subspan(count);
  }
  return runs;
}

Bytes header_chunk(const Header& header) {
  const Bytes payload = write_header(header);
  Bytes bytes;
  append_chunk({.last = true, .importance = 255, .payload = payload}, bytes);
  return bytes;
}

}  // namespace

Section opening_section(SectionId id, Bytes bytes, std::vector<SectionId> needs, int turn) {
  const Milestone all{bytes.size(), std::pow(1e10, 3 - turn), opening_stage};
  return {id, std::move(bytes), std::move(needs), {all}};
}

std::size_t bytes_of(std::span<const Section> sections) {
  std::size_t size = 0;
  for (const Section& section : sections) size += section.bytes.size();
  return size;
}

Bytes pack(Header& header, const std::vector<Section>& sections) {
  std::vector<Candidate> candidates;
  ChunkPlaces places;
  for (const Section& section : sections) cut(section, places, candidates);
  for (Candidate& candidate : candidates) {
    const Scope scope = scope_of(header, candidate.chunk.section);
    if (scope.kind == Scope::Kind::later_clip) candidate.rank.clip = scope.index;
  }
  rank(candidates);
  std::stable_sort(candidates.begin(), candidates.end(),
                   [](const Candidate& a, const Candidate& b) { return a.rank < b.rank; });
  for (Candidate& candidate : candidates)
    candidate.chunk.importance =
        candidate.rank.clip > 0 ? 0 : importance(candidate.rank, header.shape_tolerance);

  Bytes file = header_chunk(header);
  std::span<Candidate> rest = candidates;
  const auto is_ahead_of_index = [&](const Candidate& next) {
    return next.rank.clip == 0 &&
           (next.rank.stage == opening_stage || file.size() + next.chunk.payload.size() < first_bytes);
  };
  for (; !rest.empty() && is_ahead_of_index(rest.front()); rest = rest.subspan(1))
    append_chunk(rest.front().chunk, file);
  Bytes runs;
  const Section index{{SectionKind::index}, write_index(lay_out_runs(header, rest, runs))};
  std::vector<Candidate> index_parts;
  cut(index, places, index_parts);
  for (const Candidate& part : index_parts) append_chunk(part.chunk, file);
  file.insert(file.end(), runs.begin(), runs.end());
  header.chunk_count = 1 + candidates.size() + index_parts.size();
  header.byte_count = file.size();
  const Bytes opening = header_chunk(header);
  std::copy(opening.begin(), opening.end(), file.begin());
  return file;
}

}  // namespace aspen
