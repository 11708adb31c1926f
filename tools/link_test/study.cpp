#include "tools/link_test/study.h"

#include <numeric>

#include "aspen/authoring/error.h"
#include "codec/container/importance.h"

namespace aspen::links {
namespace {

constexpr std::size_t time_count = 60;

/// A chunk's share of the scene's importance, and when it could first be used.
struct Gain {
  double time = 0, share = 0;
};

/// By rising time. Also fills in the outcome's times.
std::vector<Gain> gains_of(const Avenue& scene, const Trial& trial, Outcome& outcome) {
  const std::vector<Asset::Entry>& entries = scene.file().entries();
  std::vector<Gain> gains;
  double total = 0, bytes = 0;
  for (const Interest& interest : scene.weigh(Viewpoint{})) {
    const std::vector<double>& landings = trial.landings[interest.member];
    std::vector<double> usable = trial.arrivals[interest.member];
    // The header removes no error itself.
    for (std::size_t i = 1; i < entries.size(); ++i) {
      const Asset::Entry& entry = entries[i];
      for (const std::uint32_t need : entry.needs()) usable[i] = std::max(usable[i], usable[need]);
      const double worth = std::exp2(std::min(entry.importance, entry.rank) / importance_per_doubling);
      gains.push_back({usable[i], interest.weight * entry.size * worth});
      total += gains.back().share;
      outcome.blocked_time += entry.size * (usable[i] < never ? usable[i] - landings[i] : never);
      bytes += entry.size;
    }
  }
  std::sort(gains.begin(), gains.end(), [](Gain a, Gain b) { return a.time < b.time; });
  double sum = 0;
  for (auto& [time, share] : gains) {
    share /= total;
    outcome.mean_time += share * time;
    if (sum < 0.99) outcome.most_time = time;
    sum += share;
  }
  outcome.blocked_time /= bytes;
  outcome.end = trial.failure.empty() ? trial.end : never;
  return gains;
}

/// A decoder's tracks at rest, and their displacements at one time. Before the header all are zero.
struct Picture {
  std::vector<Point> rest, motion;

