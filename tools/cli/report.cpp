#include "tools/cli/report.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "codec/encode/format_length.h"

namespace aspen {

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string printable(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char letter) { return letter < ' ' || letter == 0x7F; }, ' ');
  return text;
}

void print_notes(const Notes& notes) {
  for (const std::string& note : notes) fmt::print(stderr, "note: {}\n", printable(note));
}

void print_summary(const std::filesystem::path& output, const Encoded& encoded, std::uint64_t points) {
  const Header& header = encoded.header;
  const bool plant = header.subject == Subject::plant;
  const std::uint64_t floats = points * (plant ? 4 : 3) + 3 * encoded.frame_count * header.track_count;
  std::string errors = "shape " + format_length(encoded.shape_error);
  if (plant) errors += fmt::format(", radii {:.1f}%", 100 * encoded.radius_error);
  if (header.frame_count > 0) {
    errors += fmt::format(", motion {}{} (RMS {})", header.channel_count > 0 ? "at most " : "",
                          format_length(encoded.motion_error), format_length(encoded.motion_rms));
  }
  fmt::print(stderr, "{}: {} bytes, {:.1f}:1 against raw floats; largest error: {}\n", output.string(),
             encoded.bytes.size(),
             static_cast<double>(floats * sizeof(float)) / static_cast<double>(encoded.bytes.size()), errors);
}

ProgressLine::ProgressLine(std::string label)
    : label_(std::move(label)), on_terminal_(isatty(STDERR_FILENO) != 0) {
  show(0);
}

ProgressLine::~ProgressLine() {
  if (on_terminal_) std::fputs("\r\033[K", stderr);
}

void ProgressLine::show(double share) {
  const int percent = static_cast<int>(100 * share);
  if (on_terminal_ && percent != percent_) fmt::print(stderr, "\r{} {}%", label_, percent);
  percent_ = percent;
}

}  // namespace aspen
