#include "codec/container/impostor.h"

#include <algorithm>
#include <string>

namespace aspen {

std::string_view impostor(std::span<const std::byte> start) {
  std::string text;
  for (const std::byte byte : start.first(std::min(start.size(), impostor_bytes))) {
    const auto letter = static_cast<unsigned char>(byte);
    // Before its first tag, a page may have a byte-order mark and blanks.
    const bool leads = letter == 0xEF || letter == 0xBB || letter == 0xBF || letter == ' ' ||
                       (letter >= '\t' && letter <= '\r');
    if (!text.empty() || !leads)
      text += static_cast<char>(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
  }
  if (text.starts_with("version https://git-lfs"))
    return "this is a Git LFS pointer, and not the file; run `git lfs pull`, or publish the file outside LFS";
  for (const char* tag :
       {"<!doctype html", "<html", "<head", "<body", "<meta", "<script", "<title", "<!--"}) {
    if (text.starts_with(tag))
      return "this is a web page, and not the file; use the address of the raw file, with no login";
  }
  return {};
}

}  // namespace aspen
