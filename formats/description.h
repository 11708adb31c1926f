#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/files.h"
#include "codec/container/header.h"
#include "formats/io/file_kind.h"
#include "plants/measures.h"

namespace aspen {

/// What a file holds. Lengths are in metres.
struct Description {
  FileKind kind = FileKind::aspen;
  Subject subject = Subject::plant;
  Up up = Up::z;
  Box box;  ///< Around the shape at rest.
  std::uint64_t branches = 0;
  std::uint64_t points = 0;  ///< The tracks of a stream.
  std::uint64_t faces = 0;
  ClipInfo motion{.fps = 0};
  std::uint64_t bytes = 0;
  bool complete = true;
  std::optional<Header> header;  ///< Of a stream.
  std::uint64_t branches_arrived = 0;
  std::uint64_t joints = 0, morph_targets = 0;
  std::vector<ClipInfo> clips;
};

/// Reads the whole of any file that Aspen reads, and so checks it too. Throws Error.
Description describe(const std::filesystem::path& path, ReadOptions options, Notes& notes);

}  // namespace aspen
