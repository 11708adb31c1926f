#include "animation/window.h"

#include <cstring>

#include "animation/simd_targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "animation/window.cpp"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "animation/frame_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace aspen::HWY_NAMESPACE {

using Window = FrameLanes<window_frames>;

/// Adds each coefficient's function to its signal. They go as they came, so there is no branch to mispredict.
HWY_INLINE void add_residuals(const TierResiduals& residuals, const SegmentBasis& basis,
                              std::uint32_t first_frame, float* rows) {
  const Window::Tag tag;
  const hn::RebindToUnsigned<Window::Tag> bits;
  const auto value_mask = hn::Set(bits, TierResiduals::value_mask);
  for (const TierResiduals::Run& run : residuals.runs) {
    if (!basis.reaches(run.place, first_frame, window_frames)) continue;
    alignas(64) float functions[group_size][window_frames];
    for (std::size_t i = 0; i < basis.plan().entries[run.place].group.count; ++i)
      std::memcpy(functions[i], basis.function(run.place, i) + first_frame, sizeof functions[i]);
    float* const signals = rows + run.first_signal * window_frames;
    const std::uint32_t* const end = residuals.words.data() + run.end_word;
    HWY_UNROLL(2)
    for (const std::uint32_t* word = residuals.words.data() + run.first_word; word != end; ++word) {
      const auto value = hn::BitCast(tag, hn::And(hn::Set(bits, *word), value_mask));
      const float* const function = functions[TierResiduals::coefficient_of(*word)];
      float* const signal = signals + TierResiduals::signal_of(*word) * window_frames;
      HWY_UNROLL(2)
      for (std::size_t i = 0; i < window_frames; i += Window::lanes)
        hn::Store(hn::MulAdd(value, hn::Load(tag, function + i), hn::Load(tag, signal + i)), tag, signal + i);
    }
  }
}

/// Turns the residuals in a tier's rows into displacements, for the frames that `rows` starts at.
HWY_INLINE void predict(const TierTerms& tier, const float* steps, std::size_t first_node, float* rows) {
  const Window::Tag tag;
  const ScalarTerm* scalars = tier.terms.scalars.data();
  const MatrixTerm* matrices = tier.terms.matrices.data();
  float* row = rows + first_node * Window::row_size;
  for (const TierTerms::Node& node : tier.nodes) {
    const std::size_t matrix_count = node.matrix_count, scalar_count = node.scalar_count;
    const auto step = hn::Set(tag, *steps++);
    Window::Sum sum;
    sum.add_mapped(node.axes, [&](std::size_t axis, std::size_t frame) HWY_ATTR {
      return hn::Load(tag, row + axis * window_frames + frame) * step;
    });
    sum.finish(
        {matrices, matrix_count}, {scalars, scalar_count},
        [rows](std::size_t source) { return rows + source * Window::row_size; }, row);
    matrices += matrix_count;
    scalars += scalar_count;
    row += Window::row_size;
  }
}

/// Sums a node's coefficients times their functions. The finest go first, so the sum is small for most
/// roundings.
HWY_INLINE void synthesise(const PredictedSegment& predicted, std::size_t node, const SegmentBasis& basis,
                           std::uint32_t first_frame, float* row) {
  const float* const coefficients = predicted.rows[node];
  const std::size_t stride = predicted.rows.stride();
  // Rows are read backward, so the processor cannot foresee those to come.
  const float* const later = predicted.rows[std::min(node + 2, predicted.ends.size() - 1)];
  for (std::size_t i = 0; i < 3 * stride; i += AlignedFloats::per_line) hwy::Prefetch(later + i);
  const Window::Tag tag;
  for (std::size_t frame = 0; frame < window_frames; frame += Window::lanes) {
    auto x = hn::Zero(tag), y = x, z = x;
    for (std::size_t i = predicted.ends[node]; i-- > 0;) {
      const auto function = hn::Load(tag, basis.function(i) + first_frame + frame);
      x = hn::MulAdd(hn::Set(tag, coefficients[i]), function, x);
      y = hn::MulAdd(hn::Set(tag, coefficients[stride + i]), function, y);
      z = hn::MulAdd(hn::Set(tag, coefficients[2 * stride + i]), function, z);
    }
    hn::Store(x, tag, row + frame);
    hn::Store(y, tag, row + window_frames + frame);
    hn::Store(z, tag, row + 2 * window_frames + frame);
  }
}

