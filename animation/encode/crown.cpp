#include "animation/encode/crown.h"

#include <algorithm>
#include <numeric>

#include "animation/geometry/plant_geometry.h"
#include "animation/geometry/tufts.h"
#include "codec/container/tiers.h"
#include "codec/plant/crown_layout.h"

namespace aspen {
namespace {

/// Of the stream's bytes. The bearers also keep to a share of the shape's, since they are spent once it is
/// there.
constexpr double tuft_share = 0.015, bearer_share = 0.006, bearer_shape_share = 0.025;
/// More would keep the first motion waiting, and fewer look nothing like a crown.
constexpr std::size_t enough_tufts = 128, fewest_tufts = 16;
constexpr std::size_t fewest_bearer_bytes = 32;

double square(Vec3 v) { return dot(v, v); }

/// Lloyd's method, from centres that lie far apart.
std::vector<Tuft> tufts_around(std::span<const Vec3> leaves, std::size_t count) {
  constexpr std::size_t enough_samples = 8000;
  constexpr int rounds = 10;
  std::vector<Vec3> samples;
  for (std::size_t i = 0; i < leaves.size(); i += leaves.size() / enough_samples + 1)
    samples.push_back(leaves[i]);
  std::vector<Tuft> tufts;
  std::vector<double> gaps(samples.size(), INFINITY);
  for (auto next = gaps.begin(); tufts.size() < count && *next > 0; next = std::ranges::max_element(gaps)) {
    tufts.push_back({samples[next - gaps.begin()]});
    for (std::size_t i = 0; i < gaps.size(); ++i)
      gaps[i] = std::min(gaps[i], square(samples[i] - tufts.back().centre));
  }
  const double weight = static_cast<double>(leaves.size()) / static_cast<double>(samples.size());
  for (int round = 0; round < rounds; ++round) {
    std::vector<Tuft> sums(tufts.size());
    for (const Vec3 sample : samples) {
      const std::size_t nearest = nearest_tuft(tufts, sample);
      const auto& [centre, spread, number] = sums[nearest];
      sums[nearest] = {centre + sample, spread + square(sample - tufts[nearest].centre), number + 1};
    }
    tufts.clear();
    // The mean square over a ball is three fifths of its squared radius.
    for (const auto& [centre, spread, number] : sums) {
      if (number > 0) tufts.push_back({centre / number, std::sqrt(spread / number * 5 / 3), number * weight});
    }
  }
  return tufts;
}

/// Tracks in a row, which share a bearer.
struct Block {
  std::uint32_t count = 0;
  double later = 0;  ///< How many of them are not of a limb.
  Vec3 centre;       ///< Of those.
};

/// The runs with the least squared distance from tracks to bearers, where each run counts as `price`. It is
/// Viterbi's method.
std::vector<BorneTracks> runs_at(std::span<const Block> blocks, std::span<const Vec3> bearers, double price) {
  const std::size_t stride = bearers.size() / 256 + 1;
  // For each bearer, the best way to end with a run of its own, and where that starts.
  struct Way {
    double cost = 0;
    std::size_t first = 0, bearer = 0;
  };
  std::vector<Way> ways, best;
  for (std::size_t bearer = 0; bearer < bearers.size(); bearer += stride) ways.push_back({0, 0, bearer});
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    for (Way& way : ways) {
      if (i > 0 && way.cost > best.back().cost + price) way = {best.back().cost + price, i, way.bearer};
      way.cost += blocks[i].later * square(blocks[i].centre - bearers[way.bearer]);
    }
    best.push_back(std::ranges::min(ways, {}, &Way::cost));
  }
  std::vector<BorneTracks> runs;
  for (std::size_t end = blocks.size(); end > 0;) {
    const Way& way = best[end - 1];
    runs.push_back({0, static_cast<std::uint32_t>(way.bearer)});
    for (; end > way.first; --end) runs.back().count += blocks[end - 1].count;
  }
  std::ranges::reverse(runs);
  return runs;
}

/// Empty if nothing fits in so many bytes.
Bytes bearers_within(const Plant& plant, std::uint32_t limb_count, std::size_t most_bytes) {
  const std::vector<Point> rest = rest_pose(plant);
  std::vector<Vec3> bearers;
  std::vector<bool> is_of_limb(rest.size());
  for (const std::uint32_t track : limb_tracks(plant, limb_count)) {
    bearers.push_back(to_vec(rest[track]));
    is_of_limb[track] = true;
  }
  const std::size_t block_size = rest.size() / 2048 + 1;
  std::vector<Block> blocks((rest.size() - 1) / block_size + 1);
  double spread = 0;
  for (std::size_t track = 0; track < rest.size(); ++track) {
    Block& block = blocks[track / block_size];
    ++block.count;
    if (!is_of_limb[track]) block.centre += (to_vec(rest[track]) - block.centre) / ++block.later;
    spread += square(to_vec(rest[track]) - bearers[0]);
  }
  Bytes fitting;
  // Each round halves the ratio between two prices.
  double low = 1e-7 * spread, high = spread;
  for (int round = 0; round < 8; ++round) {
    const double price = std::sqrt(low * high);
    Bytes bytes = write_bearers(limb_count, bearers.size(), runs_at(blocks, bearers, price));
    (bytes.size() <= most_bytes ? high : low) = price;
    if (bytes.size() <= most_bytes) fitting = std::move(bytes);
  }
  return fitting;
}

/// The squared error that the section removes from a plant that has only its limbs.
double gain_of(const Bytes& bearers, Plant limbs, std::span<const Point> whole) {
  const std::vector<Point> before = rest_pose(limbs);
  if (bearers.empty() || !read_bearers(bearers, limbs)) return 0;
  const std::vector<Point> after = rest_pose(limbs);
  double gain = 0;
  for (std::size_t i = 0; i < whole.size(); ++i)
    gain += square(to_vec(before[i]) - to_vec(whole[i])) - square(to_vec(after[i]) - to_vec(whole[i]));
  return gain;
}

}  // namespace

