#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>
#include <vector>

#include "animation/decoder.h"
#include "formats/read_options.h"

namespace aspen {

inline constexpr std::uint64_t every_byte = UINT64_MAX;

/// Feeds `decoder` up to `limit` bytes of a file, or of standard input for `-`, and appends them to `copy`
/// if that is given. Returns their number. A partial stream gets a note; a damaged one, or one that lacks
/// its header, throws Error.
std::uint64_t read_aspen(const std::filesystem::path& path, std::uint64_t limit, Decoder& decoder,
                         Notes& notes, std::vector<std::byte>* copy = nullptr);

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

void write_aspen(const std::filesystem::path& path, std::span<const std::byte> bytes);

}  // namespace aspen
