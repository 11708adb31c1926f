#include "formats/text/wind_columns.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace aspen {
namespace {

constexpr std::array<std::string_view, static_cast<std::size_t>(Quantity::count)> quantity_names{
    "u ux windu uwind velu vx",
    "v uy windv vwind velv vy",
    "w uz windw wwind velw vz",
    "speed windspeed ws wspd windspd spd windgeschwindigkeit velocity ff sknt",
    "direction winddirection winddir wd wdir dir windrichtung bearing dd drct",
    "time timestamp datetime seconds elapsed times t epoch unixtime millis utc zeit",
    "date datum day doy",
    "hour hr hh",
    "minute min mm",
    "second sec ss",
    "millisecond milliseconds msec",
    "fault diagcsat diagsonic csatdiag sonicdiag diagcsat3",
};

constexpr std::array<std::pair<std::string_view, double>, 7> speed_units{{
    {"cms cms1", 0.01},
    {"mms mms1", 0.001},
    {"ms ms1 mps msec meterssecond metressecond meterspersecond metrespersecond", 1},
    {"kmh kmh1 kph kmph kmhr kilometershour", 1 / 3.6},
    {"mph mileshour", 0.44704},
    {"kn kt kts knot knots sknt", 1852.0 / 3600},
    {"fts fps feetsecond", 0.3048},
}};

/// These make a speed or a direction another than the wind's own.
constexpr std::string_view other_winds =
    "gust gusts peak sound sos tmx tmn star friction fan rotor vehicle ship su sdu";

std::optional<double> speed_in(std::string unit) {
  std::erase_if(
      unit, [](char letter) { return std::string_view(" /.-_^*").find(letter) != std::string_view::npos; });
  for (const auto& [spellings, scale] : speed_units) {
    if (is_among(unit, spellings)) return scale;
  }
  return std::nullopt;
}

void find_wind(const Table& table, Columns& columns) {
  if (!columns.is_given(Quantity::speed) || columns.is_given(Quantity::u)) {
    // Beside Ux, a bare u is the friction velocity or the streamwise wind.
    columns.find(Quantity::u, "ux");
    columns.find(Quantity::v, "uy");
    columns.find(Quantity::w, "uz");
    columns.guess_vector(Quantity::u, 3, other_winds);
  }
  columns.find(Quantity::w);
  const auto has_values = [&](Quantity quantity) {
    return columns.has(quantity) && !table.sample(columns[quantity]).empty();
  };
  if (has_values(Quantity::u) && has_values(Quantity::v)) return;
  if (!columns.find(Quantity::speed))
    columns.guess(Quantity::speed, fmt::format("{} dir direction vertical", other_winds));
  // A bare DD beside a year is the day of the month.
  const bool is_dated = table.find("yy") || table.find("yyyy");
  if (is_dated && !columns.is_stated(Quantity::date)) columns.place(Quantity::date, table.find("dd"));
  if (!columns.find(Quantity::direction)) columns.guess(Quantity::direction, other_winds, false);
  if (!columns.has(Quantity::speed)) columns.guess(Quantity::u, other_winds);
}

void find_time(const Table& table, Columns& columns) {
  columns.find(Quantity::time);
  const auto is_temperature = [&] {
    const Heading& heading = columns.heading(Quantity::time);
    return heading.name == "t" && !is_among(heading.unit, "s ms sec") &&
           columns.holds_numbers(columns[Quantity::time]);
  };
  // Beside u, v and w, a bare T is the temperature.
  if (columns.has(Quantity::time) && !columns.is_stated(Quantity::time) && is_temperature())
    columns.place(Quantity::time, std::nullopt);
  columns.find(Quantity::date);
  // A buoy's header has MM for the month and mm for the minute.
  const auto minutes = std::ranges::find(table.headings, "mm", &Heading::text);
  const bool has_hours = columns.find(Quantity::hour);
  if (has_hours && minutes != table.headings.end() && !columns.is_stated(Quantity::minute))
    columns.place(Quantity::minute, minutes - table.headings.begin());
  if (has_hours && columns.find(Quantity::minute)) {
    // Beside hours and minutes, a column of seconds is not the whole time.
    if (columns.has(Quantity::time) && columns.heading(Quantity::time).name == "seconds") {
      columns.place(Quantity::second, columns[Quantity::time]);
      columns.place(Quantity::time, std::nullopt);
    }
    columns.find(Quantity::second);
  } else {
    columns.place(Quantity::hour, std::nullopt);
    if (!columns.has(Quantity::time)) columns.guess(Quantity::time, "t zone tmx tmn", false);
    for (const Quantity other : {Quantity::date, Quantity::second}) {
      if (columns.has(Quantity::time) || columns.is_stated(Quantity::time) || !columns.find(other)) continue;
      columns.place(Quantity::time, columns[other]);
      columns.place(other, std::nullopt);
    }
  }
  columns.find(Quantity::millisecond);
}

}  // namespace

RoleNames wind_role_names() { return quantity_names; }

Columns find_wind_columns(Table& table, const ColumnChoices& choices, bool has_rate, Notes& notes) {
  Columns columns(table, quantity_names, choices);
  find_wind(table, columns);
  if (!columns.has(Quantity::u) && !columns.has(Quantity::speed)) {
    table.fail_on_header(
        "no header names the wind's columns, as u, v and w, or speed and direction; name them, as in "
        "--columns time=1,speed=NAME,direction=NAME");
  }
  if (!has_rate) find_time(table, columns);
  if (!has_rate && !columns.has(Quantity::time) && !columns.has(Quantity::hour))
    table.fail_on_header("no column is named time or timestamp; give --columns time=NAME, or --wind-rate");
  columns.find(Quantity::fault);
  // Another instrument on the same mast.
  columns.note(notes, [&](const Heading& heading) {
    const Quantity taken = columns.has(Quantity::speed) ? Quantity::speed : Quantity::u;
    return columns.is_guessed(taken) && !heading.has_word(other_winds) &&
           std::ranges::any_of(split_words(quantity_names[static_cast<std::size_t>(taken)]),
                               [&](std::string_view name) { return heading.extends(name); });
  });
  return columns;
}

double speed_unit(const Table& table, const Heading& heading, Notes& notes) {
  for (const std::string& unit : {heading.unit, heading.unit_below}) {
    if (const std::optional<double> scale = speed_in(unit)) return *scale;
  }
  // As in WS_mph_Avg and wind_speed_km_h.
  const std::vector<std::string>& words = heading.words;
  for (std::size_t i = 0; i < words.size(); ++i) {
    for (const std::string& unit : {i + 1 < words.size() ? words[i] + words[i + 1] : "", words[i]}) {
      if (const std::optional<double> scale = speed_in(unit)) return *scale;
    }
  }
  for (std::size_t at = 1; at < heading.name.size() && at < 20; ++at) {
    if (const std::optional<double> scale = speed_in(heading.name.substr(at))) return *scale;
  }
  if (is_missing(heading.unit)) return 1;
  if (heading.unit.find('/') != std::string::npos ||
      is_among(heading.unit, "bft beaufort v mv hz rpm counts"))
    table.fail_on_header(
        fmt::format("{} is in {}, which is not a known speed", heading.name, excerpt(heading.unit)));
  const std::string note = fmt::format("{}: {} is no unit of speed, so speeds are taken to be in m/s",
                                       table.file.name(), excerpt(heading.unit));
  if (std::ranges::count(notes, note) == 0) notes.push_back(note);
  return 1;
}

}  // namespace aspen
