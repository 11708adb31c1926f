#include "animation/strand_reader.h"

namespace aspen {

void StrandReader::start(const TrackGraph& graph, float tolerance) {
  graph_ = &graph;
  tolerance_ = tolerance;
  runs_.assign(graph.nodes.size(), {});
  tiers_.resize(graph.tier_ends.size());
}

void StrandReader::read(std::uint32_t tier, const ReelStart& reel, const CellPlan& plan, const Bytes* draft,
                        const Bytes* strand) {
  nodes_.clear();
  for (std::uint32_t node = graph_->tier_start(tier); node < graph_->tier_ends[tier]; ++node) {
    if (graph_->nodes[node].track != no_track) nodes_.push_back(node);
  }
  drafts_.assign(nodes_.size(), {});
  outlines_.assign(nodes_.size(), {});
  const auto reader_of = [&](const Bytes* bytes) {
    return SymbolReader(reel.codebook,
                        BitReader(bytes == nullptr ? std::span<const std::byte>() : std::span(*bytes)));
  };
  SymbolReader draft_reader = reader_of(draft);
  SymbolReader strand_reader = reader_of(strand);
  if (draft != nullptr &&
      (!code_draft_outlines(draft_reader, plan.level_count(), drafts_) || draft_reader.overrun()))
    return;
  const bool has_strand = strand != nullptr && read_outlines(strand_reader, plan.level_count());
  if (!has_strand) outlines_.assign(nodes_.size(), {});
  make_room(tiers_[tier], plan);
  if (draft != nullptr) read_cells(draft_reader, drafts_, reel.draft_classes, plan);
  if (has_strand) read_cells(strand_reader, outlines_, reel.strand_classes, plan);
}

bool StrandReader::read_outlines(SymbolReader& reader, std::uint32_t level_count) {
  Outline previous;
  for (std::size_t i = 0; i < nodes_.size(); previous = outlines_[i++]) {
    if (!code_outline(reader, graph_->nodes[nodes_[i]].role, level_count, previous, drafts_[i], outlines_[i]))
      return false;
  }
  return !reader.overrun();
}

void StrandReader::make_room(std::vector<std::int32_t>& values, const CellPlan& plan) {
  std::size_t total = 0;
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    Runs& runs = runs_[nodes_[i]];
    for (std::size_t axis = 0; axis < 3; ++axis) {
      total += runs.sizes[axis] = CoefficientRows::padded(
          plan.extent_sizes[std::max(drafts_[i].extents[axis], outlines_[i].extents[axis])]);
    }
    runs.step = step_size((drafts_[i].top() > 0 ? drafts_ : outlines_)[i].step) * tolerance_;
  }
  // A cell is always written whole, though the last of a level may be short.
  values.assign(total + cell_size, 0);
  signals_.resize(nodes_.size() * CellWalk::signals_per_track);
  std::int32_t* next = values.data();
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    Runs& runs = runs_[nodes_[i]];
    runs.values = next;
    for (std::size_t axis = 0; axis < 3; next += runs.sizes[axis++])
      signals_[i * CellWalk::signals_per_track + axis] = next;
  }
}

void StrandReader::read_cells(SymbolReader reader, std::span<const Outline> outlines,
                              const CellClasses& classes, const CellPlan& plan) {
  walk_.start(plan, outlines);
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
      const std::uint32_t norm = std::min<std::uint32_t>(reader.number(motion_table::norm + cell_class),
                                                         cell_size * Outline::largest_value);
      if (norm == 0) return 0;
      CellValues values{};
      if (norm <= motion_table::largest_pattern && cell.count == cell_size) {
        const std::size_t pattern = reader.symbol(motion_table::pattern + norm - 1);
        values = patterns[norm][std::min(pattern, patterns[norm].size() - 1)];
      } else {
        code_shares(reader, cell.count, norm, values);
      }
      unsigned sign_count = 0;
      for (const std::uint32_t value : values) sign_count += value != 0 ? 1 : 0;
      std::uint32_t signs = reader.bits(sign_count);
      if (reader.overrun()) return 0;
      // Unsigned, so that a malformed value wraps.
      auto* const out = reinterpret_cast<std::uint32_t*>(signals_[signal]) + cell.first;
      const unsigned shift = outlines[signal / CellWalk::signals_per_track].shift;
      for (std::uint32_t i = 0; i < cell_size; ++i) {
        out[i] += ((values[i] ^ -(signs & 1)) + (signs & 1)) << shift;
        signs >>= values[i] != 0 ? 1 : 0;
      }
      return norm;
    });
  }
}

std::size_t StrandReader::bytes() const {
  std::size_t sum = 0;
  for (const std::vector<std::int32_t>& values : tiers_) sum += values.capacity() * sizeof(std::int32_t);
  return sum;
}

}  // namespace aspen
