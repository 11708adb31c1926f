// Kernels with one frame in each vector lane. Highway includes this once for each instruction set.

#include <algorithm>
#include <span>

#include "animation/point_arithmetic.h"
#include "animation/terms.h"

#if defined(ASPEN_FRAME_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef ASPEN_FRAME_LANES_INL_H
#undef ASPEN_FRAME_LANES_INL_H
#else
#define ASPEN_FRAME_LANES_INL_H
#endif

#include "animation/simd_targets.h"

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace aspen::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

static_assert(sizeof(Point) == 3 * sizeof(float));

/// A signal is `width` floats, one for each frame. A node's row is its signals for x, y and z.
template <std::size_t width>
struct FrameLanes {
  using Tag = hn::CappedTag<float, width>;
  using Vector = hn::Vec<Tag>;
  static constexpr std::size_t lanes = hn::MaxLanes(Tag());
  static constexpr std::size_t row_size = 3 * width;

  /// Vectors side by side share their weights. Four of three axes just fit in the registers.
  static constexpr std::size_t abreast = std::min<std::size_t>(width / lanes, 4);
  static constexpr std::size_t frames_abreast = abreast * lanes;

  /// The displacement of one node over `frames_abreast` frames, while it is summed.
  class Sum {
   public:
    HWY_INLINE Sum() {
      for_each([](Vector& sum, std::size_t /*at*/) HWY_ATTR { sum = hn::Zero(Tag()); });
    }

    /// Adds the matrix times a vector, whose part on an axis and from a frame is `part(axis, frame)`.
    template <typename Part>
    HWY_INLINE void add_mapped(const Matrix& matrix, Part part) {
      HWY_UNROLL(3)
      for (std::size_t j = 0; j < 3; ++j) {
        const Vector x = hn::Set(Tag(), matrix[3 * j]), y = hn::Set(Tag(), matrix[3 * j + 1]),
                     z = hn::Set(Tag(), matrix[3 * j + 2]);
        HWY_UNROLL(4)
        for (std::size_t i = 0; i < abreast; ++i) {
          const Vector value = part(j, i * lanes);
          axes_[0][i] = hn::MulAdd(value, x, axes_[0][i]);
          axes_[1][i] = hn::MulAdd(value, y, axes_[1][i]);
          axes_[2][i] = hn::MulAdd(value, z, axes_[2][i]);
        }
      }
    }

    /// Adds the terms on the rows that `row_of(node)` gives, and writes the sum to `row`.
    template <typename RowOf>
    HWY_INLINE void finish(std::span<const MatrixTerm> matrices, std::span<const ScalarTerm> scalars,
                           RowOf row_of, float* row) {
      const Tag tag;
      for (const MatrixTerm& term : matrices) {
        const float* const from = row_of(term.from);
        const float* const to = row_of(term.to);
        add_mapped(term.matrix, [&](std::size_t axis, std::size_t frame) HWY_ATTR {
          return hn::Load(tag, to + axis * width + frame) - hn::Load(tag, from + axis * width + frame);
        });
      }
      // These are the largest, so rounding is least if they go last.
      for (const ScalarTerm& term : scalars) {
        const float* const source = row_of(term.node);
        const Vector weight = hn::Set(tag, term.weight);
        for_each([&](Vector& sum, std::size_t at)
                     HWY_ATTR { sum = hn::MulAdd(hn::Load(tag, source + at), weight, sum); });
      }
      for_each([&](const Vector& sum, std::size_t at) HWY_ATTR { hn::Store(sum, tag, row + at); });
    }

   private:
    /// Calls `use(vector, at)` on each vector, with its place in a row.
    template <typename Use>
    HWY_INLINE void for_each(Use use) {
      HWY_UNROLL(3)
      for (std::size_t axis = 0; axis < 3; ++axis) {
        HWY_UNROLL(4)
        for (std::size_t i = 0; i < abreast; ++i) use(axes_[axis][i], axis * width + i * lanes);
      }
    }

