// libFuzzer's entry points. It passes over arguments that start with two dashes, and `--NAME` picks the
// target.

#include <zlib.h>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <vector>

#include "codec/container/chunk.h"
#include "tests/fuzz/targets.h"

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t most);

namespace aspen::fuzz {
namespace {

enum class Kind : std::uint8_t { text, chunks, binary };

struct Target {
  std::string_view name;
  void (*run)(Input);
  Kind kind = Kind::text;
};

constexpr std::array<Target, 15> targets{{{"decoder", decoder, Kind::chunks},
                                          {"fetch", fetch, Kind::chunks},
                                          {"stand", stand, Kind::chunks},
                                          {"datagrams", datagrams, Kind::binary},
                                          {"scans", scans},
                                          {"meshes", meshes},
                                          {"mat", mat, Kind::binary},
                                          {"gltf", gltf},
                                          {"vrml", vrml_scenes},
                                          {"vrml_codes", vrml_codes, Kind::binary},
                                          {"recipes", recipes},
                                          {"lists", lists},
                                          {"geojson", geojson},
                                          {"workbook", workbook},
                                          {"http", http}}};
const Target* chosen = nullptr;

/// Mutates the inside of one chunk, and gives it the size and the checksum that let it through.
/// Returns the file's new size, or zero if it has no sound chunk.
std::size_t mutate_chunk(std::uint8_t* data, std::size_t size, std::size_t most, unsigned choice) {
  constexpr std::size_t opening_size = 2, checksum_size = 4, largest = 2047;
  const Input file = std::as_bytes(std::span(data, size));
  std::vector<Input> chunks;
  for (std::size_t at = 0; at < size;) {
    const ParsedChunk parsed = parse_chunk(file.subspan(at));
    const bool is_whole = parsed.status == ParsedChunk::Status::whole;
    if (is_whole) chunks.push_back(file.subspan(at, parsed.size));
    at += is_whole ? parsed.size : 1;
  }
  if (chunks.empty() || size > most) return 0;
  const Input old = chunks[choice % chunks.size()];
  std::uint8_t* const start = data + (old.data() - file.data());

  std::vector<std::uint8_t> chunk(start, start + old.size());
  chunk.resize(std::min(largest, old.size() + most - size));
  const std::size_t envelope = opening_size + checksum_size;
  chunk.resize(envelope +
               LLVMFuzzerMutate(&chunk[opening_size], old.size() - envelope, chunk.size() - envelope));
  chunk[0] = chunk.size() % 256;
  chunk[1] = (chunk[1] & ~(largest >> 8)) | chunk.size() >> 8;
  const std::uint32_t sum = crc32(0, chunk.data(), chunk.size() - checksum_size);
  std::memcpy(&chunk[chunk.size() - checksum_size], &sum, checksum_size);

  std::memmove(start + chunk.size(), start + old.size(), data + size - start - old.size());
  std::memcpy(start, chunk.data(), chunk.size());
  return size - old.size() + chunk.size();
}

/// Puts an awkward number in the place of one in a text, which leaves its grammar whole.
/// Returns the new size, or zero if it has no number.
std::size_t mutate_number(std::uint8_t* data, std::size_t size, std::size_t most, unsigned choice) {
  constexpr std::array<std::string_view, 20> numbers{
      "0",    "1",    "2",     "3",   "4",          "7",          "-1",   "-2",     "0.5",   "255",
      "5121", "5125", "65536", "1e7", "2147483647", "4294967296", "1e30", "-1e308", "1e-30", "1e-320"};
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  const std::size_t start = text.find_first_of("0123456789", choice / numbers.size() % (size + 1));
  if (start == std::string_view::npos) return 0;
  const std::size_t end = std::min(text.find_first_not_of("0123456789.", start), size);
  const std::string_view number = numbers[choice % numbers.size()];
  const std::size_t changed = size - (end - start) + number.size();
  if (changed > most) return 0;
  std::memmove(data + start + number.size(), data + end, size - end);
  std::copy(number.begin(), number.end(), data + start);
  return changed;
}

}  // namespace

void require(bool promise, const char* what) {
  if (promise) return;
  std::fprintf(stderr, "Broken promise: %s\n", what);
  std::abort();
}

extern "C" int LLVMFuzzerInitialize(const int* count, char*** arguments) {
  for (const std::string_view argument : std::span(*arguments, *count)) {
    if (argument == "--list") {
      for (const Target& target : targets) std::puts(target.name.data());
      std::exit(0);
    }
    for (const Target& target : targets) {
      if (argument.starts_with("--") && argument.substr(2) == target.name) chosen = &target;
    }
  }
  if (chosen != nullptr) return 0;
  std::fputs("Name a target, as in --decoder. --list prints them.\n", stderr);
  std::exit(2);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  chosen->run(std::as_bytes(std::span(data, size)));
  return 0;
}

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t most,
                                               unsigned seed) {
  // The other mutations are left as damage.
  std::size_t mutated = 0;
  if (chosen->kind == Kind::chunks && seed % 8 != 0) mutated = mutate_chunk(data, size, most, seed / 8);
  if (chosen->kind == Kind::text && seed % 8 > 2) mutated = mutate_number(data, size, most, seed / 8);
  return mutated > 0 ? mutated : LLVMFuzzerMutate(data, size, most);
}

}  // namespace aspen::fuzz
