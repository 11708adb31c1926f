#include "tools/link_test/study_report.h"

#include <fmt/format.h>

#include "tools/charts/chart.h"
#include "tools/charts/markup.h"

namespace aspen::links {
namespace {

using namespace charts;
using Rows = std::vector<std::vector<std::string>>;

/// One figure of an outcome.
struct Measure {
  std::string_view key, label;
  double (*of)(const Outcome&);
  bool needs_motion = false, is_count = false;
};

constexpr std::array<Measure, 10> measures{{
    {"mean_time", "Importance arrives, on average", [](const Outcome& run) { return run.mean_time; }},
    {"most_time", "99% of it has arrived", [](const Outcome& run) { return run.most_time; }},
    {"blocked_time", "A chunk waits for others", [](const Outcome& run) { return run.blocked_time; }},
    {"end", "All has arrived", [](const Outcome& run) { return run.end; }},
    {"first_motion", "Play on: first motion",
     [](const Outcome& run) { return run.playing_on.start.value_or(never); }, true},
    {"play_on_stalls", "Play on: stalls", [](const Outcome& run) { return 1.0 * run.playing_on.stalls; },
     true, true},
    {"play_on_stalled", "Play on: time stalled",
     [](const Outcome& run) { return run.playing_on.stalled_seconds; }, true},
    {"wait_start", "Wait: start-up", [](const Outcome& run) { return run.waiting.start.value_or(never); },
     true},
    {"wait_stalls", "Wait: stalls", [](const Outcome& run) { return 1.0 * run.waiting.stalls; }, true, true},
    {"wait_stalled", "Wait: time stalled", [](const Outcome& run) { return run.waiting.stalled_seconds; },
     true},
}};

bool has_motion(const Study& study) { return study.header.frame_count > 1; }

std::vector<double> values_of(const Findings& findings, const Measure& measure) {
  std::vector<double> values(findings.outcomes.size());
  std::transform(findings.outcomes.begin(), findings.outcomes.end(), values.begin(), measure.of);
  return values;
}

std::string facts_of(const Study& study) {
  const Link& link = study.options.link;
  const Conditions& first = link.trace.intervals[0].conditions;
  std::string facts = link.trace.intervals.size() > 1
                          ? "a recorded link"
                          : fmt::format("{:g} kbit/s, {:g} ms round trip, {:g}% loss each way",
                                        first.rate / 1000, 1000 * first.round_trip, 100 * first.loss);
  if (link.burst > 1) facts += fmt::format(", in bursts of {:g}", link.burst);
  if (link.jitter > 0) facts += fmt::format(", {:g} ms jitter", 1000 * link.jitter);
  if (link.reordering > 0) facts += fmt::format(", {:g}% reordered", 100 * link.reordering);
  if (link.duplication > 0) facts += fmt::format(", {:g}% duplicated", 100 * link.duplication);
  return fmt::format("{}{} bytes over {}; {} {}", study.trees > 1 ? fmt::format("{} × ", study.trees) : "",
                     grouped(study.header.byte_count), facts, study.options.seeds,
                     study.options.seeds == 1 ? "seed" : "seeds");
}

Rows summary_of(const Study& study) {
  Rows rows{{"Median (worst), times in seconds"}};
  for (const Scheme scheme : schemes) rows[0].emplace_back(name_of(scheme));
  for (const Measure& measure : measures) {
    if (measure.needs_motion && !has_motion(study)) continue;
    rows.push_back({std::string(measure.label)});
    for (const Findings& findings : study.findings) {
      const auto at = [&](double share) {
        const double value = quantile(values_of(findings, measure), share);
        return value < never ? fmt::format("{:.{}f}", value, measure.is_count ? 0 : 2) : "never";
      };
      rows.back().push_back(fmt::format("{} ({})", at(0.5), at(1)));
    }
  }
  return rows;
}

std::string verdict_of(const Study& study) {
  const Lead lead = lead_over(study, Scheme::fifo, &Outcome::mean_time);
  std::string verdict = "Too few seeds finished to compare Greedy with FIFO.";
  if (lead.margin < never) {
    verdict = fmt::format(
        "{}: importance arrives {:.1f} ± {:.1f} ms {} ({:.1f}%, with 95% confidence).\n"
        "Greedy is ahead on {} seeds and behind on {}.",
        lead.seconds > lead.margin    ? "Greedy beats FIFO"
        : lead.seconds < -lead.margin ? "Greedy loses to FIFO"
                                      : "Greedy is level with FIFO",
        1000 * std::abs(lead.seconds), 1000 * lead.margin, lead.seconds < 0 ? "later" : "sooner",
        100 * std::abs(lead.share), lead.wins, lead.losses);
  }
  for (const auto& findings : study.findings) {
    const auto failed = [](const Outcome& run) { return !run.failure.empty(); };
    const auto first = std::find_if(findings.outcomes.begin(), findings.outcomes.end(), failed);
    if (first == findings.outcomes.end()) continue;
    verdict += fmt::format("\n{} did not finish on {} of the seeds: {}.", name_of(findings.scheme),
                           std::count_if(first, findings.outcomes.end(), failed), first->failure);
  }
  return verdict;
}

std::string json_number(double value) { return std::isfinite(value) ? fmt::format("{:.6g}", value) : "null"; }

std::string json_list(const std::vector<double>& values) {
  std::string list;
  for (const double value : values) list += (list.empty() ? "" : ", ") + json_number(value);
  return '[' + list + ']';
}

std::string legend() {
  std::string keys;
  for (const Scheme scheme : schemes)
    keys += element("span", name_of(scheme), fmt::format("key {}", name_of(scheme)));
  return element("p", keys, "legend");
}

std::string over_time(const Study& study, std::string_view caption, const Scale& scale,
                      std::vector<double> Findings::*values, double (*shown)(double)) {
  Chart chart{{"Seconds since the first request", true}, scale};
  for (const Findings& findings : study.findings) {
    Curve& curve = chart.curves.emplace_back(Curve{std::string(name_of(findings.scheme))});
    for (std::size_t i = 0; i < study.times.size(); ++i)
      curve.samples.push_back({study.times[i], shown((findings.*values)[i])});
  }
  return figure(caption, draw(chart));
}

std::string over_seeds(const Study& study, const Measure& measure) {
  Chart chart{{"Seeds, from best to worst (%)", false, 0, 100},
              {measure.is_count ? "Stalls" : "Seconds", false, 0, 1}};
  chart.width = 350;
  chart.height = 220;
  for (const Findings& findings : study.findings) {
    Curve& curve = chart.curves.emplace_back(Curve{std::string(name_of(findings.scheme))});
    std::vector<double> values = values_of(findings, measure);
    std::sort(values.begin(), values.end());
    for (std::size_t i = 0; i < values.size() && values[i] < never; ++i) {
      for (const double edge : {i, i + 1}) curve.samples.push_back({100 * edge / values.size(), values[i]});
    }
  }
  return figure(measure.label, draw(chart));
}

std::string importance_section(const Study& study) {
  // Below this, what is missing is lost in the rounding of the sum.
  static constexpr double least = 1e-9;
  const std::string plots =
      over_time(study, "Received", {"% of the importance", false, 0, 100}, &Findings::importance,
                [](double share) { return 100 * share; }) +
      over_time(study, "Still missing", {"% of the importance", true}, &Findings::importance,
                [](double share) { return 1 - share > least ? 100 * (1 - share) : 0; });
  return section(
      "Importance",
      "The mean over all seeds, with no playhead. A chunk counts once all that it depends on is there too. "
      "Its importance is the squared error that it removes, so the first few hold most of it.",
      legend() + element("div", plots, "two"));
}

std::string error_section(const Study& study) {
  const auto millimetres = [](double metres) { return 1000 * metres; };
  const Scale scale{"RMS error (mm)", true};
  std::string plots = over_time(study, "Shape", scale, &Findings::shape_error, millimetres);
  if (has_motion(study))
    plots += over_time(study, "Motion at the playhead", scale, &Findings::motion_error, millimetres);
  return section(
      "Error",
      fmt::format("Against the whole file, under the play-on policy with seed {}{}. Zero lies on the axis. "
                  "A branch that has yet to arrive counts as lying at the foot of the trunk.",
                  study.options.first_seed, study.trees > 1 ? ", for the nearest tree" : ""),
      legend() + element("div", plots, "two"));
}

std::string playback_section(const Study& study) {
  if (!has_motion(study)) return "";
  std::string plots;
  for (const Measure& measure : measures) {
    if (measure.needs_motion) plots += over_seeds(study, measure);
  }
  return section(
      "First motion and stalls",
      "Playing on, a stall is a stretch of the clip with no motion to show. Waiting, it is the playhead "
      "being held because the next frame is not final.",
      legend() + element("div", plots, "three"));
}

}  // namespace

std::string to_text(const Study& study) {
  std::string text = facts_of(study) + "\n\n";
  for (const std::vector<std::string>& row : summary_of(study)) {
    text += fmt::format("{:32}", row[0]);
    for (std::size_t i = 1; i < row.size(); ++i) text += fmt::format(" {:>15}", row[i]);
    text += '\n';
  }
  return text + '\n' + verdict_of(study) + '\n';
}

std::string to_json(const Study& study) {
  const Lead lead = lead_over(study, Scheme::fifo, &Outcome::mean_time);
  std::string json = fmt::format(
      R"({{
  "bytes": {}, "trees": {}, "first_seed": {}, "seeds": {},
  "greedy_over_fifo": {{"seconds": {}, "margin": {}, "share": {}, "wins": {}, "losses": {}}},
  "times": {},
  "schemes": {{)",
      study.header.byte_count, study.trees, study.options.first_seed, study.options.seeds,
      json_number(lead.seconds), json_number(lead.margin), json_number(lead.share), lead.wins, lead.losses,
      json_list(study.times));
  for (const Findings& findings : study.findings) {
    json += fmt::format("{}\n    \"{}\": {{\n", findings.scheme == schemes[0] ? "" : ",",
                        name_of(findings.scheme));
    for (const Measure& measure : measures) {
      if (!measure.needs_motion || has_motion(study))
        json += fmt::format("      \"{}\": {},\n", measure.key, json_list(values_of(findings, measure)));
    }
    json += fmt::format(
        "      \"importance\": {},\n      \"shape_error\": {},\n      \"motion_error\": {}\n    }}",
        json_list(findings.importance), json_list(findings.shape_error), json_list(findings.motion_error));
  }
  return json + "\n  }\n}\n";
}

std::string to_html(const Study& study, std::string_view name) {
  Rows rows = summary_of(study);
  for (std::size_t i = 1; i < rows[0].size(); ++i)
    rows[0][i] = element("span", rows[0][i], "key " + rows[0][i]);
  return page("Link test", escaped(name), facts_of(study),
              section("Summary", escaped(verdict_of(study)), table(rows)) + importance_section(study) +
                  error_section(study) + playback_section(study));
}

}  // namespace aspen::links
