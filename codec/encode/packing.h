#pragma once

#include <cstdint>
#include <vector>

#include "codec/container/chunk.h"
#include "codec/container/header.h"

namespace aspen {

/// The few chunks that get something standing and moving go before all the rest.
inline constexpr std::uint32_t opening_stage = 0;
inline constexpr std::uint32_t main_stage = 1;

/// A place in a section up to which its bytes are of use.
struct Milestone {
  std::size_t size = 0;
  /// The squared error that the bytes since the last milestone remove, in m², summed over tracks.
  double gain = 0;
  /// Chunks of an earlier stage go first, whatever their importance.
  std::uint32_t stage = main_stage;
  std::uint32_t final_frames = 0;
  /// What follows is worth much less, so a chunk should end here.
  bool ends_pass = false;
  /// It is of no use without so many bytes of an earlier section, unless that is 0.
  std::pair<SectionId, std::size_t> need;
};

struct Section {
  SectionId id;
  Bytes bytes;
  /// Sections that come earlier in the list, and are needed whole. All depend on the header unasked.
  std::vector<SectionId> dependencies;
  /// By rising size. The last stands for the section's end. A section that only serves others needs none.
  std::vector<Milestone> milestones;
};

/// A section that goes ahead of all that have gains of their own. Among such sections, a lower `turn` goes
/// first.
Section opening_section(SectionId id, Bytes bytes, std::vector<SectionId> needs, int turn = 0);

std::size_t bytes_of(std::span<const Section> sections);

/// Cuts sections into chunks, and lays those out after the header: the most important first, but each after
/// what it depends on. The index follows the first few, and later clips come last. Fills in the header's
/// chunk and byte counts.
Bytes pack(Header& header, const std::vector<Section>& sections);

}  // namespace aspen
