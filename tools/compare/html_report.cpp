#include "tools/compare/html_report.h"

#include <fmt/format.h>

#include <map>

#include "codec/encode/format_length.h"
#include "tools/charts/chart.h"
#include "tools/charts/markup.h"
#include "tools/compare/picture.h"

namespace aspen::comparison {
namespace {

using namespace charts;
using Rows = std::vector<std::vector<std::string>>;

constexpr double millimetres = 1000;
/// The shares that the wavelet paper draws its tablecloth at.
constexpr std::array drawn_shares{0.9, 0.99};
/// A chart in a row of three.
constexpr double narrow_width = 350, narrow_height = 220;

struct ErrorKind {
  const char* name;
  double Errors::*value;
};
constexpr std::array<ErrorKind, 2> error_kinds{
    {{"Largest error", &Errors::largest}, {"RMS error", &Errors::rms}}};

std::string key(Basis basis) {
  return element("span", name_of(basis), fmt::format("key {}", name_of(basis)));
}

std::string legend(std::string_view more = {}) {
  std::string keys;
  for (const Basis basis : bases) keys += key(basis);
  return element("p", keys.append(more), "legend");
}

std::string tolerance_key() { return element("span", "tolerance", "key dashed"); }

/// A count of bytes, over a bar that is full at `most`.
std::string bar(Basis basis, std::size_t bytes, std::size_t most) {
  return fmt::format(R"(<span class="bar {}" style="--share: {:.1f}%">{}</span>)", name_of(basis),
                     100.0 * bytes / most, grouped(bytes));
}

std::size_t most_bytes(const std::vector<Trial>& trials) {
  std::size_t most = 0;
  for (const Trial& trial : trials) most = std::max(most, trial.bytes.size());
  return most;
}

std::string format_time(double seconds) {
  return seconds < 0.1 ? fmt::format("{:.3g} ms", 1000 * seconds) : fmt::format("{:.2f} s", seconds);
}

/// An empty curve for each basis.
std::vector<Curve> basis_curves(bool has_dots) {
  std::vector<Curve> curves(bases.size(), {.has_dots = has_dots});
  for (const Basis basis : bases) curves[static_cast<std::size_t>(basis)].classes = name_of(basis);
  return curves;
}

void add_sample(Chart& chart, Method method, double x, double metres) {
  chart.curves[static_cast<std::size_t>(method.basis)].samples.push_back({x, metres * millimetres});
}

std::string verdict(const std::vector<Trial>& finalists) {
  const std::size_t own = finalists[0].bytes.size();
  const Trial& rival = finalists[finalists[1].bytes.size() <= finalists[2].bytes.size() ? 1 : 2];
  const std::size_t theirs = rival.bytes.size();
  const std::string_view name = name_of(rival.method.basis);
  if (own == theirs) return fmt::format("The wavelet and the {} take the same number of bytes.", name);
  return fmt::format("The {} takes {:.1f}% fewer bytes than the {}.", own < theirs ? "wavelet" : name,
                     100 - 100.0 * std::min(own, theirs) / std::max(own, theirs),
                     own < theirs ? name : "wavelet");
}

std::string summary(const Comparison& comparison) {
  Rows rows{{"Transform", "Pre-filter", "Bytes", "Against the wavelet", "Largest error", "RMS error",
             "Encoding", "Decoding"}};
  for (const Trial& trial : comparison.finalists) {
    rows.push_back({key(trial.method.basis), std::string(name_of(trial.method.prefilter)),
                    bar(trial.method.basis, trial.bytes.size(), most_bytes(comparison.finalists)),
                    fmt::format("{:.2f}×", 1.0 * trial.bytes.size() / comparison.finalists[0].bytes.size()),
                    format_length(trial.errors.largest), format_length(trial.errors.rms),
                    format_time(trial.encode_seconds), format_time(trial.decode_seconds)});
  }
  return section(
      verdict(comparison.finalists),
      "Each transform goes through the same prediction, quantiser and entropy coder, and each stream "
      "is decoded to measure it. The wavelet is Aspen’s own; the others have whichever pre-filter "
      "suits them best. Bytes and times are for the whole file, shape included. Times are processor "
      "time, summed over threads.",
      table(rows));
}

std::string prefilter_section(const Comparison& comparison) {
  Rows rows{{"Bytes"}};
  for (const Prefilter prefilter : prefilters) rows[0].emplace_back(name_of(prefilter));
  for (const Trial& trial : comparison.filters) {
    if (rows.back().size() == rows[0].size()) rows.push_back({key(trial.method.basis)});
    rows.back().push_back(bar(trial.method.basis, trial.bytes.size(), most_bytes(comparison.filters)));
  }
  return section("Position, velocity or acceleration",
                 "The transform sees the positions, or their first or second differences. Each basis is made "
                 "orthonormal in position, after the filter is undone, so that no filter lets errors drift.",
                 table(rows));
}

/// Bytes by basis and tolerance. A tolerance that was too fine for a basis leaves a gap.
std::string rate_table(const std::vector<Trial>& rates) {
  std::map<double, std::array<std::string, bases.size()>> cells;
  for (const Trial& trial : rates) {
    cells[trial.tolerance][static_cast<std::size_t>(trial.method.basis)] =
        bar(trial.method.basis, trial.bytes.size(), most_bytes(rates));
  }
  Rows rows{{"Bytes at a tolerance of"}};
  for (const Basis basis : bases) rows[0].push_back(key(basis));
  for (const auto& [tolerance, bytes] : cells)
    rows.push_back({format_length(tolerance), bytes[0], bytes[1], bytes[2]});
  return table(rows);
}

std::string rate_section(const Comparison& comparison) {
  std::string charts;
  for (const ErrorKind kind : error_kinds) {
    Chart chart{{"file size (kB)", true}, {"error (mm)", true}, basis_curves(true)};
    for (const Trial& trial : comparison.rates)
      add_sample(chart, trial.method, trial.bytes.size() / 1000.0, trial.errors.*kind.value);
    charts += figure(kind.name, draw(chart));
  }
  return section("Bytes against error",
                 "Each dot is a stream, coded to its own tolerance. Lower left is better.",
                 legend() + element("div", charts, "two") + rate_table(comparison.rates));
}

/// A trajectory and the last frame, for each basis.
std::string remnant_figures(const Comparison& comparison, double share) {
  const std::vector<double>& truth = comparison.original.trajectory;
  const double fps = comparison.header.fps;
  Chart paths{{"time (s)"}, {"displacement (mm)"}, basis_curves(false)};
  Chart misses{{"time (s)"}, {"error (mm)"}, basis_curves(false)};
  std::string poses = figure("original", draw_pose(comparison, comparison.original.last_frame));
  for (const Remnant& remnant : comparison.remnants) {
    if (remnant.dropped != share) continue;
    for (std::size_t frame = 0; frame < truth.size(); ++frame) {
      add_sample(paths, remnant.method, frame / fps, remnant.trajectory[frame]);
      add_sample(misses, remnant.method, frame / fps, remnant.trajectory[frame] - truth[frame]);
    }
    const Errors errors = measure(remnant.last_frame, comparison.original.last_frame);
    poses +=
        figure(key(remnant.method.basis) + element("small", "off by up to " + format_length(errors.largest)),
               draw_pose(comparison, remnant.last_frame));
  }
  Curve& original = *paths.curves.insert(paths.curves.begin(), {"original"});
  for (const double metres : truth)
    original.samples.push_back({original.samples.size() / fps, metres * millimetres});
  const std::string caption = fmt::format("Track {} along {}, which travels farthest", comparison.shown.track,
                                          "xyz"[comparison.shown.axis]);
  return element("h3", fmt::format("With {:g}% dropped", 100 * share)) +
         legend(element("span", "original", "key original")) +
         element("div", figure(caption, draw(paths)) + figure("Its error", draw(misses)), "two") +
         element("p", element("b", "The last frame") + tint_legend(comparison.header.motion_tolerance),
                 "legend") +
         element("div", poses, "four");
}

std::string dropping_section(const Comparison& comparison) {
  std::string charts;
  for (const ErrorKind kind : error_kinds) {
    Chart chart{{"coefficients kept (%)", true},
                {"error (mm)", true},
                basis_curves(true),
                comparison.header.motion_tolerance * millimetres};
    for (const Remnant& remnant : comparison.remnants)
      add_sample(chart, remnant.method, 100 - 100 * remnant.dropped, remnant.errors.*kind.value);
    charts += figure(kind.name, draw(chart));
  }
  std::string body = legend(tolerance_key()) + element("div", charts, "two");
  for (const double share : drawn_shares) body += remnant_figures(comparison, share);
  return section(
      "Dropping coefficients",
      "The transform alone, with no prediction or quantiser: the smallest coefficients of the whole "
      "clip are set to zero, and the rest are kept exactly.",
      body);
}

std::string first_second_section(const Comparison& comparison) {
  std::size_t most = 0;
  for (const Arrival& arrival : comparison.arrivals) most = std::max(most, arrival.bytes);
  Rows rows{{"Transform", "Order", "Within the tolerance", "Known to be final", "Whole file"}};
  for (const Arrival& arrival : comparison.arrivals) {
    const Basis basis = arrival.method.basis;
    rows.push_back({arrival.order == orders[0] ? key(basis) : "", std::string(name_of(arrival.order)),
                    bar(basis, arrival.first_second_within, most),
                    bar(basis, arrival.first_second_final, most), bar(basis, arrival.bytes, most)});
  }
  return section(
      "Bytes before the first second plays",
      "Depth-first order sends each coefficient when the first frame that it moves falls due. A "
      "long clip is cut after its first second, and a sinusoid moves every frame between two cuts, so all of "
      "those are due at once. Coarse-first order sends "
      "the whole clip’s slow motion first. Layers, the default, sends what removes the most error.",
      table(rows));
}

std::string cost_section(const Comparison& comparison) {
  std::size_t most = 0;
  for (const auto& [coarse, prefix_bytes] : comparison.costs)
    most = std::max({most, coarse.bytes.size(), prefix_bytes});
  Rows rows{
      {"Transform", "Tolerance", "RMS error", "A file made for it", "A prefix as good", "Prefix over file"}};
  for (const auto& [coarse, prefix_bytes] : comparison.costs) {
    const Basis basis = coarse.method.basis;
    rows.push_back({coarse.tolerance == comparison.costs[0].coarse.tolerance ? key(basis) : "",
                    format_length(coarse.tolerance), format_length(coarse.errors.rms),
                    bar(basis, coarse.bytes.size(), most), bar(basis, prefix_bytes, most),
                    fmt::format("{:.2f}×", 1.0 * prefix_bytes / coarse.bytes.size())});
  }
  return section(
      "What streaming costs",
      "Each transform’s own stream is cut where it has the RMS error of a file made for 4, 16 or 64 "
      "times the tolerance. A prefix can be the smaller, because that file also keeps a bound on its "
      "largest error.",
      table(rows));
}

/// Error over time, in a chart for each budget and order. They share one scale.
std::string prefix_figures(const Comparison& comparison, ErrorKind kind) {
  Scale errors{"error (mm)", true};
  const double tolerance = comparison.header.motion_tolerance * millimetres;
  std::vector<Chart> charts(
      comparison.budgets.size() * orders.size(),
      {{"time (s)"}, errors, basis_curves(false), tolerance, narrow_width, narrow_height});
  for (const Arrival& arrival : comparison.arrivals) {
    for (std::size_t budget = 0; budget < arrival.prefixes.size(); ++budget) {
      Chart& chart = charts[budget * orders.size() + static_cast<std::size_t>(arrival.order)];
      const std::vector<Errors>& frames = arrival.prefixes[budget].frames;
      for (std::size_t frame = 0; frame < frames.size(); ++frame) {
        add_sample(chart, arrival.method, frame / comparison.header.fps, frames[frame].*kind.value);
        errors.include(frames[frame].*kind.value * millimetres);
      }
    }
  }
  std::string figures;
  for (std::size_t i = 0; i < charts.size(); ++i) {
    charts[i].y = errors;
    const std::string bytes = grouped(comparison.budgets[i / orders.size()]);
    figures += figure(
        std::string(name_of(orders[i % orders.size()])) + element("small", "after " + bytes + " bytes"),
        draw(charts[i]));
  }
  return element("h3", fmt::format("{} in each frame", kind.name)) + legend(tolerance_key()) +
         element("div", figures, "three");
}

std::string prefix_section(const Comparison& comparison) {
  std::string body;
  for (const ErrorKind kind : error_kinds) body += prefix_figures(comparison, kind);
  std::string lead = "Every stream is cut after the same number of bytes, and played to its end.";
  if (comparison.header.subject == Subject::plant)
    lead += " A branch whose shape has yet to arrive counts as lying on the limb that bears it.";
  return section("Playing a partial stream", lead, body);
}

}  // namespace

std::string to_html(const Comparison& comparison) {
  const Header& header = comparison.header;
  const std::string facts =
      fmt::format("{} tracks · {} frames at {:g} a second, in segments of {} · tolerance {} · effort {}",
                  grouped(header.track_count), grouped(header.frame_count), header.fps, header.segment_frames,
                  format_length(header.motion_tolerance), comparison.effort);
  return page("Wavelet against Fourier", escaped(comparison.name), facts,
              summary(comparison) + rate_section(comparison) + prefilter_section(comparison) +
                  dropping_section(comparison) + first_second_section(comparison) + cost_section(comparison) +
                  prefix_section(comparison));
}

}  // namespace aspen::comparison