void add_crown(const Plant& plant, std::span<const std::uint32_t> tier_ends, StreamParts& parts) {
  const Header& header = parts.header;
  if (header.version == 1 || tier_ends.size() <= opening_tiers) return;
  const std::uint32_t limb_count = tier_ends[opening_tiers - 1];
  const SectionId limbs{SectionKind::instances, opening_tiers - 1};
  const auto shape_bytes = static_cast<double>(bytes_of(parts.sections));
  double bytes = shape_bytes;
  for (const EncodedMotion& motion : parts.motions) bytes += static_cast<double>(bytes_of(motion.sections));

  const ControlPoints controls(plant);
  std::vector<Vec3> leaves;
  for (const Anchor& leaf : geometry_of(header, plant, controls).leaves) {
    if (leaf.branch >= limb_count) leaves.push_back(controls.position(leaf));
  }
  const auto count = std::min(enough_tufts, static_cast<std::size_t>(tuft_share * bytes / bytes_per_tuft));
  if (count >= fewest_tufts && !leaves.empty()) {
    // They remove no error of any track, so each of their bytes is worth one of the limbs that they follow.
    const Milestone last = std::ranges::find(parts.sections, limbs, &Section::id)->milestones.back();
    Bytes tufts = write_tufts(header, limb_count, tufts_around(leaves, count));
    const Milestone all{tufts.size(), last.gain * tufts.size() / last.size, opening_stage};
    parts.sections.push_back({{SectionKind::tufts}, std::move(tufts), {limbs}, {all}});
  }

  const auto most_bytes =
      static_cast<std::size_t>(std::min(bearer_share * bytes, bearer_shape_share * shape_bytes));
  if (most_bytes < fewest_bearer_bytes) return;
  Bytes bearers = bearers_within(plant, limb_count, most_bytes);
  const Plant bare{{plant.branches.begin(), plant.branches.begin() + limb_count}, plant.track_count};
  if (const Milestone all{bearers.size(), gain_of(bearers, bare, rest_pose(plant))}; all.gain > 0)
    parts.sections.push_back({{SectionKind::bearers}, std::move(bearers), {limbs}, {all}});
}

}  // namespace aspen
