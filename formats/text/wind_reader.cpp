#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "aspen/authoring/error.h"
#include "aspen/authoring/files.h"
#include "formats/text/table.h"

namespace aspen {
namespace {

/// In seconds. A straight line across more would hide a whole gust.
constexpr double longest_gap = 2;
/// In m/s. Loggers mark a failed sample with a value far beyond it, such as -9999.
constexpr double fastest_wind = 99;
constexpr double highest_rate = 1000;
constexpr double day = 86400;

enum Quantity : std::uint8_t { u, v, w, speed, bearing, clock, fault };

constexpr std::array<std::string_view, 7> names{
    "ux u windu uwind velu vx",
    "uy v windv vwind velv vy",
    "uz w windw wwind velw vz",
    "speed windspeed ws wspd",
    "direction winddirection winddir wd wdir dir",
    "time timestamp datetime seconds elapsed times t",
    "diagcsat diagsonic",
};

constexpr std::array<std::pair<std::string_view, double>, 7> speed_units{{
    {"ms ms1 mps msec meterssecond metressecond", 1},
    {"cms cms1", 0.01},
    {"mms mms1", 0.001},
    {"kmh kmh1 kph", 1 / 3.6},
    {"mph", 0.44704},
    {"kn kt kts knots", 1852.0 / 3600},
    {"fts fps", 0.3048},
}};

bool among(std::string_view words, std::string_view word) {
  return std::ranges::count(split_words(words), word) > 0;
}

/// Also takes a unit that is joined to its name, as in `u_ms` or `speed_kmh`.
std::optional<Heading> as_quantity(const Heading& heading, std::string_view name) {
  if (heading.name == name) return heading;
  if (!heading.name.starts_with(name)) return std::nullopt;
  const std::string rest = heading.name.substr(name.size());
  const bool is_unit =
      rest == "deg" || std::ranges::any_of(speed_units, [&](auto unit) { return among(unit.first, rest); });
  return is_unit ? std::optional(Heading{std::string(name), rest}) : std::nullopt;
}

bool is_wind_name(const std::string& name) {
  return std::ranges::any_of(names, [&](std::string_view all) {
    return std::ranges::any_of(split_words(all),
                               [&](auto known) { return as_quantity({name}, known).has_value(); });
  });
}

struct Sample {
  double time = 0;
  Vec3 velocity;
  std::size_t line = 0;
};

class WindRows {
 public:
  WindRows(TextFile& file, std::optional<double> rate)
      : file_(file), table_(file, is_wind_name, 2), rate_(rate) {
    for (std::size_t quantity = 0; quantity < names.size(); ++quantity)
      columns_[quantity] = find(names[quantity]);
    if (!(has(u) && has(v)) && !(has(speed) && has(bearing))) {
      file.fail_at(
          std::max<std::size_t>(table_.header_line, 1),
          "no header names the wind's columns: Ux, Uy and Uz, or u, v and w, or speed and direction");
    }
    // Beside u, v and w, a bare T is the temperature.
    if (has(clock) && heading(clock).name == "t" && heading(clock).unit != "s" && heading(clock).unit != "ms")
      columns_[clock] = -1;
    if (!has(clock) && !rate)
      file.fail_at(table_.header_line, "no column is named time or timestamp; give --wind-rate");
    for (const Quantity quantity : {u, v, w, speed})
      scales_[quantity] = has(quantity) ? scale_of(heading(quantity)) : 1;
  }

  /// The sound samples, timed from the first row, up to the first at or after `until`.
  std::vector<Sample> read(double until) {
    std::vector<Sample> samples;
    double first = 0;
    double latest = -1;
    for (std::size_t row = 0; !table_.cells.empty(); table_.next_row(), ++row) {
      table_.check_width();
      const double stamp = rate_ ? static_cast<double>(row) / *rate_ : stamp_of(cell(clock));
      if (row == 0) first = stamp;
      if (stamp - first <= latest)
        file_.fail("its time is no later than the row before; --wind-rate spaces rows evenly");
      latest = stamp - first;
      if (const std::optional<Vec3> wind = velocity())
        samples.push_back({latest, *wind, file_.line_number()});
      if (samples.size() > 1 && samples.back().time >= until) break;
    }
    return samples;
  }

 private:
  [[nodiscard]] bool has(Quantity quantity) const { return columns_[quantity] >= 0; }
  [[nodiscard]] const Heading& heading(Quantity quantity) const {
    return table_.headings[columns_[quantity]];
  }
  [[nodiscard]] std::string_view cell(Quantity quantity) const { return table_.cells[columns_[quantity]]; }

  int find(std::string_view all) {
    for (const std::string_view name : split_words(all)) {
      for (Heading& heading : table_.headings) heading = as_quantity(heading, name).value_or(heading);
      if (const auto column = table_.find(name)) return static_cast<int>(*column);
    }
    return -1;
  }

  [[nodiscard]] double scale_of(const Heading& of) const {
    std::string unit = of.unit;
    std::erase_if(
        unit, [](char letter) { return std::string_view(" /.-_^*").find(letter) != std::string_view::npos; });
    if (is_missing(unit)) return 1;
    for (const auto& [spellings, scale] : speed_units) {
      if (among(spellings, unit)) return scale;
    }
    file_.fail_at(table_.header_line,
                  fmt::format("{} is in {}, which is not a known speed", of.name, excerpt(of.unit)));
  }

