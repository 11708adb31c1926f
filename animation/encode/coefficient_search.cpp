#include "animation/encode/coefficient_search.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "animation/simd_targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "animation/encode/coefficient_search.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace aspen::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<float, Quantiser::alignment>;
constexpr float infinity = std::numeric_limits<float>::infinity();

// Errors here are squared, and shares of the squared bound. File size varies little around these values.

/// Mending can bring in every frame of a signal whose mean error is about this.
constexpr float reachable_error = 0.31F;
/// A frame starts to count against a move at this error.
constexpr float strain_onset = 0.6F;
/// An axis with less error than this is not why its frame is out.
constexpr float least_axis_share = 0.1F;
/// Give up on a perturbation that leaves more error than this.
constexpr float perturbation_reach = 1.6F;
/// Added before rounding down. Starting too small is cheap, because mending adds only what is needed.
constexpr float first_rounding = 0.27F;
constexpr float later_rounding = 0.44F;
/// In steps. A move that leads further from the true value than this allows seldom helps.
constexpr float least_pull = 0.05F;
constexpr int most_mending_moves = 60;
constexpr float heaviest_weight = 100;
/// In bits: what each doubling of a bin's sum costs to say, what any move is charged, how far a perturbation
/// may overspend on its way, and what it must save in the end to outweigh the estimate's error.
constexpr float sum_bits = 1.5F;
constexpr float move_overhead = 1.5F;
constexpr float perturbation_slack = 2;
constexpr float perturbation_saving = 1;
/// In bits: what a perturbation is charged for each unit of error that it adds. The tracks that are predicted
/// from this one inherit that error, and must pay to remove it. Any charge from 1 to 4 does about as well.
constexpr float energy_bits = 1.5F;

/// One coefficient, one step up or down.
struct Move {
  std::uint32_t axis = 0, index = 0;
  std::int32_t change = 0;
};

class Search {
 public:
  Search(const Quantiser::Basis& basis, const float* coefficients, std::size_t stride, float bound)
      : basis_(basis),
        size_(basis.padded_size),
        limit_(bound * bound),
        onset_(strain_onset * limit_),
        targets_(3 * size_),
        values_(3 * size_),
        errors_(3 * size_),
        squares_(size_),
        weights_(size_),
        bin_sums_(3 * basis.bin_sizes.size()) {
    for (std::size_t axis = 0; axis < 3; ++axis)
      std::copy_n(coefficients + axis * stride, basis.size, &targets_[axis * size_]);
  }

  /// Whether the residual is within bounds as it is.
  bool needs_nothing() {
    float energy = 0;
    for (const float target : targets_) energy += target * target;
    if (!(energy <= limit_ * basis_.size)) return false;
    rebuild();
    return squares_[worst_frame()] <= limit_;
  }

  /// The mean squared error of plain rounding, as a share of the squared bound.
  [[nodiscard]] float rounding_error(unsigned step) const {
    const Tag tag;
    const float size = step_size(step);
    auto sum = hn::Zero(tag);
    for (std::size_t i = 0; i < targets_.size(); i += hn::Lanes(tag)) {
      const auto steps = hn::LoadU(tag, &targets_[i]) * hn::Set(tag, 1 / size);
      const auto error = steps - hn::Round(steps);
      sum = hn::MulAdd(error, error, sum);
    }
    return hn::GetLane(hn::SumOfLanes(tag, sum)) * size * size / (limit_ * basis_.size);
  }

  /// Returns whether it found values within the bound.
  bool try_step(unsigned step, bool is_sparing) {
    step_ = step_size(step);
    const float rounding = is_sparing ? first_rounding : 0.5F;
    for (std::size_t i = 0; i < targets_.size(); ++i) {
      const float steps = std::abs(targets_[i]) / step_;
      if (!(steps < TrackHeader::largest_value / 2.0F)) return false;
      const auto magnitude = static_cast<std::int32_t>(steps + (steps < 1 ? rounding : later_rounding));
      values_[i] = targets_[i] < 0 ? -magnitude : magnitude;
    }
    rebuild();
    if (!mend(most_mending_moves, infinity, {})) return false;
    prune(0, size_);
    return true;
  }

  void resume(const Quantiser::Choice& choice) {
    step_ = step_size(choice.step);
    values_ = choice.values;
    rebuild();
  }

