#pragma once

#include <cstdint>
#include <vector>

#include "animation/aligned_floats.h"
#include "animation/segment_transform.h"

namespace aspen {

/// The functions of time that a segment's coefficients stand for, as a table.
class SegmentBasis {
 public:
  /// So many floats past the last function may be read.
  static constexpr std::size_t padding = 80;

  explicit SegmentBasis(SegmentTransform made);

  [[nodiscard]] const GroupPlan& plan() const { return plan_; }
  [[nodiscard]] std::uint32_t frame_count() const { return plan_.extent_sizes.back(); }

  /// The coefficient group at `place` in the plan moves one of these frames.
  [[nodiscard]] bool reaches(std::uint32_t place, std::uint32_t first_frame, std::uint32_t count) const {
    return (reaches_[place].first < first_frame + count && reaches_[place].end > first_frame) ||
           first_frame == probe_frame();
  }

  /// From here, past the segment's end, each function has a few random values of its usual size, and then the
  /// same ones times `probe_scale`. What they sum to differs only by rounding.
  [[nodiscard]] std::uint32_t probe_frame() const { return stride_ - AlignedFloats::per_line; }
  static constexpr std::uint32_t probe_count = 4;
  /// Far from a power of two, which would round alike.
  static constexpr float probe_scale = 1.375;

  /// That of the group's coefficient `index`, for each frame. It starts at a cache line.
  [[nodiscard]] const float* function(std::uint32_t place, std::size_t index) const {
    return function(plan_.entries[place].group.first + index);
  }
  [[nodiscard]] const float* function(std::size_t coefficient) const {
    return table_.data() + coefficient * stride_;
  }
  /// From one function to the next.
  [[nodiscard]] std::size_t stride() const { return stride_; }

 private:
  struct Reach {
    std::uint32_t first = 0, end = 0;
  };

  GroupPlan plan_;
  std::size_t stride_;
  AlignedFloats table_;
  std::vector<Reach> reaches_;
};

}  // namespace aspen
