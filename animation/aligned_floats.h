#pragma once

#include <array>
#include <cstddef>
#include <memory>

namespace aspen {

/// Floats that start at a cache line. They are left undefined, since zeroing megabytes would stall a frame.
class AlignedFloats {
 public:
  static constexpr std::size_t per_line = 16;

  /// Keeps the memory where it suffices, and otherwise loses the values.
  void reserve(std::size_t count) {
    if (count <= capacity_) return;
    lines_.reset();
    capacity_ = 0;
    lines_.reset(new Line[(count - 1) / per_line + 1]);  // NOLINT(modernize-make-unique): it would zero them.
    capacity_ = count;
  }

  [[nodiscard]] float* data() const { return reinterpret_cast<float*>(lines_.get()); }
  [[nodiscard]] std::size_t bytes() const { return capacity_ * sizeof(float); }

 private:
  struct alignas(per_line * sizeof(float)) Line {
    std::array<float, per_line> values;
  };

  std::unique_ptr<Line[]> lines_;
  std::size_t capacity_ = 0;
};

}  // namespace aspen
