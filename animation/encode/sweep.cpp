#include "animation/encode/sweep.h"

#include <numeric>

#include "animation/simd_targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "animation/encode/sweep.cpp"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "animation/frame_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace aspen::HWY_NAMESPACE {

/// A node's row is a few of these, one after another.
constexpr std::size_t stretch_frames = 32;
using Stretch = FrameLanes<stretch_frames>;

constexpr std::size_t at_once = SortedResiduals::frames_at_once;
constexpr std::size_t signal_room = longest_segment + at_once;
static_assert(at_once <= SegmentBasis::padding && signal_room % AlignedFloats::per_line == 0);

/// Sums the functions of the coefficients, over `at_once` frames from the one that `table` starts at.
HWY_INLINE void synthesise(const std::uint32_t* first, const std::uint32_t* end, const float* table,
                           std::size_t stride, float* signal) {
  const hn::CappedTag<float, 16> tag;
  const hn::RebindToUnsigned<decltype(tag)> bits;
  constexpr std::size_t lanes = hn::MaxLanes(tag), count = std::min<std::size_t>(at_once / lanes, 10);
  for (std::size_t frame = 0; frame < at_once; frame += count * lanes) {
    hn::Vec<decltype(tag)> sums[count];
    HWY_UNROLL(10)
    for (auto& sum : sums) sum = hn::Zero(tag);
    for (const std::uint32_t* word = first; word != end; ++word) {
      const auto value =
          hn::BitCast(tag, hn::And(hn::Set(bits, *word), hn::Set(bits, TierResiduals::value_mask)));
      const float* const function = table + frame + static_cast<std::uint16_t>(*word) * stride;
      HWY_UNROLL(10)
      for (std::size_t i = 0; i < count; ++i)
        sums[i] = hn::MulAdd(value, hn::Load(tag, function + i * lanes), sums[i]);
    }
    HWY_UNROLL(10)
    for (std::size_t i = 0; i < count; ++i) hn::Store(sums[i], tag, signal + frame + i * lanes);
  }
}

class Sweep {
 public:
  Sweep(const TrackGraph& graph, const SweepPlan& plan, const SegmentBasis& basis,
        std::span<const SortedResiduals> tiers, AlignedFloats& rows)
      : graph_(graph), plan_(plan), basis_(basis), tiers_(tiers) {
    rows.reserve(plan.row_count * row_size_);
    rows_ = rows.data();
    std::fill_n(rows_, row_size_, 0.0F);
  }

  HWY_NOINLINE void write(Point* frames) {
    const std::size_t track_count = graph_.rest.size();
    std::size_t step = 0, first_track = 0;
    for (const std::uint32_t end : plan_.block_ends) {
      unfetched_ = frames + first_track;
      unfetched_frames_ = frame_count_;
      for (; step < end; ++step) {
        foresee(step);
        displace(plan_.steps[step]);
      }
      const std::size_t count = std::min<std::size_t>(SweepPlan::tracks_per_block, track_count - first_track);
      write_block(first_track, count, frames + first_track);
      first_track += count;
    }
  }

 private:
  /// The step's node among those of its tier.
  [[nodiscard]] std::size_t place_of(const SweepPlan::Step& step) const {
    return step.node - graph_.tier_start(step.tier);
  }

  /// Steps are not in the order of the nodes, so the processor cannot tell what they will read.
  HWY_INLINE void foresee(std::size_t step) const {
    if (step + 4 >= plan_.steps.size()) return;
    const SweepPlan::Step& later = plan_.steps[step + 4];
    hwy::Prefetch(later.own);
    hwy::Prefetch(later.scalars);
    hwy::Prefetch(later.matrices);
    hwy::Prefetch(reinterpret_cast<const char*>(later.matrices) + 64);
    const SortedResiduals& tier = tiers_[later.tier];
    hwy::Prefetch(tier.coefficients.data() + tier.ends[3 * place_of(later)]);
  }

  /// A block's poses lie too far apart for the processor to foresee. Fetching a few at a time hides the wait.
  HWY_INLINE void fetch_poses() {
    for (std::size_t i = 0; i < 2 && unfetched_frames_ > 0; ++i, --unfetched_frames_) {
      const auto* const block = reinterpret_cast<const char*>(unfetched_);
      for (std::size_t at = 63; at < SweepPlan::tracks_per_block * sizeof(Point); at += 64)
        hwy::Prefetch(block + at);
      unfetched_ += graph_.rest.size();
    }
  }

  HWY_NOINLINE void synthesise_residual(const SortedResiduals& tier, std::size_t first_signal) {
    const std::uint32_t* const words = tier.coefficients.data();
    const std::uint32_t* const starts = &tier.ends[first_signal];
    const std::uint32_t* ends = &tier.early_ends[first_signal + 1];
    for (std::size_t frame = 0; frame < frame_count_; frame += at_once, ends = starts + 1) {
      for (std::size_t axis = 0; axis < 3; ++axis)
        synthesise(words + starts[axis], words + ends[axis], basis_.function(0) + frame, basis_.stride(),
                   residual_[axis] + frame);
    }
  }

