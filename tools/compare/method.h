#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "aspen/authoring/encoder.h"
#include "wavelet/filter_bank.h"

namespace aspen::comparison {

enum class Basis : std::uint8_t { wavelet, dct, dft };

inline constexpr std::array bases{Basis::wavelet, Basis::dct, Basis::dft};
inline constexpr std::array prefilters{Prefilter::position, Prefilter::velocity, Prefilter::acceleration};
inline constexpr std::array orders{Order::layers, Order::depth_first, Order::coarse_first};

/// The one stage of the codec that a comparison changes. The default is Aspen's own.
struct Method {
  Basis basis = Basis::wavelet;
  Prefilter prefilter = Prefilter::velocity;

  bool operator==(const Method&) const = default;
};

/// For `EncodeOptions::transform` and for a Decoder. Each method has an id of its own.
TransformFamily family_of(Method method);

std::string_view name_of(Basis basis);
std::string_view name_of(Prefilter prefilter);
std::string_view name_of(Order order);

}  // namespace aspen::comparison