  /// Shrinks each coefficient in turn, and keeps that if mending the damage costs less than it saved.
  bool perturb(int most_moves) {
    const float bits_at_start = bits_;
    for (std::uint32_t index = basis_.size; index-- > 0;) {
      for (std::uint32_t axis = 0; axis < 3; ++axis) {
        const std::int32_t value = values_[axis * size_ + index];
        const Move move{axis, index, value > 0 ? -1 : 1};
        if (value == 0 || cost(move) > -1 || worst_after(move) > perturbation_reach * limit_) continue;
        const float bits_before = bits_, energy_before = energy();
        history_.clear();
        std::fill(weights_.begin(), weights_.end(), 1.0F);
        apply(move);
        const bool is_mended = mend(most_moves, bits_before + perturbation_slack, move);
        if (is_mended) prune(basis_.functions[index].first, basis_.functions[index].end);
        if (is_mended && bits_ + energy_bits * (energy() - energy_before) < bits_before - perturbation_saving)
          continue;
        for (std::size_t i = history_.size(); i-- > 0;)
          apply({history_[i].axis, history_[i].index, -history_[i].change});
      }
    }
    return bits_ < bits_at_start;
  }

  /// Checks the bound afresh, without the rounding that moves have gathered.
  bool is_within(float bound) {
    rebuild();
    return squares_[worst_frame()] <= bound * bound;
  }

  [[nodiscard]] float bits() const { return bits_; }
  [[nodiscard]] Quantiser::Choice choice(unsigned step) const { return {values_, step, bits_}; }

 private:
  static float log_of(std::uint32_t value) {
    static const auto logs = [] {
      std::array<float, 1024> table{};
      for (std::size_t i = 1; i < table.size(); ++i) table[i] = std::log2(static_cast<float>(i));
      return table;
    }();
    return value < logs.size() ? logs[value] : std::log2(static_cast<float>(value));
  }

  /// The bits that one more step costs in a bin of `count` coefficients whose magnitudes sum to `bin_sum`.
  static float step_bits(std::uint32_t bin_sum, std::uint32_t count) {
    return log_of(bin_sum + count) - log_of(bin_sum + 1) +
           (log_of(bin_sum + 2) - log_of(bin_sum + 1)) * sum_bits;
  }

  [[nodiscard]] std::size_t bin_of(Move move) const {
    return 3 * basis_.functions[move.index].bin + move.axis;
  }

  [[nodiscard]] float cost(Move move) const {
    const std::int32_t value = values_[move.axis * size_ + move.index];
    const std::size_t bin = bin_of(move);
    const std::uint32_t count = basis_.bin_sizes[bin / 3];
    if (value == 0) return 1 + step_bits(bin_sums_[bin], count);
    if ((value > 0) == (move.change > 0)) return step_bits(bin_sums_[bin], count);
    return -step_bits(bin_sums_[bin] - 1, count) - (value + move.change == 0 ? 1.0F : 0.0F);
  }

  /// Works out the errors and the bits from the values.
  void rebuild() {
    const Tag tag;
    std::fill(errors_.begin(), errors_.end(), 0.0F);
    std::fill(bin_sums_.begin(), bin_sums_.end(), 0);
    std::fill(weights_.begin(), weights_.end(), 1.0F);
    history_.clear();
    bits_ = 0;
    for (std::uint32_t axis = 0; axis < 3; ++axis) {
      float* const errors = &errors_[axis * size_];
      for (std::uint32_t index = 0; index < basis_.size; ++index) {
        const std::int32_t value = values_[axis * size_ + index];
        const Quantiser::Function& function = basis_.functions[index];
        const auto error = hn::Set(tag, targets_[axis * size_ + index] - static_cast<float>(value) * step_);
        for (std::size_t t = function.first; t < size_; t += hn::Lanes(tag)) {
          hn::StoreU(hn::MulAdd(hn::LoadU(tag, &function.samples[t]), error, hn::LoadU(tag, errors + t)), tag,
                     errors + t);
        }
        bin_sums_[3 * function.bin + axis] += std::abs(value);
        bits_ += value != 0 ? 1 : 0;
      }
    }
    for (std::size_t bin = 0; bin < bin_sums_.size(); ++bin) {
      // The number of ways to share the sum out, and the cost of saying the sum.
      const std::uint32_t bin_sum = bin_sums_[bin];
      if (bin_sum == 0) continue;
      for (std::uint32_t i = 1; i < basis_.bin_sizes[bin / 3]; ++i) bits_ += log_of(bin_sum + i) - log_of(i);
      bits_ += log_of(bin_sum + 1) * sum_bits;
    }
    square(0);
  }

  void square(std::size_t first) {
    const Tag tag;
    for (std::size_t t = first; t < size_; t += hn::Lanes(tag)) {
      const auto x = hn::LoadU(tag, &errors_[t]);
      const auto y = hn::LoadU(tag, &errors_[size_ + t]);
      const auto z = hn::LoadU(tag, &errors_[2 * size_ + t]);
      hn::StoreU(hn::MulAdd(x, x, hn::MulAdd(y, y, z * z)), tag, &squares_[t]);
    }
  }

