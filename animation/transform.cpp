#include "animation/filter_bank_transform.h"
#include "aspen/decoder.h"
#include "wavelet/synthesis.h"

namespace aspen {
namespace {

class WaveletTransform final : public FilterBankTransform {
 public:
  explicit WaveletTransform(std::uint32_t size)
      : FilterBankTransform(make_filter_bank(size)), synthesis_(bank()) {}

  void run(std::span<const float* const> signals, const float* offsets, float* out,
           std::size_t stride) const override {
    synthesis_.run(signals, offsets, out, stride);
  }

 private:
  Synthesis synthesis_;
};

}  // namespace

const TransformFamily& wavelets() {
  static const TransformFamily family{
      0, [](std::uint32_t size) { return std::make_unique<WaveletTransform>(size); }};
  return family;
}

}  // namespace aspen
