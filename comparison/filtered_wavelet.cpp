#include "comparison/filtered_wavelet.h"

#include "wavelet/cells.h"

namespace aspen::comparison {
namespace {

class FilteredWavelet final : public Transform {
 public:
  explicit FilteredWavelet(FilterBank bank) : bank_(std::move(bank)) {
    level_ends = aspen::level_ends(bank_);
    due = bank_.due;
  }

  [[nodiscard]] std::vector<double> analyse(std::span<const double> samples) const override {
    return aspen::analyse(bank_, samples);
  }

  [[nodiscard]] std::vector<double> synthesise(std::span<const double> coefficients) const override {
    return aspen::synthesise(bank_, coefficients);
  }

  void run(std::span<const float* const> signals, const float* offsets, float* out,
           std::size_t stride) const override {
    for (std::size_t i = 0; i < signals.size(); ++i) {
      const std::vector<double> samples = synthesise(std::vector<double>(signals[i], signals[i] + size()));
      for (std::size_t t = 0; t < size(); ++t)
        out[t * stride + i] = static_cast<float>(samples[t] + offsets[i]);
    }
  }

 private:
  FilterBank bank_;
};

}  // namespace

std::unique_ptr<Transform> make_filtered_wavelet(std::uint32_t size, Prefilter prefilter) {
  return std::make_unique<FilteredWavelet>(make_filter_bank(size, prefilter));
}

}  // namespace aspen::comparison
