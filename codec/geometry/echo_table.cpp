#include "codec/geometry/echo_table.h"

#include <algorithm>
#include <cstdlib>

namespace aspen {

EchoTable::EchoTable(std::size_t corner_count, unsigned mirror)
    : entries_(2 * corner_count + 1), mirror_(mirror) {}

Steps EchoTable::folded(Steps value) const {
  if (mirror_ != no_mirror) value[mirror_] = std::abs(value[mirror_]);
  return value;
}

EchoTable::Entry& EchoTable::entry_of(const Steps& a, const Steps& b) {
  const std::uint32_t hash = hash_of(folded(a)), other = hash_of(folded(b));
  const std::uint32_t check = (hash ^ hash >> 15) + (other ^ other >> 15);
  Entry& entry = entries_[check % entries_.size()];
  if (entry.check != check) entry = {check};
  return entry;
}

void EchoTable::offer(const Topology& topology, std::span<const std::uint32_t> ids,
                      std::span<const Steps> values, std::uint32_t first_face, std::uint32_t corner,
                      Guesses<Steps>& guesses) {
  const auto at = [&](std::uint32_t other) { return values[ids[other]]; };
  const std::uint32_t face = topology.faces[corner];
  for (std::uint32_t own = topology.starts[std::max(next_face_, first_face)]; own < topology.starts[face];
       ++own) {
    const std::uint32_t before = topology.previous(own);
    auto& [latest, earlier] = entry_of(at(before), at(topology.previous(before))).thirds;
    if (latest != Topology::none && folded(values[latest]) == folded(at(own))) continue;
    earlier = latest;
    latest = ids[own];
  }
  next_face_ = face;

  const std::uint32_t before = topology.previous(corner), far = topology.previous(before);
  if (ids[before] >= ids[corner] || ids[far] >= ids[corner]) return;
  // The face on the other side of that edge has been met here too, and is not the one.
  const std::uint32_t behind = topology.previous(topology.opposite(far));
  for (const std::uint32_t third : entry_of(at(before), at(far)).thirds) {
    if (third == Topology::none || (behind < corner && folded(at(behind)) == folded(values[third]))) continue;
    Steps guess = folded(values[third]);
    if (mirror_ != no_mirror && at(before)[mirror_] + at(far)[mirror_] < 0) guess[mirror_] = -guess[mirror_];
    return guesses.set(from_echo, guess);
  }
}

std::size_t count_repeats(std::vector<std::uint32_t>& hashes) {
  std::sort(hashes.begin(), hashes.end());
  return hashes.end() - std::unique(hashes.begin(), hashes.end());
}

}  // namespace aspen