  void apply(Move move) {
    const Tag tag;
    bits_ += cost(move);
    std::int32_t& value = values_[move.axis * size_ + move.index];
    bin_sums_[bin_of(move)] += std::abs(value + move.change) - std::abs(value);
    value += move.change;
    history_.push_back(move);
    const Quantiser::Function& function = basis_.functions[move.index];
    const auto change = hn::Set(tag, -step_ * static_cast<float>(move.change));
    float* const errors = &errors_[move.axis * size_];
    for (std::size_t t = function.first; t < size_; t += hn::Lanes(tag)) {
      hn::StoreU(hn::MulAdd(hn::LoadU(tag, &function.samples[t]), change, hn::LoadU(tag, errors + t)), tag,
                 errors + t);
    }
    square(function.first);
  }

  /// The error summed over the frames.
  [[nodiscard]] float energy() const {
    return std::accumulate(squares_.begin(), squares_.end(), 0.0F) / limit_;
  }

  [[nodiscard]] std::size_t worst_frame() const {
    const Tag tag;
    auto worst = hn::Zero(tag);
    for (std::size_t t = 0; t < size_; t += hn::Lanes(tag))
      worst = hn::Max(worst, hn::LoadU(tag, &squares_[t]));
    worst = hn::MaxOfLanes(tag, worst);
    for (std::size_t t = 0; t < size_; t += hn::Lanes(tag)) {
      const std::intptr_t lane = hn::FindFirstTrue(tag, hn::LoadU(tag, &squares_[t]) == worst);
      if (lane >= 0) return t + lane;
    }
    return 0;
  }

  /// Calls `use(frame, squares, squares after the move)` on the vectors of frames that the move touches.
  template <typename Use>
  HWY_INLINE void foresee(Move move, Use use) const {
    const Tag tag;
    const Quantiser::Function& function = basis_.functions[move.index];
    const auto change = hn::Set(tag, -step_ * static_cast<float>(move.change));
    const float* const errors = &errors_[move.axis * size_];
    for (std::size_t t = function.first; t < function.end; t += hn::Lanes(tag)) {
      const auto shift = hn::LoadU(tag, &function.samples[t]) * change;
      const auto error = hn::LoadU(tag, errors + t);
      const auto before = hn::LoadU(tag, &squares_[t]);
      use(t, before, hn::MulAdd(shift, shift + error + error, before));
    }
  }

  [[nodiscard]] float worst_after(Move move) const {
    auto worst = hn::Zero(Tag());
    foresee(move, [&](std::size_t, auto, auto after) HWY_ATTR { worst = hn::Max(worst, after); });
    return hn::GetLane(hn::MaxOfLanes(Tag(), worst));
  }

  /// How much a move lessens the strain, which grows with the square of each frame's excess over `onset_`.
  [[nodiscard]] float relief(Move move) const {
    const Tag tag;
    const auto onset = hn::Set(tag, onset_);
    auto sum = hn::Zero(tag);
    foresee(move, [&](std::size_t t, auto before, auto after) HWY_ATTR {
      before = hn::ZeroIfNegative(before - onset);
      after = hn::ZeroIfNegative(after - onset);
      sum = hn::MulAdd((before - after) * (before + after), hn::LoadU(tag, &weights_[t]), sum);
    });
    return hn::GetLane(hn::SumOfLanes(tag, sum));
  }

  /// How far the value lies from its target, in steps, in the direction of the move.
  [[nodiscard]] float pull(Move move) const {
    const std::size_t i = move.axis * size_ + move.index;
    return (targets_[i] / step_ - static_cast<float>(values_[i])) * static_cast<float>(move.change);
  }

  /// Brings the worst frame in, again and again, by the move with the most relief for its bits.
  /// The coefficient of `frozen` is left alone, if it is a move.
  bool mend(int most_moves, float most_bits, Move frozen) {
    for (int moves = 0;; ++moves) {
      const std::size_t frame = worst_frame();
      if (squares_[frame] <= limit_) return true;
      if (moves == most_moves) return false;
      Move best;
      float best_worth = 0;
      for (std::uint32_t axis = 0; axis < 3; ++axis) {
        const float error = errors_[axis * size_ + frame];
        if (error * error < least_axis_share * limit_) continue;
        for (const std::uint32_t index : basis_.movers[frame]) {
          const Move move{axis, index, error * basis_.functions[index].samples[frame] > 0 ? 1 : -1};
          if (pull(move) < least_pull || (frozen.change != 0 && index == frozen.index && axis == frozen.axis))
            continue;
          const float gain = relief(move);
          if (gain <= 0) continue;
          const float bits = cost(move);
          const float worth = gain / std::max(bits + move_overhead, 0.3F);
          if (worth <= best_worth || bits_ + bits > most_bits) continue;
          best = move;
          best_worth = worth;
        }
      }
      if (best.change != 0) {
        apply(best);
      } else {
        // No move helps on the whole, so this frame must count for more.
        weights_[frame] *= 3;
        if (weights_[frame] > heaviest_weight) return false;
      }
    }
  }

