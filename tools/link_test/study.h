#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "tools/link_test/trial.h"

namespace aspen::links {

struct StudyOptions {
  Link link;
  std::uint64_t first_seed = 1;
  std::uint32_t seeds = 20;
  /// Told the share of the work that is done, from 0 to 1.
  std::function<void(double)> on_progress;
};

/// What one seed gave under one scheme. Times are seconds from the first request, or `never`.
struct Outcome {
  // With no playhead, as in Mondet et al. A chunk counts from when all that it depends on is there too.

  /// The mean of those times, weighed by importance. It is what Greedy's penalty aims at.
  double mean_time = 0;
  double most_time = 0;  ///< Until 99% of the importance counts.
  /// The mean time from a chunk's arrival until it counts, weighed by size.
  double blocked_time = 0;
  double end = 0;

  Viewing playing_on, waiting;
  std::string failure;  ///< Of the first of its three sessions that failed.
};

struct Findings {
  Scheme scheme = Scheme::ordered;
  std::vector<Outcome> outcomes;  ///< One for each seed.

  // At each of the study's times.

  /// The share of the importance that counts, as a mean over the seeds.
  std::vector<double> importance;
  /// RMS distances in metres from the whole file's, of the nearest asset under play-on, for the first seed:
  /// of the tracks at rest, and of their displacements at the playhead.
  std::vector<double> shape_error, motion_error;
};

struct Study {
  StudyOptions options;
  Header header;
  std::uint32_t trees = 1;
  std::vector<double> times;
  std::array<Findings, schemes.size()> findings;

  [[nodiscard]] const Findings& of(Scheme scheme) const { return findings[static_cast<std::size_t>(scheme)]; }
};

/// Plays the scene under every scheme, with the same seeds.
Study run_study(const std::shared_ptr<const Avenue>& scene, const StudyOptions& options);

/// How much sooner Greedy is than a rival, over the seeds where both got there.
struct Lead {
  double own_seconds = 0;  ///< Greedy's mean time.
  double seconds = 0;      ///< The mean lead.
  double margin = 0;  ///< Half the width of its 95% confidence interval, or `never` with under two seeds.
  double share = 0;   ///< Of the rival's mean.
  unsigned wins = 0, losses = 0;
};

Lead lead_over(const Study& study, Scheme rival, double Outcome::*time);

/// The smallest of `values` that at least that share of them do not exceed.
double quantile(std::vector<double> values, double share);

}  // namespace aspen::links
