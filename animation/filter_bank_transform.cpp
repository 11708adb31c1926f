#include "animation/filter_bank_transform.h"

#include <utility>

#include "wavelet/coefficient_groups.h"

namespace aspen {

FilterBankTransform::FilterBankTransform(FilterBank bank) : bank_(std::move(bank)) {
  level_ends = aspen::level_ends(bank_);
  due = bank_.due;
}

std::vector<double> FilterBankTransform::analyse(std::span<const double> samples) const {
  return aspen::analyse(bank_, samples);
}

std::vector<double> FilterBankTransform::synthesise(std::span<const double> coefficients) const {
  return aspen::synthesise(bank_, coefficients);
}

void FilterBankTransform::run(std::span<const float* const> signals, const float* offsets, float* out,
                              std::size_t stride) const {
  // Few enough for their rows to stay in the processor's cache.
  constexpr std::size_t most_at_once = 32;
  std::vector<double> coefficients(most_at_once * size());
  for (std::size_t first = 0; first < signals.size(); first += most_at_once) {
    const std::size_t count = std::min(most_at_once, signals.size() - first);
    for (std::size_t t = 0; t < size(); ++t) {
      for (std::size_t i = 0; i < count; ++i) coefficients[t * count + i] = signals[first + i][t];
    }
    const std::vector<double> samples = aspen::synthesise(bank_, coefficients, count);
    for (std::size_t t = 0; t < size(); ++t) {
      for (std::size_t i = 0; i < count; ++i)
        out[t * stride + first + i] = static_cast<float>(samples[t * count + i] + offsets[first + i]);
    }
  }
}

const TransformFamily& wavelets() {
  static const TransformFamily family{
      0, [](std::uint32_t size) { return std::make_unique<FilterBankTransform>(make_filter_bank(size)); }};
  return family;
}

}  // namespace aspen
