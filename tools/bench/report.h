#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "aspen/types.h"
#include "codec/entropy/bits.h"

// Taking figures, and printing them as Markdown.

namespace aspen::bench {

using Row = std::vector<std::string>;

/// Prints a heading, the method, and the head of a table.
void start_table(const std::string& title, const std::string& method, const Row& head);
void print_row(const Row& row);

/// With commas between the thousands.
std::string grouped(std::uint64_t count);
std::string milliseconds(double seconds);
std::string megabytes(double bytes);
std::string ratio(double value);

/// In seconds.
double wall_time(const std::function<void()>& work);
/// In seconds, over all threads. Other programs disturb it far less than they do the wall clock.
double processor_time(const std::function<void()>& work);
/// The least wall time of each job. They take turns, so that a busy spell does not fall on one alone.
std::vector<double> least_times(const std::vector<std::function<void()>>& jobs, int rounds);

/// The most that this process has held, in bytes. `getrusage` would count what its parent held.
double peak_memory();

struct Errors {
  double largest = 0, rms = 0;
};

Errors errors_between(std::span<const Point> a, std::span<const Point> b);

/// Throws Error unless every point is within `tolerance`.
void verify(const std::string& codec, std::span<const Point> decoded, std::span<const Point> input,
            double tolerance);

/// Runs a program and returns its standard output. Throws Error if it fails.
std::string output_of(const std::vector<std::string>& command);

/// An empty file in the temporary folder, which goes with this object.
class ScratchFile {
 public:
  explicit ScratchFile(const std::string& extension = "");
  ~ScratchFile();
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;

  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_;
};

}  // namespace aspen::bench
