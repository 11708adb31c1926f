#include "animation/strand_reader.h"

namespace aspen {

void StrandReader::start(const TrackGraph& graph, std::uint32_t tier, const CoefficientRows& rows) {
  tracks_.clear();
  for (std::uint32_t node = graph.tier_start(tier); node < graph.tier_ends[tier]; ++node) {
    if (graph.nodes[node].track != no_track) tracks_.push_back({rows[node], graph.nodes[node].role});
  }
  drafts_.assign(tracks_.size(), {});
  stride_ = rows.stride();
}

void StrandReader::read_draft(const ReelStart& reel, const CellPlan& plan, std::span<const std::byte> bytes) {
  SymbolReader reader(reel.codebook, BitReader(bytes));
  if (code_draft_outlines(reader, plan.level_count(), drafts_) && !reader.overrun()) {
    read_cells(reader, drafts_, reel.draft_classes, plan);
  } else {
    drafts_.assign(tracks_.size(), {});
  }
}

void StrandReader::read_strand(const ReelStart& reel, const CellPlan& plan,
                               std::span<const std::byte> bytes) {
  SymbolReader reader(reel.codebook, BitReader(bytes));
  outlines_.assign(tracks_.size(), {});
  Outline previous;
  for (std::size_t i = 0; i < tracks_.size(); previous = outlines_[i++]) {
    if (!code_outline(reader, tracks_[i].role, plan.level_count(), previous, drafts_[i], outlines_[i]) ||
        reader.overrun())
      return;
  }
  read_cells(reader, outlines_, reel.strand_classes, plan);
}

void StrandReader::read_cells(SymbolReader reader, std::span<const Outline> outlines,
                              const CellClasses& classes, const CellPlan& plan) {
  for (std::size_t i = 0; i < tracks_.size(); ++i) {
    if (outlines[i].top() == 0 || tracks_[i].step != 0) continue;
    tracks_[i].step = step_size(outlines[i].step);
    std::fill_n(tracks_[i].row, 3 * stride_, 0.0F);
  }
  walk_.start(plan, outlines);
  constexpr std::uint32_t largest_norm = 1 << 30;
  const auto& patterns = cell_patterns();
  // For each sparse class, one more than the zeros to come, or 0 where that has yet to be read.
  std::array<std::uint32_t, motion_table::sparse_classes> runs{};
  for (std::uint32_t place = 0; place < plan.entries.size() && !reader.overrun(); ++place) {
    const Cell cell = plan.entries[place].cell;
    walk_.visit_cells(plan, place, [&](std::uint32_t signal, unsigned context) -> std::uint32_t {
      const unsigned cell_class = classes[context];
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
      const std::uint32_t track = signal / CellWalk::signals_per_track;
      float* const out = tracks_[track].row + signal % CellWalk::signals_per_track * stride_ + cell.first;
      const auto unit = static_cast<float>(1 << outlines[track].shift);
      for (std::uint32_t i = 0; i < cell.count; ++i) {
        out[i] += static_cast<float>(static_cast<std::int32_t>(values[i] ^ -(signs & 1)) +
                                     static_cast<std::int32_t>(signs & 1)) *
                  unit;
        signs >>= values[i] != 0 ? 1 : 0;
      }
      return norm;
    });
  }
}

}  // namespace aspen
