#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>
#include <vector>

#include "aspen/authoring/files.h"
#include "aspen/decoder.h"

namespace aspen {

/// What the program lets a file of this size claim: 512 MiB and 10,000 times its bytes, or 2 GiB where its
/// size is unknown. ASPEN_MEMORY in the environment, in MiB, takes the place of both.
std::uint64_t memory_budget(std::optional<std::uint64_t> file_size);

/// A decoder's complaint as an Error, with the way out if there is one.
[[noreturn]] void refuse_stream(const std::string& name, const std::string& complaint);

/// Judges a stream of which `total` bytes were read, up to `limit`, as `read_aspen` does.
void check_arrival(const std::string& name, const Decoder& decoder, std::uint64_t total, std::uint64_t limit,
                   Notes& notes);

/// Feeds `decoder` a whole stream that was just encoded.
void feed_whole(std::span<const std::byte> bytes, Decoder& decoder);

}  // namespace aspen
