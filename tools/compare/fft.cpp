#include "tools/compare/fft.h"

#include <fftw3.h>

#include <map>
#include <mutex>

namespace aspen::comparison {
namespace {

fftw_complex* numbers(const FftBuffer& buffer) { return reinterpret_cast<fftw_complex*>(buffer.data()); }

}  // namespace

const Fft& Fft::of_size(std::uint32_t size) {
  // FFTW's planner is not thread-safe, though running a plan is.
  static std::mutex planner;
  static std::map<std::uint32_t, std::unique_ptr<const Fft>> planned;
  const std::lock_guard lock(planner);
  std::unique_ptr<const Fft>& fft = planned[size];
  if (!fft) fft.reset(new Fft(size));
  return *fft;
}

Fft::Fft(std::uint32_t size) {
  const int length = static_cast<int>(size);
  // A measured plan rounds differently from run to run, which would change the encoder's bytes.
  const FftBuffer in(2 * size), out(2 * size);
  forward_ = fftw_plan_dft_1d(length, numbers(in), numbers(out), FFTW_FORWARD, FFTW_ESTIMATE);
  backward_ = fftw_plan_dft_1d(length, numbers(in), numbers(out), FFTW_BACKWARD, FFTW_ESTIMATE);
}

Fft::~Fft() {
  fftw_destroy_plan(forward_);
  fftw_destroy_plan(backward_);
}

void Fft::forward(const FftBuffer& in, const FftBuffer& out) const {
  fftw_execute_dft(forward_, numbers(in), numbers(out));
}

void Fft::backward(const FftBuffer& in, const FftBuffer& out) const {
  fftw_execute_dft(backward_, numbers(in), numbers(out));
}

}  // namespace aspen::comparison
