#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/files.h"
#include "formats/io/input_file.h"
#include "formats/io/output_file.h"

// What MDD and PC2 share: 32-bit words, and after a header, frame upon frame of x, y and z.

namespace aspen {

/// For a cache that states no rate.
inline constexpr double default_cache_fps = 30;

/// Fills `words`, which holds 32-bit integers or floats. Returns false if the file ends first.
bool read_words(InputFile& file, std::span<std::byte> words, std::endian order);
void write_words(OutputFile& file, std::span<const std::byte> words, std::endian order);

/// Checks a header's counts against the size of its file, and returns the number of frames that are there.
std::uint32_t count_frames(const InputFile& file, std::uint64_t header_bytes, std::int32_t points,
                           std::int32_t frames, Notes& notes);

/// The frames that follow in `file`, times `unit`. Reading one that is not finite throws.
std::unique_ptr<Clip> cache_frames(InputFile file, const ClipInfo& info, std::endian order, double unit);

/// Writes all of `clip`, with `origin` added.
void write_frames(OutputFile& file, Clip& clip, Vec3 origin, std::endian order);

}  // namespace aspen
