#include "plants/sway/eddies.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace aspen {
namespace {

/// The SplitMix64 generator's step, as a hash.
std::uint64_t mix(std::uint64_t seed, std::uint64_t value) {
  std::uint64_t bits = seed + (value + 1) * 0x9E3779B97F4A7C15;
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
  return bits ^ (bits >> 31);
}

/// Three numbers, evenly spread from 0 to 1.
Vec3 uniform(std::uint64_t bits) {
  constexpr std::uint64_t range = 1 << 21;
  const auto part = [&](int i) { return static_cast<double>((bits >> (21 * i)) % range) / range; };
  return {part(0), part(1), part(2)};
}

/// The quadratic B-spline's weights on three lattice points, from `first`.
struct Stencil {
  std::int64_t first = 0;
  std::array<double, 3> weights{};

  explicit Stencil(double at) : first(static_cast<std::int64_t>(std::floor(at))) {
    const double t = at - std::floor(at);
    weights = {(1 - t) * (1 - t) / 2, 0.5 + t * (1 - t), t * t / 2};
  }
};

/// Of even noise from 0 to 1 after smoothing: the weights' squares sum to 11/20 on average, on each axis.
constexpr double smoothed_variance = 0.55 * 0.55 * 0.55 / 12;

}  // namespace

Eddies::Eddies(double largest, double smallest, std::optional<double> period, std::uint64_t seed) {
  // Kolmogorov: the energy of eddies goes with their size to the power 2/3.
  const double falloff = std::cbrt(0.25);
  for (int level = 0; std::ldexp(largest, -level) >= smallest; ++level) {
    const double size = std::ldexp(largest, -level);
    const double variance = (1 - falloff) * std::pow(falloff, level);
    const std::uint64_t own_seed = mix(mix(0, seed), level);
    Octave octave{size, size, 0, std::sqrt(variance / smoothed_variance), uniform(own_seed), own_seed};
    if (period) {
      octave.repeat = std::llround(*period / size);
      if (octave.repeat < 2) continue;
      octave.size_along_x = *period / static_cast<double>(octave.repeat);
    }
    octaves_.push_back(octave);
  }
}

void Eddies::slice(double x, double cell, std::size_t columns, std::span<Vec3> values) const {
  std::ranges::fill(values, Vec3{});
  for (const Octave& octave : octaves_) add_octave(octave, x, cell, columns, values);
}

void Eddies::add_octave(const Octave& octave, double x, double cell, std::size_t columns,
                        std::span<Vec3> values) {
  const auto stencil = [&](std::size_t index, double shift) {
    return Stencil(static_cast<double>(index) * cell / octave.size + shift);
  };
  const std::size_t rows = values.size() / columns;
  const std::size_t lattice_rows = stencil(rows - 1, octave.shift.y).first + 3;
  const std::size_t lattice_columns = stencil(columns - 1, octave.shift.z).first + 3;

  // Smoothing goes one axis at a time: along x, then along each row, then across the rows.
  std::vector<Vec3> lattice(lattice_rows * lattice_columns);
  const Stencil along(x / octave.size_along_x + octave.shift.x);
  for (int i = 0; i < 3; ++i) {
    std::int64_t plane = along.first + i;
    if (octave.repeat > 0) plane = (plane % octave.repeat + octave.repeat) % octave.repeat;
    const std::uint64_t plane_seed = mix(octave.seed, plane);
    for (std::size_t row = 0; row < lattice_rows; ++row) {
      for (std::size_t column = 0; column < lattice_columns; ++column) {
        const Vec3 noise = uniform(mix(plane_seed, row << 32 | column)) - Vec3{0.5, 0.5, 0.5};
        lattice[row * lattice_columns + column] += noise * (along.weights[i] * octave.amplitude);
      }
    }
  }
  std::vector<Vec3> lines(lattice_rows * columns);
  for (std::size_t column = 0; column < columns; ++column) {
    const Stencil near = stencil(column, octave.shift.z);
    for (std::size_t row = 0; row < lattice_rows; ++row) {
      const Vec3* from = &lattice[row * lattice_columns + near.first];
      for (int i = 0; i < 3; ++i) lines[row * columns + column] += from[i] * near.weights[i];
    }
  }
  for (std::size_t row = 0; row < rows; ++row) {
    const Stencil near = stencil(row, octave.shift.y);
    for (std::size_t column = 0; column < columns; ++column) {
      const Vec3* from = &lines[near.first * columns + column];
      for (int i = 0; i < 3; ++i) values[row * columns + column] += from[i * columns] * near.weights[i];
    }
  }
}

}  // namespace aspen
