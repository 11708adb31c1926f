#include "wavelet/synthesis.h"

#include <array>
#include <memory>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "wavelet/synthesis.cpp"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace aspen::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<float, 16>;
constexpr std::size_t lanes = hn::MaxLanes(Tag());

/// Four vectors side by side hide the latency of each one's sum.
constexpr std::size_t width = 4 * lanes;

/// One sample of a block of signals.
struct Row {
  hn::Vec<Tag> a, b, c, d;
};

HWY_INLINE Row zeros() { return {hn::Zero(Tag()), hn::Zero(Tag()), hn::Zero(Tag()), hn::Zero(Tag())}; }

HWY_INLINE void add(Row& sum, const float* row, float weight) {
  const Tag tag;
  const auto factor = hn::Set(tag, weight);
  sum.a = hn::MulAdd(hn::LoadU(tag, row), factor, sum.a);
  sum.b = hn::MulAdd(hn::LoadU(tag, row + lanes), factor, sum.b);
  sum.c = hn::MulAdd(hn::LoadU(tag, row + 2 * lanes), factor, sum.c);
  sum.d = hn::MulAdd(hn::LoadU(tag, row + 3 * lanes), factor, sum.d);
}

HWY_INLINE void store(const Row& sum, float* row) {
  const Tag tag;
  hn::StoreU(sum.a, tag, row);
  hn::StoreU(sum.b, tag, row + lanes);
  hn::StoreU(sum.c, tag, row + 2 * lanes);
  hn::StoreU(sum.d, tag, row + 3 * lanes);
}

HWY_INLINE Row filter(Synthesis::Taps taps, const float* coarse, const float* details,
                      const float*& weights) {
  Row sum = zeros();
  coarse += taps.first_coarse * width;
  for (std::size_t i = 0; i < taps.coarse_count; ++i) add(sum, coarse + i * width, *weights++);
  details += taps.first_detail * width;
  for (std::size_t i = 0; i < taps.detail_count; ++i) add(sum, details + i * width, *weights++);
  return sum;
}

/// Turns four signals into four columns of `rows`.
HWY_INLINE void interleave(const std::array<const float*, 4>& signals, std::size_t size, float* rows) {
#if HWY_TARGET == HWY_SCALAR
  for (std::size_t i = 0; i < 4 * size; ++i) rows[i / 4 * width + i % 4] = signals[i % 4][i / 4];
#else
  const hn::Full128<float> tag;
  for (std::size_t i = 0; i < size; i += 4, rows += 4 * width) {
    const auto a = hn::LoadU(tag, signals[0] + i);
    const auto b = hn::LoadU(tag, signals[1] + i);
    const auto c = hn::LoadU(tag, signals[2] + i);
    const auto d = hn::LoadU(tag, signals[3] + i);
    const auto low_ac = hn::InterleaveLower(tag, a, c);
    const auto low_bd = hn::InterleaveLower(tag, b, d);
    const auto high_ac = hn::InterleaveUpper(tag, a, c);
    const auto high_bd = hn::InterleaveUpper(tag, b, d);
    hn::StoreU(hn::InterleaveLower(tag, low_ac, low_bd), tag, rows);
    hn::StoreU(hn::InterleaveUpper(tag, low_ac, low_bd), tag, rows + width);
    hn::StoreU(hn::InterleaveLower(tag, high_ac, high_bd), tag, rows + 2 * width);
    hn::StoreU(hn::InterleaveUpper(tag, high_ac, high_bd), tag, rows + 3 * width);
  }
#endif
}

void run_stages(std::span<const Synthesis::Stage> stages, std::span<const float* const> signals,
                const float* offsets, float* out, std::size_t stride) {
  struct alignas(64) Line {
    std::array<float, 16> values;
  };
  const std::size_t size = stages.back().refinement.size();
  const std::size_t buffer = (size + 4) * width;
  const std::unique_ptr<Line[]> memory(new Line[3 * buffer / 16 + 1]);  // Left uninitialised.
  auto* const details = reinterpret_cast<float*>(memory.get());

  for (std::size_t start = 0; start < signals.size(); start += width) {
    const std::size_t count = std::min(width, signals.size() - start);
    const auto signal = [&](std::size_t i) { return signals[start + std::min(i, count - 1)]; };
    for (std::size_t i = 0; i < width; i += 4) {
      interleave({signal(i), signal(i + 1), signal(i + 2), signal(i + 3)}, size, details + i);
    }
    std::array<float, width> offset{};
    std::copy_n(offsets + start, count, offset.begin());
    float* coarse = details + buffer;
    float* fine = coarse + buffer;
    for (const Synthesis::Stage& stage : stages) {
      const float* weights = stage.weights.data();
      float* whitened = details + stage.first * width;
      for (const Synthesis::Taps taps : stage.whitening) {
        store(filter(taps, coarse, details, weights), whitened);
        whitened += width;
      }
      if (&stage != &stages.back()) {
        for (std::size_t i = 0; i < stage.refinement.size(); ++i) {
          store(filter(stage.refinement[i], coarse, details, weights), fine + i * width);
        }
        std::swap(coarse, fine);
        continue;
      }
      Row displacement = zeros();
      for (std::size_t t = 0; t < size; ++t) {
        const Row velocity = filter(stage.refinement[t], coarse, details, weights);
        displacement = {displacement.a + velocity.a, displacement.b + velocity.b, displacement.c + velocity.c,
                        displacement.d + velocity.d};
        Row position = displacement;
        add(position, offset.data(), 1);
        float* const target = out + t * stride + start;
        store(position, count == width ? target : fine);
        if (count < width) std::copy_n(fine, count, target);
        // Samples lie too far apart for the processor to foresee the next block's.
        if (start + 2 * width > signals.size()) continue;
        for (std::size_t i = width; i < 2 * width; i += 16) hwy::Prefetch(target + i);
      }
    }
  }
}

}  // namespace aspen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace aspen {
namespace {

HWY_EXPORT(run_stages);

Synthesis::Taps add_taps(const Band& coarse, const Band& details, Synthesis::Stage& stage) {
  for (const Band* band : {&coarse, &details}) {
    stage.weights.insert(stage.weights.end(), band->weights.begin(), band->weights.end());
  }
  return {static_cast<std::uint16_t>(coarse.first), static_cast<std::uint16_t>(coarse.weights.size()),
          static_cast<std::uint16_t>(stage.first + details.first),
          static_cast<std::uint16_t>(details.weights.size())};
}

}  // namespace

Synthesis::Synthesis(const FilterBank& bank) : stages_(1) {
  for (const Band& row : transpose(bank.coarse, bank.coarse.size())) {
    stages_[0].refinement.push_back(add_taps({}, row, stages_[0]));
  }
  for (const WaveletLevel& level : bank.levels) {
    Stage& stage = stages_.emplace_back(Stage{level.first()});
    for (Band row : level.whitening) {
      const double diagonal = row.weights.back();
      for (double& weight : row.weights) weight /= -diagonal;
      row.weights.back() = 1 / diagonal;
      stage.whitening.push_back(add_taps({}, row, stage));
    }
    const BandMatrix p = transpose(level.p, level.end());
    const BandMatrix q = transpose(level.q, level.end());
    for (std::uint32_t i = 0; i < level.end(); ++i) stage.refinement.push_back(add_taps(p[i], q[i], stage));
  }
}

void Synthesis::run(std::span<const float* const> signals, const float* offsets, float* out,
                    std::size_t stride) const {
  HWY_DYNAMIC_DISPATCH(run_stages)(stages_, signals, offsets, out, stride);
}

}  // namespace aspen
#endif
