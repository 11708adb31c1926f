#include "codec/packing.h"

#include <cmath>
#include <limits>
#include <map>
#include <utility>

namespace aspen {
namespace {

/// A layer smaller than this does not repay a chunk's envelope, and joins the next.
constexpr std::size_t smallest_layer = 96;
constexpr double typical_envelope = 12;

/// Smaller goes first.
struct Rank {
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
    if (!milestone.ends_layer || milestone.size < start + smallest_layer) continue;
    if (milestone.size + smallest_layer / 2 <= end) end = milestone.size;
    break;
  }
  const std::size_t chunks = (end - start + largest_payload - 1) / largest_payload;
  return chunks <= 1 ? end : start + (end - start + chunks - 1) / chunks;
}

void cut(const Section& section, std::vector<std::size_t> needs, std::vector<Candidate>& candidates) {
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
      }
      if (milestone.size <= end) chunk.final_frames = milestone.final_frames;
      from = milestone.size;
    }
    candidate.chunk = chunk;
    candidate.needs = std::exchange(needs, {candidates.size()});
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
    if (candidate.gain > 0) candidate.rank.bytes_per_gain = cost / candidate.gain;
  }
  for (auto candidate = candidates.rbegin(); candidate != candidates.rend(); ++candidate) {
    for (const std::size_t need : candidate->needs) {
      candidates[need].rank = std::min(candidates[need].rank, candidate->rank);
    }
  }
}

/// Four steps to a doubling, with 128 for a byte that removes one squared tolerance.
std::uint8_t importance(const Rank& rank, double tolerance) {
  const double doublings = -std::log2(rank.bytes_per_gain) - 2 * std::log2(tolerance);
  return static_cast<std::uint8_t>(std::clamp(128 + 4 * doublings, 0.0, 254.0));
}

Bytes header_chunk(const Header& header) {
  const Bytes payload = write_header(header);
  Bytes bytes;
  append_chunk({.last = true, .importance = 255, .payload = payload}, bytes);
  return bytes;
}

}  // namespace

Bytes pack(Header& header, const std::vector<Section>& sections) {
  std::vector<Candidate> candidates;
  std::map<SectionId, std::size_t> last_chunks;
  for (const Section& section : sections) {
    std::vector<std::size_t> needs;
    for (const SectionId dependency : section.dependencies) needs.push_back(last_chunks.at(dependency));
    cut(section, std::move(needs), candidates);
    last_chunks[section.id] = candidates.size() - 1;
  }
  rank(candidates);
  std::stable_sort(candidates.begin(), candidates.end(),
                   [](const Candidate& a, const Candidate& b) { return a.rank < b.rank; });

  Bytes file = header_chunk(header);
  for (Candidate& candidate : candidates) {
    candidate.chunk.importance = importance(candidate.rank, header.shape_tolerance);
    append_chunk(candidate.chunk, file);
  }
  header.chunk_count = candidates.size() + 1;
  header.byte_count = file.size();
  const Bytes opening = header_chunk(header);
  std::copy(opening.begin(), opening.end(), file.begin());
  return file;
}

}  // namespace aspen
