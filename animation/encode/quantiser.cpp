#include "animation/encode/quantiser.h"

#include "animation/encode/coefficient_search.h"
#include "animation/prediction.h"

namespace aspen {

Quantiser::Quantiser(const Transform& transform, const GroupPlan& plan, const Effort& effort)
    : extent_sizes_(plan.extent_sizes), effort_(effort) {
  constexpr std::uint32_t largest_bin = 20;
  // As shares of a function's peak.
  constexpr float negligible = 0.002F;
  constexpr float strong = 0.3F;
  basis_.size = transform.size();
  basis_.padded_size = CoefficientRows::padded(transform.size());
  basis_.movers.resize(transform.size());
  for (std::uint32_t level = 0; level < plan.level_count(); ++level) {
    const std::uint32_t count = extent_sizes_[level + 1] - extent_sizes_[level];
    const std::uint32_t bins = (count + largest_bin - 1) / largest_bin;
    const std::uint32_t first_bin = basis_.bin_sizes.size();
    basis_.bin_sizes.resize(first_bin + bins);
    basis_.bin_levels.resize(first_bin + bins, level);
    for (std::uint32_t i = 0; i < count; ++i) {
      basis_.functions.push_back({.bin = first_bin + i * bins / count});
      ++basis_.bin_sizes[basis_.functions.back().bin];
    }
  }
  for (std::uint32_t k = 0; k < transform.size(); ++k) {
    std::vector<double> unit(transform.size());
    unit[k] = 1;
    Function& function = basis_.functions[k];
    float peak = 0;
    for (const double sample : transform.synthesise(unit)) {
      // Far tails would be denormal, and slow.
      function.samples.push_back(std::abs(sample) < 1e-12 ? 0 : static_cast<float>(sample));
      peak = std::max(peak, std::abs(function.samples.back()));
    }
    function.first = transform.due[k] / alignment * alignment;
    for (std::uint32_t frame = 0; frame < transform.size(); ++frame) {
      const float share = std::abs(function.samples[frame]) / peak;
      if (share > strong) basis_.movers[frame].push_back(k);
      if (share > negligible) function.end = (frame / alignment + 1) * alignment;
    }
    function.samples.resize(basis_.padded_size);
  }
}

std::optional<Residual> Quantiser::quantise(const float* coefficients, std::size_t stride,
                                            float bound) const {
  const std::optional<Choice> choice = search_coefficients(basis_, coefficients, stride, bound, effort_);
  if (!choice) return std::nullopt;
  Residual residual{.bits = choice->bits};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const std::int32_t* values = choice->values.data() + axis * basis_.padded_size;
    residual.values[axis].assign(values, values + basis_.size);
  }
  trim(residual, extent_sizes_);
  if (residual.track_header.top() > 0) residual.track_header.step = choice->step;
  return residual;
}

}  // namespace aspen
