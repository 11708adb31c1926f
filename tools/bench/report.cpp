#include "tools/bench/report.h"

#include <fmt/format.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <ctime>
#include <filesystem>
#include <fstream>

#include "aspen/authoring/error.h"
#include "platform/process.h"

namespace aspen::bench {

void start_table(const std::string& title, const std::string& method, const Row& head) {
  fmt::print("\n## {}\n\n{}\n\n", title, method);
  print_row(head);
  print_row(Row(head.size(), "---"));
}

void print_row(const Row& row) {
  for (const std::string& cell : row) fmt::print("| {} ", cell);
  fmt::print("|\n");
  std::fflush(stdout);
}

std::string grouped(std::uint64_t count) {
  return count < 1000 ? std::to_string(count) : fmt::format("{},{:03}", grouped(count / 1000), count % 1000);
}

std::string milliseconds(double seconds) {
  return seconds < 0.1 ? fmt::format("{:.2f} ms", 1e3 * seconds)
                       : grouped(std::llround(1e3 * seconds)) + " ms";
}

std::string megabytes(double bytes) { return fmt::format("{:.1f} MB", bytes / 1e6); }
std::string ratio(double value) { return fmt::format("{:.2f}", value); }

double wall_time(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double processor_time(const std::function<void()>& work) {
  const std::clock_t start = std::clock();
  work();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

std::vector<double> least_times(const std::vector<std::function<void()>>& jobs, int rounds) {
  std::vector<double> least(jobs.size(), INFINITY);
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t i = 0; i < jobs.size(); ++i) least[i] = std::min(least[i], wall_time(jobs[i]));
  }
  return least;
}

double peak_memory() { return static_cast<double>(platform::peak_memory(getpid())); }

Errors errors_between(std::span<const Point> a, std::span<const Point> b) {
  double largest = 0;
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const Vec3 error = to_vec(a[i]) - to_vec(b[i]);
    largest = std::max(largest, dot(error, error));
    sum += dot(error, error);
  }
  return {std::isfinite(sum) ? std::sqrt(largest) : INFINITY, std::sqrt(sum / static_cast<double>(a.size()))};
}

void verify(const std::string& codec, std::span<const Point> decoded, std::span<const Point> input,
            double tolerance) {
  const double error = errors_between(decoded, input).largest;
  if (error > tolerance) throw Error(fmt::format("{} is {} m out, beyond {} m", codec, error, tolerance));
}

std::string output_of(const std::vector<std::string>& command) {
  std::string line;
  for (const std::string& word : command) {
    line += '\'';
    for (const char letter : word) line += letter == '\'' ? "'\\''" : std::string(1, letter);
    line += "' ";
  }
  FILE* const pipe = popen(line.c_str(), "r");
  if (pipe == nullptr) throw Error("cannot start " + command[0]);
  std::string output;
  for (int letter = 0; (letter = std::fgetc(pipe)) != EOF;) output += static_cast<char>(letter);
  if (pclose(pipe) != 0) throw Error(line + "failed");
  return output;
}

ScratchFile::ScratchFile(const std::string& extension)
    : path_(std::filesystem::temp_directory_path() / ("aspen-bench-XXXXXX" + extension)) {
  const int file = mkstemps(path_.data(), static_cast<int>(extension.size()));
  if (file < 0) throw Error("cannot create " + path_);
  close(file);
}

ScratchFile::~ScratchFile() { std::remove(path_.c_str()); }

}  // namespace aspen::bench
