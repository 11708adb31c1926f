#pragma once

#include <vector>

#include "aspen/authoring/encoder.h"
#include "aspen/shape.h"
#include "codec/encode/packing.h"
#include "codec/plant/pool.h"

namespace aspen {

struct EncodedPlant {
  std::vector<Section> sections;
  /// What decoding the sections gave.
  Plant plant;
  std::vector<std::uint32_t> tier_ends;
  double shape_error = 0;
  double radius_error = 0;
};

/// Codes a sound skeleton to `tolerance`, and fills in the header's branch, track and tier counts.
EncodedPlant encode_branches(const Skeleton& skeleton, double tolerance, unsigned threads, Pooling pooling,
                             Header& header);

/// A model for each kind of branch that is common enough.
std::vector<BranchModel> make_groups(const std::vector<BranchCode>& codes);

}  // namespace aspen
