#pragma once

#include "aspen/decoder.h"
#include "wavelet/filter_bank.h"

// Fourier transforms of a prefiltered signal, through FFTW.
//
// Undoing the filter turns their functions into sinusoids again, with a ramp for velocities and a parabola
// too for accelerations. Those are made orthonormal in position from slow to fast, as the wavelets are.

namespace aspen::comparison {

std::unique_ptr<Transform> make_dct(std::uint32_t size, Prefilter prefilter);
std::unique_ptr<Transform> make_dft(std::uint32_t size, Prefilter prefilter);

}  // namespace aspen::comparison
