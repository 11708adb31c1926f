#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/files.h"

// What the program tells its user, on standard error. Notes wait for success, so that a failure is one line.

namespace aspen {

/// As in "1 file" and "2 files".
std::string counted(std::size_t count, std::string_view noun);

/// With spaces for control characters, so that a name from a file cannot steer the terminal.
std::string printable(std::string text);

void print_notes(const Notes& notes);

/// One line of size, ratio to raw floats and measured error. `points` counts those of the input's shape.
void print_summary(const std::filesystem::path& output, const Encoded& encoded, std::uint64_t points);

/// A percentage that is shown only on a terminal, and wiped when this goes out of scope.
class ProgressLine {
 public:
  explicit ProgressLine(std::string label);
  ~ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;

  void show(double share);

 private:
  std::string label_;
  bool on_terminal_;
  int percent_ = -1;
};

}  // namespace aspen
