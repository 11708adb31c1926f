#include "animation/encode/weight_rounding.h"

#include <algorithm>
#include <utility>

#include "codec/rig/rig_layout.h"

namespace aspen {
namespace {

using Influences = std::vector<Influence>;

/// Each joint once, by rising index, with weights that sum to 1.
void tidy(std::span<const Influence> given, Influences& tidied) {
  tidied.clear();
  double total = 0;
  for (const Influence influence : given) total += influence.weight;
  for (const auto [joint, weight] : given) {
    if (weight == 0) continue;
    auto place = std::ranges::lower_bound(tidied, joint, {}, &Influence::joint);
    if (place == tidied.end() || place->joint != joint) place = tidied.insert(place, {joint, 0});
    place->weight += static_cast<float>(weight / total);
  }
}

/// The joint `main` takes what the others leave. One whose weight rounds to zero drops out, and with it the
/// bits that it asked for.
void round_to_bits(const Influences& exact, std::uint32_t main, std::span<const std::uint32_t> joint_bits,
                   Influences& rounded) {
  rounded = exact;
  for (std::size_t count = 0; count != rounded.size();) {
    count = rounded.size();
    const auto whole = static_cast<float>(1 << weight_bits_of(rounded, joint_bits));
    float left = 1;
    for (Influence& influence : rounded) {
      if (influence.joint == main) continue;
      const float weight = std::ranges::find(exact, influence.joint, &Influence::joint)->weight;
      left -= influence.weight = std::min(std::round(weight * whole) / whole, left - 1 / whole);
    }
    std::ranges::find(rounded, main, &Influence::joint)->weight = left;
    std::erase_if(rounded, [](Influence influence) { return influence.weight == 0; });
  }
}

}  // namespace

RoundedWeights round_weights(const Rig& rig, const RigSurvey& survey, double allowance) {
  RoundedWeights result{.joint_bits = std::vector<std::uint32_t>(rig.joints.size())};
  std::vector<Influence> wide(rig.influences.size());
  Influences exact, rounded;
  // Giving a joint more bits rounds its earlier vertices anew, so it goes on until none needs more.
  for (bool has_changed = true; std::exchange(has_changed, false);) {
    result.error = 0;
    result.influence_count = 0;
    for (std::size_t vertex = 0; vertex < rig.vertices.size(); ++vertex) {
      tidy(rig.influences_on(vertex), exact);
      if (exact.empty()) continue;
      const std::uint32_t main = heaviest(rig.influences_on(vertex)).joint;
      double error = 0;
      for (;; ++result.joint_bits[main], has_changed = true) {
        round_to_bits(exact, main, result.joint_bits, rounded);
        error = 0;
        for (const auto [joint, weight] : exact) {
          const auto kept = std::ranges::find(rounded, joint, &Influence::joint);
          if (joint != main)
            error += std::abs(weight - (kept == rounded.end() ? 0 : kept->weight)) *
                     survey.bends.at({main, joint});
        }
        if (error <= allowance || result.joint_bits[main] == most_weight_bits) break;
      }
      result.error = std::max(result.error, error);
      result.influence_count = std::max<std::uint32_t>(result.influence_count, rounded.size());
      rounded.resize(rig.influence_count);
      std::ranges::copy(rounded, &wide[vertex * rig.influence_count]);
    }
  }
  for (std::size_t slot = 0; slot < wide.size(); ++slot) {
    if (slot % rig.influence_count < result.influence_count) result.influences.push_back(wide[slot]);
  }
  return result;
}

}  // namespace aspen
