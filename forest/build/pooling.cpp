#include "forest/build/pooling.h"

#include "codec/encode/plant_encoder.h"

namespace aspen::forest {

Pool make_pool(std::span<const Tally> tallies) {
  Tally all;
  for (const Tally& each : tallies) {
    add_counts(each.shape, all.shape);
    add_counts(each.motion, all.motion);
    all.branches.insert(all.branches.end(), each.branches.begin(), each.branches.end());
  }
  Pool pool{.motion = make_codebook(all.motion), .groups = make_groups(all.branches)};
  SymbolWriter groups;
  code_groups(groups, pool.groups);
  add_counts(count_symbols({&groups, 1}, shape_table::count), all.shape);
  pool.shape = make_codebook(all.shape);
  return pool;
}

}  // namespace aspen::forest
