#include "tools/compare/method.h"

#include "animation/filter_bank_transform.h"
#include "tools/compare/fourier.h"

namespace aspen::comparison {

TransformFamily family_of(Method method) {
  if (method == Method{}) return wavelets();
  const std::size_t index = static_cast<std::size_t>(method.basis) * prefilters.size();
  return {static_cast<std::uint8_t>(1 + index + static_cast<std::size_t>(method.prefilter)),
          [method](std::uint32_t size) -> std::unique_ptr<Transform> {
            if (method.basis == Basis::wavelet)
              return std::make_unique<FilterBankTransform>(make_filter_bank(size, method.prefilter));
            return (method.basis == Basis::dct ? make_dct : make_dft)(size, method.prefilter);
          }};
}

std::string_view name_of(Basis basis) {
  return std::array{"wavelet", "DCT", "DFT"}[static_cast<std::size_t>(basis)];
}

std::string_view name_of(Prefilter prefilter) {
  return std::array{"position", "velocity", "acceleration"}[static_cast<std::size_t>(prefilter)];
}

std::string_view name_of(Order order) {
  return std::array{"layers", "depth-first", "coarse-first"}[static_cast<std::size_t>(order)];
}

}  // namespace aspen::comparison
