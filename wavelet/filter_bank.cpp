#include "wavelet/filter_bank.h"

#include <cmath>
#include <numeric>

#include "wavelet/spline.h"

namespace aspen {
namespace {

/// Below this, every wavelet would span the whole signal.
constexpr std::uint32_t largest_coarse_block = 8;

/// For each integration that undoes the prefilter, the sum over all samples of each function integrated.
using Masses = std::vector<std::vector<double>>;

double dot(const BandedVector& column, std::span<const double> vector) {
  return std::inner_product(column.weights.begin(), column.weights.end(), vector.begin() + column.first, 0.0);
}

void add(const BandedVector& column, double factor, std::span<double> vector) {
  for (std::uint32_t i = column.first; i < column.end(); ++i)
    vector[i] += column.weights[i - column.first] * factor;
}

/// The refinement of the integrated splines, in their own local basis. `masses` goes from fine to coarse.
BandedMatrix integrate(const BandedMatrix& p, std::vector<double>& masses) {
  const auto fine_count = static_cast<std::uint32_t>(masses.size());
  std::vector<double> coarse_masses;
  BandedMatrix ramps = p;
  for (BandedVector& ramp : ramps) {
    const double mass = coarse_masses.emplace_back(dot(ramp, masses));
    double sum = 0;
    for (std::size_t i = 0; i < ramp.weights.size(); ++i) {
      sum += ramp.weights[i] * masses[ramp.first + i];
      ramp.weights[i] = sum / mass;
    }
    ++ramp.first;
  }
  const auto ramp_at = [&](std::size_t k, std::uint32_t i) {
    return i >= ramps[k].end() ? 1 : ramps[k].at(i);
  };
  BandedMatrix integrated(p.size() + 1);
  for (std::size_t k = 0; k <= p.size(); ++k) {
    integrated[k].first = k == 0 ? 0 : ramps[k - 1].first;
    const std::uint32_t end = k == p.size() ? fine_count + 1 : ramps[k].end() - 1;
    for (std::uint32_t i = integrated[k].first; i < end; ++i) {
      integrated[k].weights.push_back((k == 0 ? 1 : ramp_at(k - 1, i)) - (k == p.size() ? 0 : ramp_at(k, i)));
    }
  }
  masses = std::move(coarse_masses);
  return integrated;
}

/// Applies the prefilter to functions in the local basis of positions.
BandedMatrix differentiate(BandedMatrix functions, const Masses& masses) {
  for (std::uint32_t kept = 0; kept < masses.size(); ++kept) {
    const std::vector<double>& mass = masses[masses.size() - 1 - kept];
    for (BandedVector& function : functions) {
      if (function.end() <= mass.size() + kept) function.weights.push_back(0);
      for (std::uint32_t i = function.end() - 1; i > kept && i >= function.first; --i) {
        function.weights[i - function.first] = (function.at(i) - function.at(i - 1)) / mass[i - 1 - kept];
      }
    }
  }
  return functions;
}

/// Orthonormal functions of rising degree, which order the coarse block from slow to fast.
BandedMatrix polynomial_basis(const BandedMatrix& gram) {
  const std::size_t size = gram.size();
  BandedMatrix basis;
  BandedVector next{0, std::vector<double>(size, 1)};
  while (basis.size() < size) {
    for (const BandedVector& earlier : basis) add(earlier, -dot(earlier, multiply(gram, next)), next.weights);
    const double norm = std::sqrt(dot(next, multiply(gram, next)));
    for (double& weight : next.weights) weight /= norm;
    basis.push_back(next);
    for (std::size_t i = 0; i < size; ++i) next.weights[i] *= 2.0 * i + 1 - static_cast<double>(size);
  }
  return basis;
}

}  // namespace

FilterBank make_filter_bank(std::uint32_t size, Prefilter prefilter) {
  const std::uint32_t order = std::min(static_cast<std::uint32_t>(prefilter), size);
  FilterBank bank{size, prefilter};
  bank.due.resize(size);
  Masses masses;
  for (std::uint32_t i = 0; i < order; ++i) masses.emplace_back(size - order + i, 1);
  BandedMatrix gram;
  for (std::uint32_t i = 0; i < size; ++i) gram.push_back({i, {1}});
  std::vector<std::uint32_t> starts(size);
  std::iota(starts.begin(), starts.end(), 0);
  Knots knots(size - order);
  std::iota(knots.begin(), knots.end(), 0);

  while (gram.size() > largest_coarse_block) {
    const auto fine_count = static_cast<std::uint32_t>(gram.size());
    const Knots coarse = coarsen(knots);
    // Sampling the finest splines, where taking samples for control points would distort time near the ends.
    const BandedMatrix splines = bank.levels.empty() ? sampling(coarse, knots) : refinement(coarse, knots);
    WaveletLevel level;
    for (std::uint32_t i = 0; i < order; ++i) level.p.push_back({i, {1}});
    for (const BandedVector& column : splines) level.p.push_back({column.first + order, column.weights});
    Masses coarse_masses = masses;
    level.position_p = splines;
    for (std::vector<double>& mass : coarse_masses) level.position_p = integrate(level.position_p, mass);

    const BandedMatrix overlaps = multiply(transpose(level.position_p, fine_count), gram);
    level.position_q = shortest_null_vectors(overlaps);
    level.q = differentiate(level.position_q, masses);
    level.whitening =
        reverse_cholesky(multiply(transpose(level.position_q, fine_count), multiply(gram, level.position_q)));

    for (std::uint32_t i = 0; i < level.q.size(); ++i) {
      bank.due[level.first() + i] = starts[level.position_q[i].first];
    }
    std::vector<std::uint32_t> coarse_starts;
    for (const BandedVector& column : level.position_p) coarse_starts.push_back(starts[column.first]);
    starts = std::move(coarse_starts);
    gram = multiply(overlaps, level.position_p);
    masses = std::move(coarse_masses);
    knots = coarse;
    bank.levels.insert(bank.levels.begin(), std::move(level));
  }
  bank.position_coarse = polynomial_basis(gram);
  bank.coarse = differentiate(bank.position_coarse, masses);
  return bank;
}

std::vector<double> analyse(const FilterBank& bank, std::span<const double> samples) {
  std::vector<double> coefficients(bank.size);
  std::vector<double> fine(samples.begin(), samples.end());
  std::vector<double> coarse;
  for (std::size_t index = bank.levels.size(); index-- > 0;) {
    const WaveletLevel& level = bank.levels[index];
    const std::span details = std::span(coefficients).subspan(level.first());
    for (std::size_t i = 0; i < level.q.size(); ++i) details[i] = dot(level.position_q[i], fine);
    for (std::size_t i = level.q.size(); i-- > 0;) {
      const double solved = details[i] / level.whitening[i].weights.back();
      add(level.whitening[i], -solved, details);
      details[i] = solved;
    }
    coarse.clear();
    for (const BandedVector& column : level.position_p) coarse.push_back(dot(column, fine));
    std::swap(fine, coarse);
  }
  for (std::size_t i = 0; i < fine.size(); ++i) coefficients[i] = dot(bank.position_coarse[i], fine);
  return coefficients;
}

std::vector<double> synthesise(const FilterBank& bank, std::span<const double> coefficients,
                               std::size_t signals) {
  const auto add_row = [signals](const double* row, double weight, double* sum) {
    for (std::size_t i = 0; i < signals; ++i) sum[i] += weight * row[i];
  };
  const auto spread = [&](const BandedVector& column, const double* row, std::vector<double>& rows) {
    for (std::uint32_t i = column.first; i < column.end(); ++i)
      add_row(row, column.weights[i - column.first], &rows[i * signals]);
  };
  std::vector<double> signal(bank.coarse.size() * signals);
  for (std::size_t i = 0; i < bank.coarse.size(); ++i)
    spread(bank.coarse[i], &coefficients[i * signals], signal);
  for (const WaveletLevel& level : bank.levels) {
    std::vector<double> fine(level.end() * signals);
    std::vector<double> details(level.q.size() * signals);
    for (std::size_t i = 0; i < level.p.size(); ++i) spread(level.p[i], &signal[i * signals], fine);
    for (std::size_t i = 0; i < level.q.size(); ++i) {
      const BandedVector& row = level.whitening[i];
      double* const detail = &details[i * signals];
      for (std::uint32_t k = row.first; k < i; ++k) add_row(&details[k * signals], row.at(k), detail);
      for (std::size_t k = 0; k < signals; ++k)
        detail[k] = (coefficients[(level.first() + i) * signals + k] - detail[k]) / row.weights.back();
      spread(level.q[i], detail, fine);
    }
    signal = std::move(fine);
  }
  for (std::uint32_t kept = std::min(static_cast<std::uint32_t>(bank.prefilter), bank.size); kept-- > 0;) {
    for (std::size_t i = kept + 1; i < bank.size; ++i)
      add_row(&signal[(i - 1) * signals], 1, &signal[i * signals]);
  }
  return signal;
}

}  // namespace aspen
