#include "formats/text/uri.h"

#include <array>
#include <charconv>

namespace aspen {

std::string percent_decoded(std::string_view text) {
  std::string decoded;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char* const digits = text.data() + i + 1;
    unsigned char byte = 0;
    const bool is_escape = text[i] == '%' && i + 2 < text.size() &&
                           std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
    decoded += is_escape ? static_cast<char>(byte) : text[i];
    if (is_escape) i += 2;
  }
  return decoded;
}

std::optional<Bytes> data_of(std::string_view uri) {
  static constexpr auto values = [] {
    constexpr std::string_view alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::array<int, 256> table{};
    table.fill(-1);
    for (int i = 0; i < 64; ++i) table[static_cast<unsigned char>(alphabet[i])] = i;
    return table;
  }();
  const std::size_t comma = uri.find(',');
  if (comma == std::string_view::npos || !uri.substr(0, comma).ends_with(";base64")) return std::nullopt;
  Bytes data;
  unsigned pending = 0, pending_bits = 0;
  for (const unsigned char letter : uri.substr(comma + 1, uri.find('=', comma) - comma - 1)) {
    if (letter <= ' ') continue;
    if (values[letter] < 0) return std::nullopt;
    pending = pending << 6 | values[letter];
    if ((pending_bits += 6) >= 8) data.push_back(static_cast<std::byte>(pending >> (pending_bits -= 8)));
  }
  return data;
}

}  // namespace aspen
