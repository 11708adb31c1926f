#include "wavelet/synthesis.h"

#include <array>
#include <memory>
#include <utility>

#include "wavelet/simd_targets.h"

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

HWY_INLINE Row plus(const Row& one, const Row& other) {
  return {one.a + other.a, one.b + other.b, one.c + other.c, one.d + other.d};
}

/// Replaces the stage's coefficients with those of its plain wavelets.
HWY_INLINE void unwhiten(const Synthesis::Stage& stage, float* details) {
  const float* weights = stage.whitening_weights.data();
  float* out = details + stage.first * width;
  for (const Synthesis::Taps taps : stage.whitening) {
    Row sum = zeros();
    for (std::size_t i = 0; i < taps.detail_count; ++i)
      add(sum, details + (taps.first_detail + i) * width, *weights++);
    store(sum, std::exchange(out, out + width));
  }
}

/// Two neighbouring outputs draw on nearly the same rows, so each row is loaded once for both.
HWY_INLINE void add_to_both(Row& first, Row& second, const float* rows, std::size_t count,
                            const float*& weights) {
  const Tag tag;
  for (const float* const end = rows + count * width; rows != end; rows += width, weights += 2) {
    const auto one = hn::Set(tag, weights[0]);
    const auto other = hn::Set(tag, weights[1]);
    const Row row{hn::LoadU(tag, rows), hn::LoadU(tag, rows + lanes), hn::LoadU(tag, rows + 2 * lanes),
                  hn::LoadU(tag, rows + 3 * lanes)};
    first = {hn::MulAdd(row.a, one, first.a), hn::MulAdd(row.b, one, first.b),
             hn::MulAdd(row.c, one, first.c), hn::MulAdd(row.d, one, first.d)};
    second = {hn::MulAdd(row.a, other, second.a), hn::MulAdd(row.b, other, second.b),
              hn::MulAdd(row.c, other, second.c), hn::MulAdd(row.d, other, second.d)};
  }
}

/// Calls `use(index, row)` on each output of the stage's refinement, and perhaps on one more.
template <typename Use>
HWY_INLINE void refine(const Synthesis::Stage& stage, const float* coarse, float* details, std::size_t used,
                       Use use) {
  const bool has_details = stage.first < used;
  if (has_details) unwhiten(stage, details);
  const float* weights = stage.weights.data();
  std::size_t index = 0;
  for (const Synthesis::Taps taps : stage.refinement) {
    Row first = zeros();
    Row second = zeros();
    add_to_both(first, second, coarse + taps.first_coarse * width, taps.coarse_count, weights);
    if (has_details) {
      add_to_both(first, second, details + taps.first_detail * width, taps.detail_count, weights);
    } else {
      weights += 2 * taps.detail_count;
    }
    use(index++, first);
    use(index++, second);
  }
}

/// Turns as many signals as there are lanes into columns of `rows`.
HWY_INLINE void interleave(const float* const* signals, std::size_t size, float* rows) {
  const Tag tag;
  for (std::size_t start = 0; start < size; start += lanes) {
    hn::Vec<Tag> square[lanes];
    HWY_UNROLL(16)
    for (std::size_t i = 0; i < lanes; ++i) square[i] = hn::LoadU(tag, signals[i] + start);
#if HWY_TARGET != HWY_SCALAR
    // Parting even lanes from odd ones, once for each bit of a lane's number, transposes the square.
    HWY_UNROLL(4)
    for (std::size_t bit = 1; bit < lanes; bit *= 2) {
      hn::Vec<Tag> parted[lanes];
      HWY_UNROLL(8)
      for (std::size_t i = 0; i < lanes / 2; ++i) {
        parted[i] = hn::ConcatEven(tag, square[2 * i + 1], square[2 * i]);
        parted[i + lanes / 2] = hn::ConcatOdd(tag, square[2 * i + 1], square[2 * i]);
      }
      HWY_UNROLL(16)
      for (std::size_t i = 0; i < lanes; ++i) square[i] = parted[i];
    }
#endif
    HWY_UNROLL(16)
    for (std::size_t i = 0; i < lanes; ++i) hn::StoreU(square[i], tag, rows + (start + i) * width);
  }
}

/// Where the last level ends in which any of the signals is not zero. Smooth motion leaves the finest empty.
HWY_INLINE std::size_t used_size(std::span<const Synthesis::Stage> stages,
                                 std::span<const float* const> signals) {
  for (; stages.size() > 1; stages = stages.first(stages.size() - 1)) {
    for (const float* const signal : signals) {
      // It may look at a few coefficients outside the level, which at worst costs time.
      auto any = hn::Zero(Tag());
      const std::size_t last = (stages.back().size - 1) / lanes * lanes;
      for (std::size_t i = stages.back().first; i < last; i += lanes)
        any = hn::Or(any, hn::LoadU(Tag(), signal + i));
      any = hn::Or(any, hn::LoadU(Tag(), signal + last));
      if (!hn::AllTrue(Tag(), any == hn::Zero(Tag()))) return stages.back().size;
    }
  }
  return stages[0].size;
}