  /// Shrinks the coefficients that touch these frames, wherever the bound allows, the most harmless first.
  void prune(std::uint32_t first_frame, std::uint32_t end_frame) {
    spare_.clear();
    for (std::uint32_t axis = 0; axis < 3; ++axis) {
      for (std::uint32_t index = 0; index < basis_.size; ++index) {
        const std::int32_t value = values_[axis * size_ + index];
        if (value == 0 || basis_.functions[index].end <= first_frame ||
            basis_.functions[index].first >= end_frame)
          continue;
        const Move move{axis, index, value > 0 ? -1 : 1};
        if (worst_after(move) <= limit_)
          spare_.emplace_back((1.2F - 2 * pull(move)) / (0.1F - cost(move)), move);
      }
    }
    std::stable_sort(spare_.begin(), spare_.end(),
                     [](const auto& a, const auto& b) { return a.first < b.first; });
    for (const auto& [harm, move] : spare_) {
      if (worst_after(move) > limit_) continue;
      apply(move);
      if (squares_[worst_frame()] > limit_) apply({move.axis, move.index, -move.change});
    }
  }

  const Quantiser::Basis& basis_;
  std::size_t size_;
  float limit_, onset_;
  float step_ = 0;
  float bits_ = 0;
  std::vector<float> targets_;
  std::vector<std::int32_t> values_;
  /// For each frame: the error on each axis, its squared length, and how much that counts.
  std::vector<float> errors_, squares_, weights_;
  std::vector<std::uint32_t> bin_sums_;
  std::vector<Move> history_;
  std::vector<std::pair<float, Move>> spare_;
};

std::optional<Quantiser::Choice> search_steps(const Quantiser::Basis& basis, const float* coefficients,
                                              std::size_t stride, float bound, const Effort& effort) {
  Search search(basis, coefficients, stride, bound * 0.9999F);
  if (search.needs_nothing()) return search.choice(0);

  // Near the root of the length, one step of any coefficient would cross the whole bound.
  unsigned first = TrackHeader::step_of_tolerance;
  const float widest = 0.8F * std::sqrt(static_cast<float>(basis.size));
  while (step_size(first + 1) < widest && search.rounding_error(first + 1) < reachable_error) ++first;

  std::optional<Quantiser::Choice> best;
  // Leaning toward every other step makes steps cheaper to say.
  const auto step_bits = [](unsigned step) { return step % 2 == 0 ? 0.0F : 3.0F; };
  const auto improves = [&](unsigned step, bool is_sparing) {
    if (!search.try_step(step, is_sparing) ||
        (best && search.bits() + step_bits(step) >= best->bits + step_bits(best->step)))
      return false;
    best = search.choice(step);
    return true;
  };
  int misses = 0;
  for (unsigned step = first + 1; step-- > 0 && (!best || misses < effort.step_misses);) {
    misses = improves(step, step >= TrackHeader::step_of_tolerance) ? 0 : misses + (best ? 1 : 0);
  }
  if (!best) return std::nullopt;
  misses = best->step == first ? 0 : 1;
  for (unsigned step = first + 1; step < TrackHeader::step_count && misses < effort.step_misses; ++step) {
    misses = improves(step, true) ? 0 : misses + 1;
  }

  search.resume(*best);
  for (int round = 0; round < effort.perturbations && search.perturb(effort.moves_in_perturbation); ++round) {
  }
  if (search.bits() < best->bits && search.is_within(bound)) return search.choice(best->step);
  return best;
}

}  // namespace aspen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace aspen {
namespace {

HWY_EXPORT(search_steps);

}  // namespace

std::optional<Quantiser::Choice> search_coefficients(const Quantiser::Basis& basis, const float* coefficients,
                                                     std::size_t stride, float bound, const Effort& effort) {
  return HWY_DYNAMIC_DISPATCH(search_steps)(basis, coefficients, stride, bound, effort);
}

}  // namespace aspen
#endif
