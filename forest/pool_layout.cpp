#include "forest/pool_layout.h"

#include "animation/motion_tables.h"

namespace aspen::forest {

void write_pool(Pool pool, BitWriter& writer) {
  write_codebook(pool.shape, writer);
  write_codebook(pool.motion, writer);
  SymbolWriter groups;
  code_groups(groups, pool.groups);
  groups.write(pool.shape, writer);
}

std::optional<Pool> read_pool(BitReader& reader) {
  std::optional<Codebook> shape = read_codebook(reader, shape_table::count);
  std::optional<Codebook> motion = read_codebook(reader, motion_table::count);
  if (!shape || !motion) return std::nullopt;
  Pool pool{std::move(*shape), std::move(*motion)};
  SymbolReader groups(pool.shape, reader);
  if (!code_groups(groups, pool.groups)) return std::nullopt;
  reader = groups.raw();
  return pool;
}

}  // namespace aspen::forest
