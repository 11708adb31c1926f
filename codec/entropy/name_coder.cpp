#include "codec/entropy/name_coder.h"

namespace aspen {

std::string NameCoder::code(const std::string& name, std::size_t longest) {
  const auto letter_at = [](const std::string& text, std::size_t place) -> std::uint8_t {
    return place < text.size() ? text[place] : 0;
  };
  const auto is_digit = [](unsigned letter) { return letter >= '0' && letter <= '9'; };
  std::string coded;
  std::uint32_t recent = 0;
  for (bool was_hit = true; coded.size() < longest;) {
    std::uint8_t& successor = successors_[(recent % (1 << 24)) * 0x9E3779B1 >> 20];
    const std::uint8_t above = letter_at(last_, coded.size());
    const unsigned context = (was_hit ? 2 : 0) + (above == successor ? 4 : 0) + (is_digit(above) ? 8 : 0);
    std::uint8_t letter = letter_at(name, coded.size());
    if (was_hit = coder_.bit(hits_[context], letter == above); was_hit) {
      letter = above;
    } else if (above != successor && coder_.bit(hits_[context + 1], letter == successor)) {
      letter = successor;
    } else {
      unsigned node = 1;
      for (int bit = 7; bit >= 0; --bit)
        node = 2 * node +
               (coder_.bit(letters_[node + (is_digit(above) ? 256 : 0)], (letter >> bit) % 2 == 1) ? 1 : 0);
      letter = node % 256;
    }
    successor = letter;
    if (letter == 0) break;
    coded.push_back(static_cast<char>(letter));
    recent = recent << 8 | letter;
  }
  return last_ = coded;
}

}  // namespace aspen
