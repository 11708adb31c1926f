#include "tools/compare/fourier.h"

#include <algorithm>
#include <cmath>

#include "tools/compare/fft.h"
#include "tools/compare/sinusoids.h"
#include "wavelet/coefficient_groups.h"

namespace aspen::comparison {
namespace {

/// Turns coefficients `first` and `first + 1` in their plane.
struct Rotation {
  std::uint32_t first = 0;
  double cosine = 1, sine = 0;
};

void rotate(const Rotation& rotation, double sense, std::vector<double>& values) {
  const double a = values[rotation.first], b = values[rotation.first + 1];
  values[rotation.first] = rotation.cosine * a + sense * rotation.sine * b;
  values[rotation.first + 1] = rotation.cosine * b - sense * rotation.sine * a;
}

/// Octaves, after the mean. Each but the last is a whole number of coefficient groups, as the entropy coder
/// likes best.
std::vector<std::uint32_t> band_ends(std::uint32_t size) {
  std::vector<std::uint32_t> ends{size};
  while (ends.back() > 2 * group_size) ends.push_back(1 + (ends.back() / 2 + 1) / group_size * group_size);
  if (size > 1) ends.push_back(1);
  std::ranges::reverse(ends);
  return ends;
}

class FourierTransform final : public Transform {
 public:
  /// Puts the polynomials up to `degree` before the sinusoids, in place of the fastest of those.
  FourierTransform(Sinusoids sinusoids, std::uint32_t degree)
      : sinusoids_(std::move(sinusoids)), fft_(Fft::of_size(sinusoids_.waves.size())) {
    due.resize(sinusoids_.waves.size());
    level_ends = band_ends(size());
    const bool has_mean = sinusoids_.waves[0].bin == 0;
    for (std::uint32_t power = has_mean ? 1 : 0; power <= degree; ++power) insert_power(power);
  }

  [[nodiscard]] std::vector<double> analyse(std::span<const double> samples) const override {
    const FftBuffer signal(2 * size()), spectrum(2 * size());
    for (std::size_t t = 0; t < size(); ++t) {
      const Sinusoids::Place place = sinusoids_.frames[t];
      signal[2 * place.index] = place.sign * samples[t];
      signal[2 * place.index + 1] = 0;
    }
    fft_.forward(signal, spectrum);
    std::vector<double> coefficients(size());
    for (std::size_t k = 0; k < size(); ++k) {
      const Sinusoids::Wave& wave = sinusoids_.waves[k];
      coefficients[k] = wave.real * spectrum[2 * wave.bin] + wave.imaginary * spectrum[2 * wave.bin + 1];
    }
    for (const Rotation& rotation : rotations_) rotate(rotation, 1, coefficients);
    return coefficients;
  }

  [[nodiscard]] std::vector<double> synthesise(std::span<const double> coefficients) const override {
    std::vector<double> values(coefficients.begin(), coefficients.end());
    for (std::size_t r = rotations_.size(); r-- > 0;) rotate(rotations_[r], -1, values);
    const FftBuffer spectrum(2 * size()), signal(2 * size());
    std::fill_n(spectrum.data(), 2 * size(), 0.0);
    for (std::size_t k = 0; k < size(); ++k) {
      const Sinusoids::Wave& wave = sinusoids_.waves[k];
      spectrum[2 * wave.bin] += wave.real * values[k];
      spectrum[2 * wave.bin + 1] += wave.imaginary * values[k];
    }
    fft_.backward(spectrum, signal);
    for (std::size_t t = 0; t < size(); ++t)
      values[t] = sinusoids_.frames[t].sign * signal[2 * sinusoids_.frames[t].index];
    return values;
  }

 private:
  /// Gathers time to this power into the coefficient of that index. The sweep is Gram-Schmidt on the
  /// functions that follow, in linear time and with no loss of precision.
  void insert_power(std::uint32_t power) {
    std::vector<double> samples(size());
    for (std::uint32_t t = 0; t < size(); ++t) samples[t] = std::pow(2.0 * t + 1 - size(), power);
    std::vector<double> values = analyse(samples);
    for (std::uint32_t k = size() - 1; k > power; --k) {
      const double length = std::hypot(values[k - 1], values[k]);
      if (length == 0) continue;
      rotate(rotations_.emplace_back(Rotation{k - 1, values[k - 1] / length, values[k] / length}), 1, values);
    }
  }

  Sinusoids sinusoids_;
  const Fft& fft_;
  std::vector<Rotation> rotations_;
};

}  // namespace

std::unique_ptr<Transform> make_dct(std::uint32_t size, Prefilter prefilter) {
  return std::make_unique<FourierTransform>(
      prefilter == Prefilter::velocity ? half_sines(size) : half_cosines(size),
      static_cast<std::uint32_t>(prefilter));
}

std::unique_ptr<Transform> make_dft(std::uint32_t size, Prefilter prefilter) {
  return std::make_unique<FourierTransform>(whole_periods(size), static_cast<std::uint32_t>(prefilter));
}

}  // namespace aspen::comparison