HWY_INLINE void displace(const WindowSource& source, std::uint32_t tier, std::uint32_t first_frame,
                         float* rows) {
  const std::size_t first = source.graph.tier_start(tier), end = source.graph.tier_ends[tier];
  if (source.predicted != nullptr) {
    for (std::size_t node = first; node < end; ++node)
      synthesise(*source.predicted, node, source.basis, first_frame, rows + node * Window::row_size);
    return;
  }
  std::fill(rows + first * Window::row_size, rows + end * Window::row_size, 0.0F);
  add_residuals(source.tiers[tier], source.basis, first_frame, rows + first * Window::row_size);
  for (std::size_t frame = 0; frame < window_frames; frame += Window::frames_abreast)
    predict(source.terms[tier], source.tiers[tier].steps.data(), first, rows + frame);
}

void make_window(const WindowSource& source, std::uint32_t first_frame, AlignedFloats& memory, Point* poses) {
  const TrackGraph& graph = source.graph;
  memory.reserve(graph.tier_start(source.tiers.size()) * Window::row_size);
  float* const rows = memory.data();
  std::fill_n(rows + TrackGraph::ground * Window::row_size, Window::row_size, 0.0F);
  const std::span tracks = graph.tracks_in(source.tiers.size());
  for (std::uint32_t tier = 0, done = 0; tier < source.tiers.size(); ++tier) {
    displace(source, tier, first_frame, rows);
    // While the tier's rows are still in the processor's cache.
    constexpr std::uint32_t block = 64;
    while (poses != nullptr && done < graph.order_ends[tier]) {
      const std::uint32_t count = std::min(block, graph.order_ends[tier] - done);
      const float* track_rows[block];
      alignas(64) float rest[3 * block];
      for (std::size_t i = 0; i < count; ++i) {
        const std::uint32_t track = tracks[done + i];
        track_rows[i] = rows + graph.track_nodes[track] * Window::row_size;
        std::memcpy(rest + 3 * i, &graph.rest[track], sizeof(Point));
      }
      Window::write_poses({track_rows, count}, reinterpret_cast<const Point*>(rest), window_frames,
                          poses + done, tracks.size());
      done += count;
    }
  }
}

void blend_poses(const Point* from, const Point* to, float share, std::span<const std::uint32_t> tracks,
                 Point* pose) {
  const hn::CappedTag<float, 16> tag;
  constexpr std::size_t block = 16;
  const auto* const start = reinterpret_cast<const float*>(from);
  const auto* const end = reinterpret_cast<const float*>(to);
  std::size_t done = 0;
  for (; done + block <= tracks.size(); done += block) {
    alignas(64) float blended[3 * block];
    for (std::size_t i = 0; i < 3 * block; i += hn::Lanes(tag)) {
      const auto first = hn::LoadU(tag, start + 3 * done + i);
      hn::Store(first + (hn::LoadU(tag, end + 3 * done + i) - first) * hn::Set(tag, share), tag, blended + i);
    }
    HWY_UNROLL(4)
    for (std::size_t i = 0; i < block; ++i)
      std::memcpy(static_cast<void*>(pose + tracks[done + i]), blended + 3 * i, sizeof(Point));
  }
  for (; done < tracks.size(); ++done) pose[tracks[done]] = from[done] + (to[done] - from[done]) * share;
}

}  // namespace aspen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace aspen {
namespace {

HWY_EXPORT(make_window);
HWY_EXPORT(blend_poses);

}  // namespace

void write_window(const WindowSource& source, std::uint32_t first_frame, AlignedFloats& rows, Point* poses) {
  HWY_DYNAMIC_DISPATCH(make_window)(source, first_frame, rows, poses);
}

// Inlined, it would be built for size with its caller in WebAssembly.
HWY_NOINLINE void interpolate(const Point* from, const Point* to, float share,
                              std::span<const std::uint32_t> tracks, Point* pose) {
  HWY_DYNAMIC_DISPATCH(blend_poses)(from, to, share, tracks, pose);
}

}  // namespace aspen
#endif
