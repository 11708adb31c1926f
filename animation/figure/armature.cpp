#include "animation/figure/armature.h"

#include <algorithm>

namespace aspen {
namespace {

double apart(Point a, Point b) { return distance(to_vec(a), to_vec(b)); }

/// Working in from the tips, a bone starts a link once what rides on it reaches so far.
std::vector<bool> link_starts(std::span<const Bone> bones, std::size_t usable, double reach,
                              bool has_ground) {
  std::vector<bool> starts(bones.size());
  std::vector<double> reaches(bones.size());
  for (std::size_t i = bones.size(); i-- > 0;) {
    const auto& [parent, pivot, tip, continues] = bones[i];
    const double own = std::max(reaches[i], apart(pivot, tip));
    starts[i] = parent < 0 || (i < usable && !(own < reach)) || (has_ground && bones[parent].parent < 0);
    if (!starts[i]) reaches[parent] = std::max(reaches[parent], own + apart(pivot, bones[parent].pivot));
  }
  return starts;
}

std::vector<bool> starts_within(std::span<const Bone> bones, std::size_t usable, std::size_t most,
                                double least_reach, bool has_ground) {
  const auto fits = [&](double reach) {
    const std::vector<bool> starts = link_starts(bones, usable, reach, has_ground);
    return static_cast<std::size_t>(std::count(starts.begin(), starts.end(), true)) <= most;
  };
  if (fits(least_reach)) return link_starts(bones, usable, least_reach, has_ground);
  // Halves the ratio between two reaches in metres, which span any plant's.
  double low = std::max(least_reach, 1e-5), high = 1e4;
  for (int round = 0; round < 10; ++round) {
    const double middle = std::sqrt(low * high);
    (fits(middle) ? high : low) = middle;
  }
  return link_starts(bones, usable, fits(high) ? high : INFINITY, has_ground);
}

/// For each bone, the last one of its link along its own branch, or else along the way that bears the most
/// wood.
std::vector<std::uint32_t> last_bones(std::span<const Bone> bones, std::size_t usable,
                                      const std::vector<bool>& starts) {
  std::vector<std::uint32_t> lasts(bones.size());
  std::vector<double> borne(bones.size()), heaviest(bones.size());
  for (std::uint32_t i = 0; i < bones.size(); ++i) lasts[i] = i;
  for (std::size_t i = bones.size(); i-- > 0;) {
    const auto& [parent, pivot, tip, continues] = bones[i];
    borne[i] += apart(pivot, tip);
    if (parent < 0) continue;
    borne[parent] += borne[i];
    if (i >= usable || (!continues && !(borne[i] > heaviest[parent]))) continue;
    heaviest[parent] = continues ? INFINITY : borne[i];
    const Bone& bearer = bones[parent];
    const bool goes_on =
        !starts[i] && apart(bearer.pivot, bones[lasts[i]].tip) > apart(bearer.pivot, bearer.tip);
    lasts[parent] = goes_on ? lasts[i] : parent;
  }
  return lasts;
}

}  // namespace

Armature armature_of(std::span<const Bone> bones, std::size_t usable, std::size_t most_links,
                     double least_reach, bool is_rig) {
  const std::vector<bool> starts = starts_within(bones, usable, most_links, least_reach, is_rig);
  const std::vector<std::uint32_t> lasts = last_bones(bones, usable, starts);
  // Each link's place is counted from that of the first in its generation.
  std::vector<std::uint32_t> generations(bones.size()), places(bones.size() + 2);
  for (std::uint32_t i = 0; i < bones.size(); ++i) {
    if (!is_rig && bones[i].parent >= 0) generations[i] = generations[bones[i].parent] + (starts[i] ? 1 : 0);
    places[generations[i] + 1] += starts[i] ? 1 : 0;
  }
  for (std::size_t i = 1; i < places.size(); ++i) places[i] += places[i - 1];

  Armature armature{.links = std::vector<Armature::Link>(places.back()), .bend_count = places.back()};
  Vec3 middle;
  for (std::uint32_t i = 0; i < bones.size(); ++i) {
    const std::int32_t parent = bones[i].parent;
    armature.link_of_bone.push_back(starts[i] ? places[generations[i]]++ : armature.link_of_bone[parent]);
    if (!starts[i]) continue;
    const Vec3 tip = to_vec(bones[lasts[i]].tip), leg = tip - to_vec(bones[i].pivot);
    const double trust = is_rig && lasts[i] == i ? -1 : std::min(length(leg) / (least_reach + 1e-9), 1.0);
    armature.links[armature.link_of_bone[i]] = {
        static_cast<std::int32_t>(parent < 0 ? ~armature.bend_count++ : armature.link_of_bone[parent]),
        bones[i].pivot,
        to_point(normalized(leg)),
        static_cast<float>(1 / (length(leg) + 1e-12)),
        static_cast<float>(trust),
        i,
        lasts[i]};
    middle += tip / static_cast<double>(armature.links.size());
  }
  for (const Armature::Link& link : armature.links)
    armature.offsets.push_back(to_point(to_vec(bones[link.last_bone].tip) - middle));
  armature.offsets.resize(armature.bend_count);
  return armature;
}

}  // namespace aspen
