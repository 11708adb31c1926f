#include "tools/compare/filtered_wavelet.h"

#include "animation/filter_bank_transform.h"

namespace aspen::comparison {
namespace {

class FilteredWavelet final : public FilterBankTransform {
 public:
  using FilterBankTransform::FilterBankTransform;

  void run(std::span<const float* const> signals, const float* offsets, float* out,
           std::size_t stride) const override {
    for (std::size_t i = 0; i < signals.size(); ++i) {
      const std::vector<double> samples = synthesise(std::vector<double>(signals[i], signals[i] + size()));
      for (std::size_t t = 0; t < size(); ++t)
        out[t * stride + i] = static_cast<float>(samples[t] + offsets[i]);
    }
  }
};

}  // namespace

std::unique_ptr<Transform> make_filtered_wavelet(std::uint32_t size, Prefilter prefilter) {
  return std::make_unique<FilteredWavelet>(make_filter_bank(size, prefilter));
}

}  // namespace aspen::comparison
