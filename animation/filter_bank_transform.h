#pragma once

#include <utility>

#include "aspen/decoder.h"
#include "wavelet/coefficient_groups.h"

namespace aspen {

/// Wavelets after any prefilter. How to rebuild many signals at once is left open.
class FilterBankTransform : public Transform {
 public:
  explicit FilterBankTransform(FilterBank bank) : bank_(std::move(bank)) {
    level_ends = aspen::level_ends(bank_);
    due = bank_.due;
  }

  [[nodiscard]] std::vector<double> analyse(std::span<const double> samples) const final {
    return aspen::analyse(bank_, samples);
  }
  [[nodiscard]] std::vector<double> synthesise(std::span<const double> coefficients) const final {
    return aspen::synthesise(bank_, coefficients);
  }

 protected:
  [[nodiscard]] const FilterBank& bank() const { return bank_; }

 private:
  FilterBank bank_;
};

}  // namespace aspen
