#pragma once

#include "aspen/decoder.h"
#include "wavelet/filter_bank.h"

namespace aspen::comparison {

/// Aspen's wavelet after any prefilter. It rebuilds one signal at a time, so its speed says nothing.
std::unique_ptr<Transform> make_filtered_wavelet(std::uint32_t size, Prefilter prefilter);

}  // namespace aspen::comparison