  HWY_NOINLINE void displace(const SweepPlan::Step& step) {
    const SortedResiduals& tier = tiers_[step.tier];
    const std::size_t place = place_of(step);
    const bool has_residual = tier.ends[3 * place] != tier.ends[3 * place + 3];
    if (has_residual) synthesise_residual(tier, 3 * place);
    Matrix axes = step.own->axes;
    for (float& value : axes) value *= tier.steps[place];
    const std::span matrices(step.matrices, step.own->matrix_count);
    const std::span scalars(step.scalars, step.own->scalar_count);
    const std::uint32_t* const places = plan_.rows.data();
    const std::size_t row_size = row_size_, own_row = places[step.node] * row_size;
    for (std::size_t frame = 0; frame < frame_count_; frame += Stretch::frames_abreast) {
      float* const rows = rows_ + frame / stretch_frames * Stretch::row_size + frame % stretch_frames;
      fetch_poses();
      Stretch::Sum sum;
      if (has_residual) {
        sum.add_mapped(axes, [&](std::size_t axis, std::size_t later) HWY_ATTR {
          return hn::Load(Stretch::Tag(), residual_[axis] + frame + later);
        });
      }
      sum.finish(
          matrices, scalars, [&](std::uint32_t node) { return rows + places[node] * row_size; },
          rows + own_row);
    }
  }

  HWY_NOINLINE void write_block(std::size_t first_track, std::size_t count, Point* poses) const {
    const std::size_t stride = graph_.rest.size();
    const float* rows[SweepPlan::tracks_per_block];
    for (std::size_t i = 0; i < count; ++i)
      rows[i] = rows_ + plan_.rows[graph_.track_nodes[first_track + i]] * row_size_;
    for (std::size_t frame = 0; frame < frame_count_;
         frame += stretch_frames, poses += stretch_frames * stride) {
      const std::size_t frames = std::min(stretch_frames, frame_count_ - frame);
      Stretch::write_poses({rows, count}, &graph_.rest[first_track], frames, poses, stride);
      for (std::size_t i = 0; i < count; ++i) rows[i] += Stretch::row_size;
    }
  }

  const TrackGraph& graph_;
  const SweepPlan& plan_;
  const SegmentBasis& basis_;
  std::span<const SortedResiduals> tiers_;
  std::size_t frame_count_ = basis_.frame_count();
  std::size_t row_size_ = ((frame_count_ - 1) / stretch_frames + 1) * Stretch::row_size;
  float* rows_ = nullptr;
  const Point* unfetched_ = nullptr;
  std::size_t unfetched_frames_ = 0;
  alignas(64) float residual_[3][signal_room] = {};
};

void run_sweep(const TrackGraph& graph, const SweepPlan& plan, const SegmentBasis& basis,
               std::span<const SortedResiduals> tiers, AlignedFloats& rows, Point* frames) {
  Sweep(graph, plan, basis, tiers, rows).write(frames);
}

}  // namespace aspen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace aspen {
namespace {

HWY_EXPORT(run_sweep);

}  // namespace

void SortedResiduals::sort(const TierResiduals& residuals, const SegmentBasis& basis) {
  steps = residuals.steps;
  const auto words_of = [&](const TierResiduals::Run& run) {
    return std::span(residuals.words).subspan(run.first_word, run.end_word - run.first_word);
  };
  // First it counts each signal's words, and then it is where the next one goes.
  ends.assign(3 * steps.size() + 1, 0);
  for (const TierResiduals::Run& run : residuals.runs) {
    std::uint32_t* const signals = &ends[1 + run.first_signal];
    for (const std::uint32_t word : words_of(run)) ++signals[TierResiduals::signal_of(word)];
  }
  std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), 0U);
  coefficients.resize(std::max(coefficients.size(), residuals.words.size()));
  std::uint32_t* const sorted = coefficients.data();
  for (const bool takes_early : {true, false}) {
    for (const TierResiduals::Run& run : residuals.runs) {
      if (basis.reaches(run.place, 0, frames_at_once) != takes_early) continue;
      const std::uint32_t first = basis.plan().entries[run.place].group.first;
      std::uint32_t* const signals = &ends[1 + run.first_signal];
      for (const std::uint32_t word : words_of(run))
        sorted[signals[TierResiduals::signal_of(word)]++] =
            (word & (TierResiduals::value_mask | (group_size - 1))) + first;
    }
    if (takes_early) early_ends = ends;
  }
}

void sweep(const TrackGraph& graph, const SweepPlan& plan, const SegmentBasis& basis,
           std::span<const SortedResiduals> tiers, AlignedFloats& rows, Point* frames) {
  HWY_DYNAMIC_DISPATCH(run_sweep)(graph, plan, basis, tiers, rows, frames);
}

}  // namespace aspen
#endif
