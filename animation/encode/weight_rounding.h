#pragma once

#include "animation/encode/rig_survey.h"

namespace aspen {

struct RoundedWeights {
  std::uint32_t influence_count = 0;
  /// As `code_influences` takes them, but in the rig's own order.
  std::vector<Influence> influences;
  std::vector<std::uint32_t> joint_bits;
  /// The most that the rounding moves a vertex in any pose, in metres.
  double error = 0;
};

/// Gives each joint as few bits as keep its vertices within `allowance`.
RoundedWeights round_weights(const Rig& rig, const RigSurvey& survey, double allowance);

}  // namespace aspen