    Vector axes_[3][abreast];
  };

  /// Adds the places at `rest` to the first `frames` of the rows, and writes them as poses, `stride` apart.
  static HWY_INLINE void write_poses(std::span<const float* const> rows, const Point* rest,
                                     std::size_t frames, Point* poses, std::size_t stride) {
    std::size_t squared_tracks = 0, squared_frames = 0;
#if HWY_TARGET != HWY_SCALAR
    squared_frames = frames / 4 * 4;
    for (; squared_tracks + square <= rows.size(); squared_tracks += square) {
      const auto* const offsets = reinterpret_cast<const float*>(rest + squared_tracks);
      auto* const out = reinterpret_cast<float*>(poses + squared_tracks);
      transpose<0>(&rows[squared_tracks], offsets, squared_frames, out, 3 * stride);
      transpose<square>(&rows[squared_tracks], offsets, squared_frames, out, 3 * stride);
      transpose<2 * square>(&rows[squared_tracks], offsets, squared_frames, out, 3 * stride);
    }
#endif
    for (std::size_t i = squared_frames == frames ? squared_tracks : 0; i < rows.size(); ++i) {
      for (std::size_t frame = i < squared_tracks ? squared_frames : 0; frame < frames; ++frame)
        poses[frame * stride + i] =
            rest[i] + Point{rows[i][frame], rows[i][width + frame], rows[i][2 * width + frame]};
    }
  }

#if HWY_TARGET != HWY_SCALAR
 private:
  /// Poses are transposed in squares of four signals by four frames, as many at once as fit in this.
  using Wide = hn::CappedTag<float, 8>;
  static constexpr std::size_t square = hn::MaxLanes(Wide());

  /// Four frames of the first signal, and where there is room of the fifth.
  template <typename Whole = Wide>
  static HWY_INLINE auto load_blocks(const float* const* signals, std::size_t frame) {
    if constexpr (hn::MaxLanes(Whole()) == 8) {
      const hn::Half<Whole> half;
      return hn::Combine(Whole(), hn::Load(half, signals[4] + frame), hn::Load(half, signals[0] + frame));
    } else {
      return hn::Load(Whole(), signals[0] + frame);
    }
  }

  /// Writes `square` of the rows' signals, from number `first`, for a multiple of four frames.
  template <std::size_t first>
  static HWY_INLINE void transpose(const float* const* rows, const float* offsets, std::size_t frames,
                                   float* out, std::size_t stride) {
    const Wide tag;
    const float* signals[square];
    HWY_UNROLL(8)
    for (std::size_t i = 0; i < square; ++i) signals[i] = rows[(first + i) / 3] + (first + i) % 3 * width;
    const auto offset = hn::LoadU(tag, offsets + first);
    out += first;
    for (std::size_t frame = 0; frame < frames; frame += 4, out += 4 * stride) {
      const auto a = load_blocks(signals, frame), b = load_blocks(signals + 1, frame);
      const auto c = load_blocks(signals + 2, frame), d = load_blocks(signals + 3, frame);
      const auto early_ac = hn::InterleaveLower(tag, a, c), late_ac = hn::InterleaveUpper(tag, a, c);
      const auto early_bd = hn::InterleaveLower(tag, b, d), late_bd = hn::InterleaveUpper(tag, b, d);
      hn::StoreU(hn::InterleaveLower(tag, early_ac, early_bd) + offset, tag, out);
      hn::StoreU(hn::InterleaveUpper(tag, early_ac, early_bd) + offset, tag, out + stride);
      hn::StoreU(hn::InterleaveLower(tag, late_ac, late_bd) + offset, tag, out + 2 * stride);
      hn::StoreU(hn::InterleaveUpper(tag, late_ac, late_bd) + offset, tag, out + 3 * stride);
    }
  }
#endif
};

}  // namespace aspen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
