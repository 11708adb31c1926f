#include "animation/transform.h"

#include "wavelet/cells.h"
#include "wavelet/synthesis.h"

namespace aspen {
namespace {

class WaveletTransform final : public Transform {
 public:
  explicit WaveletTransform(std::uint32_t size) : bank_(make_filter_bank(size)), synthesis_(bank_) {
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
    synthesis_.run(signals, offsets, out, stride);
  }

 private:
  FilterBank bank_;
  Synthesis synthesis_;
};

}  // namespace

const TransformFamily& wavelets() {
  static const TransformFamily family{
      0, [](std::uint32_t size) { return std::make_unique<WaveletTransform>(size); }};
  return family;
}

}  // namespace aspen
