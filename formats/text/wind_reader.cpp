#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "aspen/authoring/files.h"
#include "codec/hash.h"
#include "formats/text/table_file.h"
#include "formats/text/wind_rows.h"
#include "plants/measures.h"

namespace aspen {
namespace {

/// In seconds. A straight line across more would hide a whole gust.
constexpr double longest_line = 2;
/// In seconds. Between rows that are farther apart, nearly all that a tree feels would be made up.
constexpr double coarsest_step = 15;
/// In seconds: about how finely gusts are made up.
constexpr double gust_step = 0.25;
constexpr double highest_rate = 1000;

/// The median, which neither gaps nor a jittery clock move. It is that of the rows, unless most have no wind.
double step_of(const std::vector<WindSample>& samples) {
  const bool is_sparse = samples.back().row - samples[0].row > 2 * (samples.size() - 1);
  std::vector<double> steps;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    const auto rows = static_cast<double>(is_sparse ? 1 : samples[i].row - samples[i - 1].row);
    steps.push_back((samples[i].time - samples[i - 1].time) / rows);
  }
  return quantile(std::move(steps), 0.5);
}

/// Adds a sample between each two, as often as `halvings` says. By Kolmogorov, the mean squared change of the
/// wind grows with the power 2/3 of the time between, so the record's own changes say how far each may stray
/// from the line.
void make_up_gusts(std::vector<Vec3>& velocities, int halvings, double squared_change) {
  const double shrinking = std::pow(2, -2.0 / 3);
  for (std::uint32_t level = 0; static_cast<int>(level) < halvings; ++level, squared_change *= shrinking) {
    // It is shared as in the simulated wind. An even spread over this width has that variance.
    const double width = std::sqrt(12 * squared_change * (shrinking - 0.25) / (1 + 0.75 * 0.75));
    std::vector<Vec3> finer{velocities[0]};
    for (std::uint32_t i = 1; i < velocities.size(); ++i) {
      const Vec3 middle = lerp(velocities[i - 1], velocities[i], 0.5),
                 along = normalized({middle.x, middle.y, 0}, {1, 0, 0});
      const auto chance = [&](std::uint32_t axis) { return width * (scatter(i, 2 * level + axis) - 0.5); };
      finer.insert(finer.end(), {middle + along * chance(0) + cross({0, 0, 1}, along) * (0.75 * chance(1)),
                                 velocities[i]});
    }
    velocities = std::move(finer);
  }
}

double squared_change_of(const std::vector<WindSample>& samples) {
  double sum = 0;
  for (std::size_t i = 1; i < samples.size(); ++i)
    sum += std::pow(distance(samples[i].velocity, samples[i - 1].velocity), 2);
  return sum / static_cast<double>(samples.size() - 1);
}

/// The wind at even times.
class Resampler {
 public:
  Resampler(const TextFile& file, const std::vector<WindSample>& samples, double step)
      : file_(file), samples_(samples), step_(step), longest_gap_(step > 1 ? 2.1 * step : longest_line) {}

  std::vector<Vec3> take(double start, std::size_t count) {
    if (samples_[0].time > start + longest_gap_)
      file_.fail_at(
          samples_[0].line,
          fmt::format("the first sound sample is here, after {:g} s; give --wind-start", samples_[0].time));
    std::vector<Vec3> velocities;
    for (std::size_t next = 1; velocities.size() < count;) {
      const double time = start + static_cast<double>(velocities.size()) * step_;
      while (next + 1 < samples_.size() && samples_[next].time <= time + 1e-6) ++next;
      const WindSample &before = samples_[next - 1], &after = samples_[next];
      const double gap = after.time - before.time;
      if (gap > longest_gap_ + 1e-6) {
        file_.fail_at(after.line, fmt::format("{:g} s without a sound sample end here, at {:g} s; pick "
                                              "another part with --wind-start and --seconds",
                                              gap, after.time));
      }
      bridged += std::min(std::abs(time - before.time), std::abs(time - after.time)) > 0.75 * step_ &&
                         time < after.time
                     ? 1
                     : 0;
      velocities.push_back(
          gap > 0 ? lerp(before.velocity, after.velocity, std::clamp((time - before.time) / gap, 0.0, 1.0))
                  : after.velocity);
    }
    return velocities;
  }

  std::size_t bridged = 0;

 private:
  const TextFile& file_;
  const std::vector<WindSample>& samples_;
  double step_, longest_gap_;
};

}  // namespace

WindRecord read_wind(const std::filesystem::path& path, const WindSpan& span, Notes& notes) {
  TextFile file = open_table(path, span.sheet, notes);
  const std::vector<WindSample> samples = read_wind_rows(file, span, notes);
  if (samples.size() < 2) throw Error(file.name() + ": it holds fewer than two sound samples of wind");
  const double step = step_of(samples);
  if (!(step * highest_rate > 0.99))
    throw Error(file.name() + ": its times are too close together to be seconds; give --wind-rate");
  if (step > coarsest_step) {
    WindRecord whole;
    for (const WindSample& sample : samples) whole.velocities.push_back(sample.velocity);
    throw Error(fmt::format(
        "{}: a row every {:.4g} s is too coarse to hold gusts, which need one every {:g} s; simulate its "
        "mean with --wind {:.2g} alone, or give --wind-rate if its times are not what they seem",
        file.name(), step, coarsest_step, whole.mean_speed()));
  }
  const int halvings =
      step > 1.05 * longest_line ? static_cast<int>(std::round(std::log2(step / gust_step))) : 0;
  const double row_rate = halvings > 0 ? 1 / step : std::round(100 / step) / 100;
  WindRecord record{.rate = std::ldexp(row_rate, halvings)};
  // The last sample stands for one more step.
  const double held = samples.back().time + 1 / record.rate;
  if (held < span.start + (span.may_be_shorter ? 2 / record.rate : span.seconds) - 1e-4) {
    throw Error(
        fmt::format("{}: it holds {:g} s of wind, and {:g} s are needed; lower --seconds or --wind-start",
                    file.name(), held, span.start + span.seconds));
  }
  const auto count = static_cast<std::size_t>(
      std::max(2.0, std::round(std::min(span.seconds, held - span.start) * record.rate)));
  Resampler resampler(file, samples, 1 / row_rate);
  record.velocities = resampler.take(span.start, ((count - 2) >> halvings) + 2);
  make_up_gusts(record.velocities, halvings, squared_change_of(samples));
  record.velocities.resize(count);
  if (halvings > 0)
    notes.push_back(fmt::format("{}: it has a row every {:.4g} s, so the gusts between its rows are made up",
                                file.name(), step));
  notes.push_back(fmt::format(
      "{}: taking {:.6g} s at {:.4g} Hz, with a mean speed of {:.3g} m/s{}", file.name(),
      static_cast<double>(count) / record.rate, record.rate, record.mean_speed(),
      resampler.bridged > 0 ? fmt::format("; bridged {} missing or failed samples", resampler.bridged) : ""));
  return record;
}

}  // namespace aspen