  Picture(const Decoder& decoder, Player& player, std::size_t tracks, double time)
      : rest(tracks), motion(tracks) {
    if (decoder.header() == nullptr) return;
    if (!decoder.plant().branches.empty()) rest = rest_pose(decoder.plant());
    const std::vector<Vec3>& vertices = decoder.mesh().vertices;
    std::transform(vertices.begin(), vertices.end(), rest.begin(), to_point);
    player.sample(time, motion);
    for (std::size_t i = 0; i < tracks; ++i) motion[i] = to_point(to_vec(motion[i]) - to_vec(rest[i]));
  }
};

double rms_between(const std::vector<Point>& a, const std::vector<Point>& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += std::pow(distance(to_vec(a[i]), to_vec(b[i])), 2);
  return std::sqrt(sum / a.size());
}

void measure_errors(const Avenue& scene, const Trial& trial, const std::vector<double>& times,
                    Findings& findings) {
  Decoder decoder;
  Player player(decoder), whole_player(scene.whole());
  const std::size_t tracks = scene.whole().header()->track_count;
  double before = -never;
  for (const double time : times) {
    Bytes bytes;
    for (std::uint32_t number = 0; number < trial.arrivals[0].size(); ++number) {
      const std::span chunk = scene.file().chunk(number);
      const double arrival = trial.arrivals[0][number];
      if (arrival > before && arrival <= time) bytes.insert(bytes.end(), chunk.begin(), chunk.end());
    }
    before = time;
    if (const Result<Progress> fed = decoder.feed(bytes); !fed) throw Error(fed.error());
    const double playhead =
        trial.playheads[std::min<std::size_t>(time / Trial::frame_time, trial.playheads.size() - 1)];
    const Picture shown(decoder, player, tracks, playhead),
        truth(scene.whole(), whole_player, tracks, playhead);
    findings.shape_error.push_back(rms_between(shown.rest, truth.rest));
    findings.motion_error.push_back(rms_between(shown.motion, truth.motion));
  }
}

/// In even ratios, since most happens early.
std::vector<double> times_until(double end) {
  const double start = std::min(0.1, end / 10);
  std::vector<double> times(time_count, end);
  for (std::size_t i = 0; i + 1 < time_count; ++i)
    times[i] = start * std::pow(end / start, i / (time_count - 1.0));
  return times;
}

}  // namespace

Study run_study(const std::shared_ptr<const Avenue>& scene, const StudyOptions& options) {
  Study study{options, *scene->whole().header(), scene->member_count()};
  study.options.on_progress = nullptr;
  const bool has_motion = study.header.frame_count > 1;
  const auto play = [&](Scheme scheme, std::optional<Policy> policy, std::uint32_t run) {
    return run_trial(scene, scheme, policy, options.link, options.first_seed + run);
  };
  std::vector<Trial> shown;
  double end = 0;
  for (const Scheme scheme : schemes) {
    shown.push_back(play(scheme, Policy::play_on, 0));
    end = std::max(end, shown.back().end);
  }
  study.times = times_until(end);

  for (std::size_t i = 0; i < schemes.size(); ++i) {
    Findings& findings = study.findings[i] = {schemes[i], {}, std::vector<double>(time_count)};
    measure_errors(*scene, shown[i], study.times, findings);
    for (std::uint32_t run = 0; run < options.seeds; ++run) {
      Outcome& outcome = findings.outcomes.emplace_back();
      const auto noted = [&](Trial trial) {
        if (outcome.failure.empty()) outcome.failure = trial.failure;
        return trial;
      };
      for (const Gain gain : gains_of(*scene, noted(play(schemes[i], std::nullopt, run)), outcome)) {
        for (std::size_t at = time_count; at-- > 0 && gain.time <= study.times[at];)
          findings.importance[at] += gain.share / options.seeds;
      }
      if (has_motion) {
        outcome.playing_on = noted(play(schemes[i], Policy::play_on, run)).viewing;
        outcome.waiting = noted(play(schemes[i], Policy::wait, run)).viewing;
      }
      if (options.on_progress) options.on_progress((i + (run + 1.0) / options.seeds) / schemes.size());
    }
  }
  return study;
}

Lead lead_over(const Study& study, Scheme rival, double Outcome::*time) {
  Lead lead{.margin = never};
  std::vector<double> gaps;
  double rival_sum = 0;
  for (std::size_t run = 0; run < study.options.seeds; ++run) {
    const double theirs = study.of(rival).outcomes[run].*time;
    const double gap = theirs - study.of(Scheme::greedy).outcomes[run].*time;
    if (!std::isfinite(gap)) continue;
    gaps.push_back(gap);
    rival_sum += theirs;
    // A smaller gap is rounding.
    constexpr double least = 1e-6;
    if (std::abs(gap) > least) ++(gap > 0 ? lead.wins : lead.losses);
  }
  if (gaps.empty()) return lead;
  const double count = gaps.size();
  lead.seconds = std::accumulate(gaps.begin(), gaps.end(), 0.0) / count;
  lead.own_seconds = rival_sum / count - lead.seconds;
  lead.share = rival_sum > 0 ? lead.seconds * count / rival_sum : 0;
  if (gaps.size() < 2) return lead;
  double squares = 0;
  for (const double gap : gaps) squares += std::pow(gap - lead.seconds, 2);
  // Student's t: exact for the smallest counts, and within 1% beyond them.
  constexpr std::array exact{12.71, 4.30, 3.18};
  const double freedom = count - 1;
  const double t = gaps.size() - 2 < exact.size() ? exact[gaps.size() - 2]
                                                  : 1.96 + 2.37 / freedom + 3.3 / (freedom * freedom);
  lead.margin = t * std::sqrt(squares / freedom / count);
  return lead;
}

double quantile(std::vector<double> values, double share) {
  std::sort(values.begin(), values.end());
  return values[static_cast<std::size_t>(std::max(std::ceil(share * values.size()), 1.0)) - 1];
}

}  // namespace aspen::links
