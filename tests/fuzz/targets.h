#pragma once

#include <cstddef>
#include <span>
#include <string_view>

// Each target takes any bytes. It returns unless it has found a fault.

namespace aspen::fuzz {

using Input = std::span<const std::byte>;

void decoder(Input input);
void fetch(Input input);
void stand(Input input);
void datagrams(Input input);
void http(Input input);

void scans(Input input);
void meshes(Input input);
void mat(Input input);
void gltf(Input input);
void vrml_scenes(Input input);
void vrml_codes(Input input);
void recipes(Input input);
void lists(Input input);
void geojson(Input input);
void workbook(Input input);

/// Stands between the datagrams of one input. Unlike a length, it survives insertions.
inline constexpr std::string_view datagram_break = "\n--\n";
inline constexpr unsigned datagram_session = 0x5E55;

inline std::string_view text_of(Input input) {
  return {reinterpret_cast<const char*>(input.data()), input.size()};
}

/// Ends the program, as a sanitiser would, where a promise is broken.
void require(bool promise, const char* what);

}  // namespace aspen::fuzz
