#pragma once

#include <cstdint>
#include <map>

#include "codec/container/chunk.h"

namespace aspen {

/// Joins chunks, which may come in any order and more than once, into sections.
class SectionStore {
 public:
  /// The parts of a section up to the first that is missing.
  struct Prefix {
    Bytes bytes;
    std::uint32_t parts = 0;
    std::uint32_t final_frames = 0;
    bool whole = false;
  };

  /// Returns false for a chunk that it already has.
  bool add(const Chunk& chunk);

  /// Empty where nothing has arrived.
  [[nodiscard]] const Prefix& prefix(SectionId id) const;

  /// Null until all of the section is here.
  [[nodiscard]] const Bytes* whole(SectionId id) const;

 private:
  struct Section {
    Prefix prefix;
    std::map<std::uint32_t, Prefix> early_parts;
  };

  std::map<SectionId, Section> sections_;
  Prefix nothing_;
};

}  // namespace aspen
