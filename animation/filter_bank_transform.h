#pragma once

#include "aspen/decoder.h"
#include "wavelet/filter_bank.h"

namespace aspen {

/// Wavelets after any prefilter.
class FilterBankTransform final : public Transform {
 public:
  explicit FilterBankTransform(FilterBank bank);

  [[nodiscard]] std::vector<double> analyse(std::span<const double> samples) const override;
  [[nodiscard]] std::vector<double> synthesise(std::span<const double> coefficients) const override;
  void run(std::span<const float* const> signals, const float* offsets, float* out,
           std::size_t stride) const override;

 private:
  FilterBank bank_;
};

}  // namespace aspen