  /// Seconds, or a time of day after a date in any spelling. A date only tells that midnight has passed.
  double stamp_of(std::string_view text) {
    const std::size_t colon = text.find(':');
    if (colon == std::string_view::npos)
      return file_.number(text, "the time") * (heading(clock).unit == "ms" ? 0.001 : 1);
    const std::size_t begin = text.find_last_of(" Tt_", colon) + 1;
    const std::size_t end = std::min(text.find_first_not_of("0123456789:.,", colon), text.size());
    double time = 0;
    std::string digits(text.substr(begin, end - begin));
    std::replace(digits.begin(), digits.end(), ',', '.');
    for (const std::string_view part : split_cells(digits, ':')) {
      const std::optional<double> number = parse_number(part);
      if (!number || !std::isfinite(*number)) file_.fail(fmt::format("{} is not a time", excerpt(text)));
      time = 60 * time + *number;
    }
    const std::string half = lower_case(trimmed(text.substr(end)));
    if (half == "am" || half == "pm") time = std::fmod(time, day / 2) + (half == "pm" ? day / 2 : 0);
    const std::string_view date = text.substr(0, begin);
    if (time_of_day_ >= 0 && (date.empty() ? time < time_of_day_ - day / 2 : date != date_)) ++days_;
    date_ = date;
    time_of_day_ = time;
    return days_ * day + time;
  }

  /// Nothing for a sample that failed.
  std::optional<Vec3> velocity() {
    bool sound = !has(fault) || parse_number(cell(fault)).value_or(0) == 0;
    const auto value = [&](Quantity quantity, double most) {
      const bool missing = is_missing(cell(quantity)) || std::isinf(parse_number(cell(quantity)).value_or(0));
      const double number =
          missing ? 0 : file_.number(cell(quantity), heading(quantity).name) * scales_[quantity];
      sound = sound && !missing && std::abs(number) <= most;
      return number;
    };
    Vec3 wind{.z = has(w) ? value(w, fastest_wind) : 0};
    if (has(u) && has(v)) {
      wind.x = value(u, fastest_wind);
      wind.y = value(v, fastest_wind);
    } else {
      // A bearing is where the wind comes from, clockwise from north, which is +Y.
      const double angle = value(bearing, 540) * std::numbers::pi / 180;
      wind -= Vec3{std::sin(angle), std::cos(angle), 0} * value(speed, fastest_wind);
    }
    return sound ? std::optional(wind) : std::nullopt;
  }

  TextFile& file_;
  Table table_;
  std::optional<double> rate_;
  std::array<int, names.size()> columns_{};
  std::array<double, names.size()> scales_{1, 1, 1, 1, 1, 1, 1};
  std::string_view date_;
  double time_of_day_ = -1;
  int days_ = 0;
};

/// From the median step, which neither gaps nor a jittery clock move.
double rate_of(const std::vector<Sample>& samples) {
  std::vector<double> steps;
  for (std::size_t i = 1; i < samples.size(); ++i) steps.push_back(samples[i].time - samples[i - 1].time);
  std::nth_element(steps.begin(), steps.begin() + std::ssize(steps) / 2, steps.end());
  return std::max(std::round(100 / steps[steps.size() / 2]) / 100, 1 / longest_gap);
}

}  // namespace

WindRecord read_wind(const std::filesystem::path& path, const WindSpan& span, Notes& notes) {
  TextFile file(path);
  const std::vector<Sample> samples = WindRows(file, span.rate).read(span.start + span.seconds);
  file.finish(notes);
  if (samples.size() < 2) throw Error(file.name() + ": it holds fewer than two sound samples of wind");
  WindRecord record{.rate = rate_of(samples)};
  if (record.rate > highest_rate)
    throw Error(file.name() + ": its times are too close together to be seconds; give --wind-rate");
  // The last sample stands for one more step.
  const double held = samples.back().time + 1 / record.rate;
  if (held < span.start + (span.may_be_shorter ? 2 / record.rate : span.seconds) - 1e-4) {
    throw Error(
        fmt::format("{}: it holds {:g} s of wind, and {:g} s are needed; lower --seconds or --wind-start",
                    file.name(), held, span.start + span.seconds));
  }
  if (samples[0].time > span.start + longest_gap) {
    file.fail_at(
        samples[0].line,
        fmt::format("the first sound sample is here, after {:g} s; give --wind-start", samples[0].time));
  }
  const double steps = std::max(1.0, std::round(std::min(span.seconds, held - span.start) * record.rate) - 1);
  std::size_t bridged = 0;
  for (std::size_t step = 0, next = 1; step <= static_cast<std::size_t>(steps); ++step) {
    const double time = span.start + static_cast<double>(step) / record.rate;
    while (next + 1 < samples.size() && samples[next].time <= time + 1e-6) ++next;
    const Sample& before = samples[next - 1];
    const double gap = samples[next].time - before.time;
    if (gap > longest_gap + 1e-6) {
      file.fail_at(samples[next].line,
                   fmt::format("{:g} s without a sound sample end here, at {:g} s; pick another "
                               "part with --wind-start and --seconds",
                               gap, samples[next].time));
    }
    const double nearest = std::min(std::abs(time - before.time), std::abs(time - samples[next].time));
    bridged += nearest * record.rate > 0.75 ? 1 : 0;
    record.velocities.push_back(
        lerp(before.velocity, samples[next].velocity, std::clamp((time - before.time) / gap, 0.0, 1.0)));
  }
  notes.push_back(
      fmt::format("{}: taking {:g} s at {:g} Hz, with a mean speed of {:.3g} m/s{}", file.name(),
                  (steps + 1) / record.rate, record.rate, record.mean_speed(),
                  bridged > 0 ? fmt::format("; bridged {} missing or failed samples", bridged) : ""));
  return record;
}

}  // namespace aspen
