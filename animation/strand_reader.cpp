#include "animation/strand_reader.h"

namespace aspen {

void StrandReader::read(const TrackGraph& graph, std::uint32_t tier, const ReelStart& reel,
                        const CellPlan& plan, float tolerance, std::span<const std::byte> bytes,
                        const CoefficientRows& rows) {
  SymbolReader reader(reel.codebook, BitReader(bytes));
  outlines_.clear();
  targets_.clear();
  Outline previous;
  for (std::uint32_t node = graph.tier_start(tier); node < graph.tier_ends[tier]; ++node) {
    if (graph.nodes[node].track == no_track) continue;
    Outline outline;
    if (!code_outline(reader, graph.nodes[node].role, plan.level_count(), previous, outline) ||
        reader.overrun()) {
      outlines_.clear();
      return;
    }
    outlines_.push_back(previous = outline);
    targets_.push_back({rows[node], step_size(outline.step) * tolerance});
    if (outline.top() > 0) std::fill_n(rows[node], 3 * rows.stride(), 0.0F);
  }
  walk_.start(plan, outlines_);
  read_cells(reader, reel, plan, rows.stride());
}

void StrandReader::read_cells(SymbolReader reader, const ReelStart& reel, const CellPlan& plan,
                              std::size_t stride) {
  constexpr std::uint32_t largest_norm = 1 << 30;
  const auto& patterns = cell_patterns();
  // For each sparse class, one more than the zeros to come, or 0 where that has yet to be read.
  std::array<std::uint32_t, motion_table::sparse_classes> runs{};
  for (std::uint32_t place = 0; place < plan.entries.size() && !reader.overrun(); ++place) {
    const Cell cell = plan.entries[place].cell;
    walk_.visit_cells(plan, place, [&](std::uint32_t signal, unsigned context) -> std::uint32_t {
      const unsigned cell_class = reel.cell_classes[context];
      if (cell_class < runs.size()) {
        if (runs[cell_class] == 0) runs[cell_class] = reader.number(motion_table::run + cell_class) + 1;
        if (--runs[cell_class] > 0) return 0;
      }
      const std::uint32_t norm = std::min(reader.number(motion_table::norm + cell_class), largest_norm);
      if (norm == 0) return 0;
      CellValues values{};
      if (norm <= motion_table::largest_pattern && cell.count == cell_size) {
        values = patterns[norm][std::min<std::size_t>(reader.symbol(motion_table::pattern + norm - 1),
                                                      patterns[norm].size() - 1)];
      } else {
        code_shares(reader, cell.count, norm, values);
      }
      unsigned sign_count = 0;
      for (const std::uint32_t value : values) sign_count += value != 0 ? 1 : 0;
      std::uint32_t signs = reader.bits(sign_count);
      if (reader.overrun()) return 0;
      const Target& target = targets_[signal / CellWalk::signals_per_track];
      float* const out = target.row + signal % CellWalk::signals_per_track * stride + cell.first;
      for (std::uint32_t i = 0; i < cell.count; ++i) {
        out[i] = static_cast<float>(static_cast<std::int32_t>(values[i] ^ -(signs & 1)) +
                                    static_cast<std::int32_t>(signs & 1)) *
                 target.step;
        signs >>= values[i] != 0 ? 1 : 0;
      }
      return norm;
    });
  }
}

}  // namespace aspen
