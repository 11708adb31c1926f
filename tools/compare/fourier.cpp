#include "tools/compare/fourier.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "tools/compare/fft.h"
#include "tools/compare/sinusoids.h"
#include "wavelet/coefficient_groups.h"

// The wavelet's synthesis picks its instruction set at run time, so this must too for its time to be fair.
#if defined(__x86_64__) && defined(__linux__) && !defined(__clang__)
#define ASPEN_EACH_INSTRUCTION_SET [[gnu::target_clones("avx512f", "avx2", "default")]]
#else
#define ASPEN_EACH_INSTRUCTION_SET
#endif

namespace aspen::comparison {
namespace {

constexpr std::size_t width = Fft::block_width;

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

/// Takes rows of coefficients, one signal a column, to spectra. Two columns share one complex FFT.
ASPEN_EACH_INSTRUCTION_SET void make_spectra(std::span<const Rotation> rotations,
                                             std::span<const Sinusoids::Wave> waves, float* __restrict rows,
                                             float* __restrict spectra) {
  for (std::size_t r = rotations.size(); r-- > 0;) {
    float* const row = rows + rotations[r].first * width;
    const auto cosine = static_cast<float>(rotations[r].cosine), sine = static_cast<float>(rotations[r].sine);
#pragma omp simd
    for (std::size_t i = 0; i < width; ++i) {
      const float a = row[i], b = row[width + i];
      row[i] = cosine * a - sine * b;
      row[width + i] = cosine * b + sine * a;
    }
  }
  std::fill_n(spectra, waves.size() * width, 0.0F);
  for (const Sinusoids::Wave& wave : waves) {
    const auto real = static_cast<float>(wave.real / 2), imaginary = static_cast<float>(wave.imaginary / 2);
    std::array<float, width> turned;
    for (std::size_t i = 0; i < width; i += 2) {
      turned[i] = -imaginary * rows[i + 1];
      turned[i + 1] = imaginary * rows[i];
    }
    float* const bin = spectra + wave.bin * width;
    float* const mirror = spectra + (wave.bin == 0 ? 0 : waves.size() - wave.bin) * width;
#pragma omp simd
    for (std::size_t i = 0; i < width; ++i) bin[i] += real * rows[i] + turned[i];
#pragma omp simd
    for (std::size_t i = 0; i < width; ++i) mirror[i] += real * rows[i] - turned[i];
    rows += width;
  }
}

ASPEN_EACH_INSTRUCTION_SET void write_frames(std::span<const Sinusoids::Place> frames, const float* rows,
                                             std::span<const float> offsets, float* __restrict out,
                                             std::size_t stride) {
  for (const Sinusoids::Place place : frames) {
    const float* const row = rows + place.index * width;
#pragma omp simd
    for (std::size_t i = 0; i < offsets.size(); ++i) out[i] = place.sign * row[i] + offsets[i];
    // Frames lie too far apart for the processor to foresee the next block's.
    __builtin_prefetch(out + width);
    __builtin_prefetch(out + width + width / 2);
    out += stride;
  }
}

/// Turns each signal into a column of `rows`, four coefficients at a time.
ASPEN_EACH_INSTRUCTION_SET void interleave(const std::array<const float*, width>& signals, std::size_t size,
                                           float* __restrict rows) {
  using Four = float __attribute__((vector_size(16), aligned(4), may_alias));
  const auto four = [](const float* values) { return *reinterpret_cast<const Four*>(values); };
  for (std::size_t i = 0; i < width; i += 4) {
    for (std::size_t k = 0; k < size; k += 4) {
      const Four a = four(signals[i] + k), b = four(signals[i + 1] + k);
      const Four c = four(signals[i + 2] + k), d = four(signals[i + 3] + k);
      for (std::size_t j = 0; j < 4; ++j)
        *reinterpret_cast<Four*>(rows + (k + j) * width + i) = Four{a[j], b[j], c[j], d[j]};
    }
  }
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
    const FftBuffer<double> signal(2 * size()), spectrum(2 * size());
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
    const FftBuffer<double> spectrum(2 * size()), signal(2 * size());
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

  void run(std::span<const float* const> signals, const float* offsets, float* out,
           std::size_t stride) const override {
    const FftBuffer<float> rows((size() + 3) * width), spectra(size() * width);
    for (std::size_t start = 0; start < signals.size(); start += width) {
      const std::size_t count = std::min(width, signals.size() - start);
      std::array<const float*, width> block;
      for (std::size_t i = 0; i < width; ++i) block[i] = signals[start + std::min(i, count - 1)];
      interleave(block, size(), rows.data());
      make_spectra(rotations_, sinusoids_.waves, rows.data(), spectra.data());
      fft_.backward_block(spectra, rows);
      write_frames(sinusoids_.frames, rows.data(), {offsets + start, count}, out + start, stride);
    }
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
