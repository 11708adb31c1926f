#include "formats/text/wind_rows.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "formats/text/timestamps.h"
#include "formats/text/wind_columns.h"
#include "plants/measures.h"

namespace aspen {
namespace {

/// In m/s. Loggers mark a failed sample with a value far beyond it, such as -9999.
constexpr double fastest_wind = 99;
constexpr std::array measured{Quantity::u, Quantity::v, Quantity::w, Quantity::speed, Quantity::direction};

struct WindRow {
  double time = 0;
  /// By Quantity, in m/s and in degrees. One that failed is NaN.
  std::array<double, measured.size()> values{};
  bool is_faulty = false;
  std::size_t line = 0;

  [[nodiscard]] double operator[](Quantity quantity) const {
    return values[static_cast<std::size_t>(quantity)];
  }
};

/// The bits of a diagnostic that are faults. A CSAT3's word has those in bits 12 to 15, above its ranges and
/// a counter. Other instruments, and programs that shift that word down, give zero for a sound sample.
std::uint32_t fault_bits(const Heading& heading, std::span<const std::string> sample) {
  constexpr std::uint32_t of_csat3 = 0xF000;
  constexpr std::ptrdiff_t counter_period = 64;
  const auto count_within = [&](double low, double high) {
    return std::ranges::count_if(
        sample, [&](const std::string& cell) { return number_in(cell) >= low && number_in(cell) <= high; });
  };
  const bool is_mostly_zero = 2 * count_within(0, 0) >= std::ssize(sample);
  if (heading.name.find("csat") == std::string::npos)
    return is_mostly_zero || count_within(64, 4095) == 0 ? UINT32_MAX : of_csat3;
  const bool is_shifted =
      is_mostly_zero && std::ssize(sample) >= counter_period && count_within(16, 4095) == 0;
  return is_shifted ? UINT32_MAX : of_csat3;
}

/// Weather reports write a variable direction as VRB, and what is missing as M or as dashes.
bool is_no_reading(std::string_view cell) {
  return is_missing(cell) || std::isinf(parse_number(cell).value_or(0)) ||
         is_among(lower_case(cell), "calm vrb var variable m mm") ||
         cell.find_first_not_of("-*/") == std::string_view::npos;
}

std::optional<double> compass_point(std::string_view cell) {
  const std::vector<std::string_view> points =
      split_words("n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw");
  std::string name = lower_case(cell);
  for (const std::string_view word : {"north", "east", "south", "west"}) {
    for (std::size_t at; (at = name.find(word)) != std::string::npos;) name.erase(at + 1, word.size() - 1);
  }
  std::erase_if(name, [](char letter) { return letter == ' ' || letter == '-'; });
  const auto found = std::ranges::find(points, name);
  return found == points.end() ? std::nullopt
                               : std::optional(22.5 * static_cast<double>(found - points.begin()));
}

class WindRows {
 public:
  WindRows(TextFile& file, const WindSpan& span, Notes& notes)
      : span_(span),
        notes_(notes),
        table_(file, {known_names(wind_role_names(), span.columns), 2, 1}),
        columns_(find_wind_columns(table_, span.columns, span.rate.has_value(), notes)) {
    for (std::size_t i = 0; i < measured.size(); ++i) {
      if (!columns_.has(i)) continue;
      const Heading& heading = columns_.heading(i);
      const bool is_in_radians = heading.has_word("rad radians") || is_among(heading.unit, "rad radians");
      scales_[i] = measured[i] != Quantity::direction ? speed_unit(table_, heading, notes)
                   : is_in_radians                    ? 180 / std::numbers::pi
                                                      : 1;
    }
    if (columns_.has(Quantity::fault))
      fault_bits_ = fault_bits(columns_.heading(Quantity::fault), table_.sample(columns_[Quantity::fault]));
    if (columns_.has(Quantity::time) && !span.rate) {
      times_ = Timestamps(columns_.heading(Quantity::time), table_.sample(columns_[Quantity::time]));
      if (!times_.assumption().empty()) note(times_.assumption());
    }
  }

