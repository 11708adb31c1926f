#pragma once

#include <cstdint>
#include <vector>

namespace aspen {

/// Numbers the distinct values that corners have at each vertex, from 0 in the order that they are met.
class CornerHistory {
 public:
  static constexpr std::uint32_t none = UINT32_MAX;
  /// Only so many of a vertex's latest values are recalled, so that the hub of a fan takes linear time.
  static constexpr unsigned depth = 32;

  explicit CornerHistory(std::size_t vertex_count) : latest_(vertex_count, none) {}

  /// The number of a new value, which `corner` is the first to have.
  std::uint32_t add(std::uint32_t vertex, std::uint32_t corner) {
    earlier_.push_back(latest_[vertex]);
    first_corners_.push_back(corner);
    return latest_[vertex] = first_corners_.size() - 1;
  }

  /// The latest value but `age` at a vertex, or `none`.
  [[nodiscard]] std::uint32_t recall(std::uint32_t vertex, unsigned age) const {
    std::uint32_t value = latest_[vertex];
    for (; age > 0 && value != none; --age) value = earlier_[value];
    return value;
  }

  /// The age of the latest value at a vertex whose first corner `matches`, or `depth`.
  template <typename Matches>
  [[nodiscard]] unsigned age_of(std::uint32_t vertex, Matches matches) const {
    unsigned age = 0;
    for (std::uint32_t value = latest_[vertex]; value != none && age < depth;
         value = earlier_[value], ++age) {
      if (matches(first_corners_[value])) return age;
    }
    return depth;
  }

  /// The number of that value, or of a new one.
  template <typename Matches>
  std::uint32_t number(std::uint32_t vertex, std::uint32_t corner, Matches matches) {
    const unsigned age = age_of(vertex, matches);
    return age < depth ? recall(vertex, age) : add(vertex, corner);
  }

  /// For each value.
  [[nodiscard]] const std::vector<std::uint32_t>& first_corners() const { return first_corners_; }

 private:
  std::vector<std::uint32_t> latest_, earlier_, first_corners_;
};

}  // namespace aspen