void run_stages(std::span<const Synthesis::Stage> stages, std::span<const float* const> signals,
                const float* offsets, float* out, std::size_t stride) {
  struct alignas(64) Line {
    std::array<float, 16> values;
  };
  const std::size_t size = stages.back().size;
  const std::size_t buffer = (size + lanes) * width;
  const std::size_t spline = (stages.back().first + 1) * width;
  const std::unique_ptr<Line[]> memory(new Line[(buffer + 2 * spline) / 16 + 1]);  // Left uninitialised.
  auto* const details = reinterpret_cast<float*>(memory.get());

  for (std::size_t start = 0; start < signals.size(); start += width) {
    const std::size_t count = std::min(width, signals.size() - start);
    const std::size_t used = used_size(stages, signals.subspan(start, count));
    std::array<const float*, width> block;
    for (std::size_t i = 0; i < width; ++i) block[i] = signals[start + std::min(i, count - 1)];
    for (std::size_t i = 0; i < width; i += lanes) interleave(&block[i], used, details + i);
    float* coarse = details + buffer;
    float* fine = coarse + spline;
    for (const Synthesis::Stage& stage : stages.first(stages.size() - 1)) {
      refine(stage, coarse, details, used,
             [&](std::size_t i, const Row& row) HWY_ATTR { store(row, fine + i * width); });
      std::swap(coarse, fine);
    }
    // The last stage gives velocities, which are summed on their way out.
    std::array<float, width> last_offsets{};
    const float* const offset = count == width ? offsets + start : last_offsets.data();
    if (count < width) std::copy_n(offsets + start, count, last_offsets.begin());
    Row displacement = zeros();
    refine(stages.back(), coarse, details, used, [&](std::size_t t, const Row& velocity) HWY_ATTR {
      if (t == size) return;
      Row position = displacement = plus(displacement, velocity);
      add(position, offset, 1);
      float* const target = out + t * stride + start;
      store(position, count == width ? target : fine);
      if (count < width) std::copy_n(fine, count, target);
      // Samples lie too far apart for the processor to foresee the next block's.
      for (std::size_t i = width; i < 2 * width && count == width; i += 16) hwy::Prefetch(target + i);
    });
  }
}

}  // namespace aspen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace aspen {
namespace {

HWY_EXPORT(run_stages);

/// Appends the weights of rows `index` and `index + 1` in turn. Returns the first column that they use, and
/// how many.
std::pair<std::uint16_t, std::uint16_t> add_pair(const BandedMatrix& rows, std::size_t index,
                                                 std::vector<float>& weights) {
  const BandedVector none;
  const BandedVector& one = index < rows.size() ? rows[index] : none;
  const BandedVector& other = index + 1 < rows.size() ? rows[index + 1] : none;
  const std::uint32_t first = one.weights.empty()     ? other.first
                              : other.weights.empty() ? one.first
                                                      : std::min(one.first, other.first);
  const std::uint32_t end =
      std::max({first, one.weights.empty() ? 0 : one.end(), other.weights.empty() ? 0 : other.end()});
  for (std::uint32_t i = first; i < end; ++i)
    weights.insert(weights.end(), {static_cast<float>(one.at(i)), static_cast<float>(other.at(i))});
  return {first, end - first};
}

void add_refinement(const BandedMatrix& p, const BandedMatrix& q, Synthesis::Stage& stage) {
  for (std::size_t i = 0; i < stage.size; i += 2) {
    const auto [first_coarse, coarse_count] = add_pair(p, i, stage.weights);
    const auto [first_detail, detail_count] = add_pair(q, i, stage.weights);
    stage.refinement.push_back(
        {first_coarse, coarse_count, static_cast<std::uint16_t>(stage.first + first_detail), detail_count});
  }
}

}  // namespace

Synthesis::Synthesis(const FilterBank& bank) : stages_{{0, static_cast<std::uint32_t>(bank.coarse.size())}} {
  add_refinement({}, transpose(bank.coarse, bank.coarse.size()), stages_[0]);
  for (const WaveletLevel& level : bank.levels) {
    Stage& stage = stages_.emplace_back(Stage{level.first(), level.end()});
    for (const BandedVector& row : level.whitening) {
      const double diagonal = row.weights.back();
      for (const double weight : row.weights)
        stage.whitening_weights.push_back(static_cast<float>(-weight / diagonal));
      stage.whitening_weights.back() = static_cast<float>(1 / diagonal);
      stage.whitening.push_back({0, 0, static_cast<std::uint16_t>(stage.first + row.first),
                                 static_cast<std::uint16_t>(row.weights.size())});
    }
    add_refinement(transpose(level.p, level.end()), transpose(level.q, level.end()), stage);
  }
}

void Synthesis::run(std::span<const float* const> signals, const float* offsets, float* out,
                    std::size_t stride) const {
  HWY_DYNAMIC_DISPATCH(run_stages)(stages_, signals, offsets, out, stride);
}

}  // namespace aspen
#endif