  std::vector<WindSample> read() {
    for (bool goes_on = true; goes_on && !table_.cells.empty();) {
      table_.check_width();
      read_row();
      goes_on = !has_enough();
      if (goes_on) table_.next_row();
    }
    table_.finish(notes_);
    order_rows();
    note_missing_components();
    std::vector<WindSample> samples;
    for (const WindRow& row : rows_) {
      if (const Vec3 wind = velocity(row); is_finite(wind) && !row.is_faulty)
        samples.push_back(
            {row.time - rows_[0].time, wind, row.line, static_cast<std::size_t>(&row - rows_.data())});
    }
    return samples;
  }

 private:
  void note(const std::string& text) { notes_.push_back(table_.file.name() + ": " + text); }
  [[nodiscard]] bool is_seen(Quantity quantity) const { return is_seen_[static_cast<std::size_t>(quantity)]; }
  [[nodiscard]] bool has_components() const {
    return is_seen(Quantity::u) && (is_seen(Quantity::v) || !is_seen(Quantity::speed));
  }

  [[nodiscard]] double value_of(Quantity quantity) const {
    const std::string_view cell = columns_.cell(quantity);
    const bool is_direction = quantity == Quantity::direction;
    if (!number_in(cell)) {
      if (quantity == Quantity::speed && lower_case(cell) == "calm") return 0;
      if (const auto point = is_direction ? compass_point(cell) : std::nullopt) return *point;
    }
    if (is_no_reading(cell)) return NAN;
    const double scale = scales_[static_cast<std::size_t>(quantity)];
    const double number = columns_.number(quantity, true), value = number * scale;
    if (is_direction) return std::abs(value) <= 540 ? value : NAN;
    // In km/h or knots, a code would be a wind that can blow.
    const bool is_code = scale > 0.1 && (std::abs(number) == 99.9 || std::abs(number) == 99);
    return is_code || std::abs(value) > fastest_wind || (quantity == Quantity::speed && value < 0) ? NAN
                                                                                                   : value;
  }

  double time_of_row() {
    if (span_.rate) return static_cast<double>(rows_.size()) / *span_.rate;
    const auto part = [&](Quantity quantity) {
      return columns_.has(quantity) ? columns_.number(quantity, false) : 0;
    };
    std::string text(columns_.cell(Quantity::time));
    if (!columns_.has(Quantity::time))
      text = fmt::format("{:.0f}:{:.0f}:{:f}", part(Quantity::hour), part(Quantity::minute),
                         part(Quantity::second));
    return times_.seconds(text, columns_.cell(Quantity::date), table_.file) +
           std::clamp(part(Quantity::millisecond), 0.0, 1000.0) / 1000;
  }

  void read_row() {
    WindRow row{.time = time_of_row(), .line = table_.file.line_number()};
    for (std::size_t i = 0; i < measured.size(); ++i) {
      row.values[i] = value_of(measured[i]);
      is_seen_[i] = is_seen_[i] || !std::isnan(row.values[i]);
    }
    const double fault = parse_number(columns_.cell(Quantity::fault)).value_or(0);
    row.is_faulty =
        !(fault >= 0 && fault <= UINT32_MAX) || (static_cast<std::uint32_t>(fault) & fault_bits_) != 0;
    if (!rows_.empty()) {
      const double step = row.time - rows_.back().time;
      if (step * sense_ < 0)
        table_.file.fail("its time is no later than the row before; --wind-rate spaces rows evenly");
      if (step != 0) sense_ = step;
      shares_times_ = shares_times_ || step == 0;
    }
    rows_.push_back(row);
    sound_rows_ += is_finite(velocity(row)) && !row.is_faulty ? 1 : 0;
  }

