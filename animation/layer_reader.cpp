#include "animation/layer_reader.h"

namespace aspen {
namespace {

using SignedValues = std::array<std::int32_t, cell_size>;

unsigned sign_count(const CellValues& magnitudes) {
  return std::count_if(magnitudes.begin(), magnitudes.end(), [](std::uint32_t value) { return value != 0; });
}

/// `signs` has a bit for each magnitude that is not zero.
SignedValues with_signs(const CellValues& magnitudes, std::uint32_t signs) {
  SignedValues values{};
  for (std::uint32_t i = 0; i < cell_size; ++i) {
    values[i] = static_cast<std::int32_t>((magnitudes[i] ^ -(signs & 1)) + (signs & 1));
    signs >>= magnitudes[i] != 0 ? 1 : 0;
  }
  return values;
}

/// A pattern under each choice of the next four bits.
struct SignedPattern {
  std::array<std::array<std::int8_t, cell_size>, 16> values{};
  std::uint32_t sign_count = 0;
};

/// By norm and symbol. Symbols that name no pattern give zeros.
using SignedPatterns = std::array<std::array<SignedPattern, 64>, motion_table::largest_pattern + 1>;

const SignedPatterns& signed_patterns() {
  static const SignedPatterns patterns = [] {
    SignedPatterns all;
    for (std::size_t norm = 0; norm < all.size(); ++norm) {
      for (std::size_t symbol = 0; symbol < cell_patterns()[norm].size(); ++symbol) {
        const CellValues& magnitudes = cell_patterns()[norm][symbol];
        SignedPattern& pattern = all[norm][symbol];
        pattern.sign_count = sign_count(magnitudes);
        for (std::uint32_t signs = 0; signs < pattern.values.size(); ++signs) {
          std::copy_n(with_signs(magnitudes, signs).begin(), cell_size, pattern.values[signs].begin());
        }
      }
    }
    return all;
  }();
  return patterns;
}

/// Returns the norm of a cell of `count` coefficients.
std::uint32_t read_cell(SymbolReader& reader, unsigned table, std::uint32_t count,
                        const SignedPatterns& patterns, SignedValues& values) {
  const std::uint64_t bits = reader.raw().peek();
  const auto [norm, norm_length] = reader.code(table).look_up(bits);
  // Most cells are small, and those take no other branch.
  if (norm <= motion_table::largest_pattern && count == cell_size) {
    const auto [symbol, length] = reader.code(motion_table::pattern + norm).look_up(bits >> norm_length);
    const SignedPattern& pattern = patterns[norm][symbol % patterns[norm].size()];
    reader.raw().skip(norm_length + length + pattern.sign_count);
    std::copy_n(pattern.values[bits >> (norm_length + length) & 15].begin(), cell_size, values.begin());
    return norm;
  }
  const std::uint32_t sum = std::min<std::uint32_t>(reader.number(table), cell_size * Outline::largest_value);
  CellValues magnitudes{};
  code_shares(reader, count, sum, magnitudes);
  values = with_signs(magnitudes, reader.bits(sign_count(magnitudes)));
  return sum;
}

/// Unsigned, so that a malformed value wraps.
void add_cell(const SignedValues& values, unsigned shift, std::int32_t* out) {
  CellValues sums;
  std::memcpy(&sums, out, sizeof sums);
  for (std::uint32_t i = 0; i < cell_size; ++i) sums[i] += static_cast<std::uint32_t>(values[i]) << shift;
  std::memcpy(out, &sums, sizeof sums);
}

}  // namespace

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
      signals_[i * CellWalk::signals_per_track + axis].values = next;
  }
}

void StrandReader::read_cells(SymbolReader reader, std::span<const Outline> outlines,
                              const CellClasses& classes, const CellPlan& plan) {
  walk_.start(plan, outlines);
  const SignedPatterns& patterns = signed_patterns();
  for (std::size_t i = 0; i < signals_.size(); ++i)
    signals_[i].shift = outlines[i / CellWalk::signals_per_track].shift;
  by_class_.resize(std::max(by_class_.size(), motion_table::cell_classes * signals_.size()));
  // For each sparse class, the zeros to come.
  std::array<std::optional<std::size_t>, motion_table::sparse_classes> runs;
  for (std::uint32_t place = 0; place < plan.entries.size() && !reader.overrun(); ++place) {
    std::array<std::uint32_t*, motion_table::cell_classes> ends{};
    for (std::size_t i = 0; i < ends.size(); ++i) ends[i] = by_class_.data() + i * signals_.size();
    walk_.visit_cells(plan, place,
                      [&](std::uint32_t signal, unsigned context) { *ends[classes[context]]++ = signal; });

    const Cell cell = plan.entries[place].cell;
    std::uint8_t* const norms = walk_.norms(place);
    const Signal* const signals = signals_.data();
    for (unsigned cell_class = 0; cell_class < ends.size(); ++cell_class) {
      const std::span members(by_class_.data() + cell_class * signals_.size(), ends[cell_class]);
      const bool is_sparse = cell_class < runs.size();
      if (members.empty()) continue;
      std::size_t next = !is_sparse         ? 0
                         : runs[cell_class] ? *runs[cell_class]
                                            : reader.number(motion_table::run + cell_class);
      while (next < members.size()) {
        const std::uint32_t signal = members[next++];
        SignedValues values;
        const std::uint32_t norm =
            read_cell(reader, motion_table::norm + cell_class, cell.count, patterns, values);
        if (reader.overrun()) return;
        add_cell(values, signals[signal].shift, signals[signal].values + cell.first);
        norms[signal] = std::min<std::uint32_t>(norm, UINT8_MAX);
        if (is_sparse)
          next += std::min<std::uint32_t>(reader.number(motion_table::run + cell_class), INT32_MAX);
      }
      if (is_sparse) runs[cell_class] = next - members.size();
    }
  }
}

std::size_t StrandReader::bytes() const {
  std::size_t sum = 0;
  for (const std::vector<std::int32_t>& values : tiers_) sum += values.capacity() * sizeof(std::int32_t);
  return sum;
}

}  // namespace aspen
