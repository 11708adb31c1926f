#include "formats/vrml/tuple_code.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "aspen/authoring/error.h"
#include "codec/lattice.h"
#include "formats/vrml/scene.h"

namespace aspen::vrml {
namespace {

constexpr std::uint32_t most_places = 15;
constexpr std::size_t memory_size = 32;
constexpr std::int64_t most_whole = std::int64_t{1} << 28;

std::optional<Quantised> on_step(std::span<const double> values, std::size_t width, std::uint32_t units,
                                 int exponent) {
  for (; exponent > 0; --exponent) units *= 10;
  for (; exponent < 0 && units % 10 == 0; ++exponent) units /= 10;
  Quantised result{width, units, static_cast<std::uint32_t>(-exponent)};
  const double per_unit = std::pow(10, -exponent) / units;
  for (const double value : values) {
    if (std::abs(value * per_unit) > most_steps) return std::nullopt;
    result.steps.push_back(std::llround(value * per_unit));
  }
  return result;
}

/// One axis of a run of tuples. It remembers recent values and their mirror images, which drawn models
/// repeat.
class Axis {
 public:
  std::int64_t code(RangeCoder& coder, std::int64_t guess, std::int64_t value) {
    const auto known = std::find(recent_.begin(), recent_.end(), value);
    if (!recent_.empty() && coder.bit(Model::recent, 0, known != recent_.end())) {
      std::vector<std::int64_t> nearest = recent_;
      std::stable_sort(nearest.begin(), nearest.end(), [&](std::int64_t a, std::int64_t b) {
        return std::abs(a - guess) < std::abs(b - guess);
      });
      const std::uint32_t rank =
          coder.number(Model::rank, std::find(nearest.begin(), nearest.end(), value) - nearest.begin());
      if (rank >= nearest.size()) fail_damaged();
      value = nearest[rank];
    } else {
      value = guess + coder.signed_number(hit_ ? Model::residual_after_hit : Model::residual, value - guess);
    }
    if (std::abs(value) > most_whole) fail_damaged();
    hit_ = value == guess;
    return value;
  }

  void remember(std::int64_t value) {
    for (const std::int64_t image : {-value, value}) {
      std::erase(recent_, image);
      recent_.insert(recent_.begin(), image);
    }
    if (recent_.size() > memory_size) recent_.resize(memory_size);
  }

 private:
  std::vector<std::int64_t> recent_;
  bool hit_ = false;
};

void code_tuples_by(RangeCoder& coder, unsigned method, std::span<const Guide> guides, std::size_t width,
                    std::vector<std::int64_t>& steps) {
  coder.forget();
  const bool extrapolates = coder.bit(Model::flag, 0, (method & 1) != 0);
  const bool remembers = coder.bit(Model::flag, 1, (method & 2) != 0);
  std::vector<Axis> axes(width);
  for (std::size_t i = 0; i < guides.size(); ++i) {
    for (std::size_t axis = 0; axis < width; ++axis) {
      const auto at = [&](std::int32_t tuple) {
        return tuple >= 0 && static_cast<std::size_t>(tuple) < i ? steps[tuple * width + axis] : 0;
      };
      const std::int64_t guess =
          at(guides[i].base) + (extrapolates ? at(guides[i].plus) - at(guides[i].minus) : 0);
      if (coder.reads()) steps.push_back(0);
      std::int64_t& value = steps[i * width + axis];
      value = axes[axis].code(coder, guess, value);
      if (remembers) axes[axis].remember(value);
    }
  }
  coder.forget();
}

}  // namespace

std::vector<double> Quantised::values() const {
  const double scale = std::pow(10, places);
  std::vector<double> result;
  result.reserve(steps.size());
  for (const std::int64_t step : steps) result.push_back(static_cast<double>(step) * units / scale);
  return result;
}

double largest_distance(std::span<const double> a, std::span<const double> b, std::size_t width) {
  double largest = 0;
  for (std::size_t first = 0; first < a.size(); first += width) {
    double sum = 0;
    for (std::size_t i = first; i < first + width; ++i) sum += (a[i] - b[i]) * (a[i] - b[i]);
    largest = std::max(largest, sum);
  }
  return std::sqrt(largest);
}

std::optional<Quantised> quantise(std::span<const double> values, std::size_t width, double safe_step,
                                  const Acceptance& accepts) {
  double largest = 1e-9;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  for (int exponent = std::min(5, static_cast<int>(std::floor(std::log10(largest))) - 1);
       exponent >= -static_cast<int>(most_places); --exponent) {
    const double safe_units = std::clamp(safe_step / std::pow(10, exponent), 0.0, 100.0);
    std::vector<std::uint32_t> choices{50, 20, 10};
    if (safe_units >= 10) choices.push_back(static_cast<std::uint32_t>(safe_units));
    std::sort(choices.rbegin(), choices.rend());
    for (const std::uint32_t units : choices) {
      std::optional<Quantised> result = on_step(values, width, units, exponent);
      if (!result || accepts(result->values())) return result;
    }
  }
  return std::nullopt;
}

std::optional<Quantised> quantise(std::span<const double> values, std::size_t width, double tolerance) {
  return quantise(values, width, 2 * tolerance / std::sqrt(width), [&](std::span<const double> rounded) {
    return largest_distance(values, rounded, width) <= tolerance;
  });
}

std::vector<Guide> path_guides(std::size_t count) {
  std::vector<Guide> guides(count);
  for (std::int32_t i = 1; i < static_cast<std::int32_t>(count); ++i)
    guides[i] = {i - 1, i - 1, std::max(i - 2, 0)};
  return guides;
}

void code_tuples(RangeCoder& coder, std::span<const Guide> guides, std::size_t width,
                 std::vector<std::int64_t>& steps) {
  constexpr std::size_t trial_tuples = 4096;
  unsigned best = 0;
  double least = INFINITY;
  for (unsigned method = 0; method < 4 && !coder.reads(); ++method) {
    RangeCoder trial;
    code_tuples_by(trial, method, guides.first(std::min(guides.size(), trial_tuples)), width, steps);
    if (trial.size() < least) best = method;
    least = std::min(least, trial.size());
  }
  code_tuples_by(coder, best, guides, width, steps);
}

void code_quantised(RangeCoder& coder, std::span<const Guide> guides, Quantised& values) {
  values.units = coder.number(Model::count, values.units - 1) + 1;
  values.places = coder.number(Model::count, values.places);
  if (values.places > most_places) fail_damaged();
  code_tuples(coder, guides, values.width, values.steps);
}

void spend(std::size_t& allowance, std::uint64_t values) {
  if (values > allowance) throw Error(fmt::format("the coded nodes hold over {} values", most_added_values));
  allowance -= values;
}

std::uint32_t code_count(RangeCoder& coder, Model model, std::size_t count, std::size_t& allowance) {
  count = coder.number(model, count);
  spend(allowance, 4 * count);  // Each thing that is counted brings about four numbers.
  return count;
}

}  // namespace aspen::vrml