  /// Rows that share a time are placed by the next time, so one more is needed then.
  [[nodiscard]] bool has_enough() const {
    const WindRow& last = rows_.back();
    const bool starts_a_time = rows_.size() > 1 && last.time > rows_.end()[-2].time;
    const bool has_whole_group =
        !shares_times_ || rows_.end()[-2].time - rows_[0].time >= span_.start + span_.seconds;
    return starts_a_time && has_whole_group && last.time - rows_[0].time >= span_.start + span_.seconds &&
           sound_rows_ > 1 && is_finite(velocity(last)) && !last.is_faulty;
  }

  /// A component that no row has is absent, where one that a row lacks has failed.
  [[nodiscard]] Vec3 velocity(const WindRow& row) const {
    const auto part = [&](Quantity quantity) { return is_seen(quantity) ? row[quantity] : 0; };
    if (has_components()) return {row[Quantity::u], part(Quantity::v), part(Quantity::w)};
    const double speed = row[Quantity::speed];
    if (!is_seen(Quantity::direction) || speed == 0) return {speed, 0, part(Quantity::w)};
    // A bearing is where the wind comes from, clockwise from north, which is +Y.
    const double angle = row[Quantity::direction] * std::numbers::pi / 180;
    return {-speed * std::sin(angle), -speed * std::cos(angle), part(Quantity::w)};
  }

  void note_missing_components() {
    for (const Quantity quantity : {Quantity::v, Quantity::w, Quantity::direction}) {
      if (columns_.has(quantity) && !is_seen(quantity))
        note(fmt::format("{} has no sound value, so it is taken as absent",
                         excerpt(columns_.heading(quantity).text)));
    }
    if (!is_seen(has_components() ? Quantity::v : Quantity::direction) && sound_rows_ > 0)
      note("it gives no direction, so the wind blows toward --direction");
  }

  void order_rows() {
    if (sense_ < 0) {
      std::ranges::reverse(rows_);
      note("its latest row comes first, so it is read from its end");
    }
    if (!shares_times_) return;
    if (sense_ == 0)
      table_.file.fail_at(rows_[1].line,
                          "its time is no later than the row before; --wind-rate spaces rows evenly");
    std::vector<std::size_t> starts;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (i == 0 || rows_[i].time != rows_[i - 1].time) starts.push_back(i);
    }
    std::vector<double> steps, sizes;
    for (std::size_t i = 1; i < starts.size(); ++i)
      steps.push_back(rows_[starts[i]].time - rows_[starts[i - 1]].time);
    starts.push_back(rows_.size());
    for (std::size_t i = 1; i < starts.size(); ++i)
      sizes.push_back(static_cast<double>(starts[i] - starts[i - 1]));
    const double step = quantile(steps, 0.5), usual = quantile(sizes, sizes.size() > 4 ? 0.5 : 1);
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      // The record starts and ends part of the way through a step.
      const double size = i == 0 || i + 1 == sizes.size() ? std::max(sizes[i], usual) : sizes[i];
      const double room = i < steps.size() ? std::min(step, steps[i]) : step;
      for (std::size_t row = starts[i]; row < starts[i + 1]; ++row)
        rows_[row].time +=
            room * (static_cast<double>(row - starts[i]) + (i == 0 ? size - sizes[i] : 0)) / size;
    }
    note(fmt::format("rows that share a time are spread evenly over its {:.4g} s; --wind-rate overrides",
                     step));
  }

  const WindSpan& span_;
  Notes& notes_;
  Table table_;
  Columns columns_;
  Timestamps times_{{}, {}};
  std::array<double, measured.size()> scales_{};
  std::array<bool, measured.size()> is_seen_{};
  std::uint32_t fault_bits_ = 0;
  std::vector<WindRow> rows_;
  std::size_t sound_rows_ = 0;
  double sense_ = 0;  ///< The latest step between two times that differ.
  bool shares_times_ = false;
};

}  // namespace

std::vector<WindSample> read_wind_rows(TextFile& file, const WindSpan& span, Notes& notes) {
  return WindRows(file, span, notes).read();
}

}  // namespace aspen
