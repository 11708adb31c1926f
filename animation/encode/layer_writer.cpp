#include "animation/encode/layer_writer.h"

#include <limits>
#include <utility>

namespace aspen {
namespace {

using motion_table::cell_classes;
using motion_table::sparse_classes;

/// The mean norm that a class stands for.
double class_mean(unsigned cell_class) {
  const double above_sparse = static_cast<double>(cell_class) - sparse_classes;
  return 0.75 * std::exp2(above_sparse * (above_sparse < 0 ? 0.6 : 0.45 + 0.01 * above_sparse));
}

/// The bits for `count` norms that sum to `sum`, if they followed a negative binomial law with this mean.
double misfit(double count, double sum, double mean) {
  constexpr double shape = 1.5;
  return sum * std::log2(1 + shape / mean) + count * shape * std::log2(1 + mean / shape);
}

void write_cell(std::span<const std::int32_t> values, std::uint32_t norm, SymbolWriter& symbols) {
  CellValues magnitudes{};
  std::uint32_t signs = 0;
  unsigned sign_count = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    magnitudes[i] = std::abs(values[i]);
    if (values[i] != 0) signs |= (values[i] < 0 ? 1U : 0U) << sign_count++;
  }
  if (norm <= motion_table::largest_pattern && values.size() == cell_size) {
    const std::vector<CellValues>& patterns = cell_patterns()[norm];
    symbols.symbol(motion_table::pattern + norm,
                   std::lower_bound(patterns.begin(), patterns.end(), magnitudes) - patterns.begin());
  } else {
    code_shares(symbols, values.size(), norm, magnitudes);
  }
  symbols.bits(sign_count, signs);
}

}  // namespace

void trim(Residual& residual, std::span<const std::uint32_t> extent_sizes) {
  for (std::size_t axis = 0; axis < 3; ++axis) {
    std::vector<std::int32_t>& values = residual.values[axis];
    while (!values.empty() && values.back() == 0) values.pop_back();
    const auto extent = std::lower_bound(extent_sizes.begin(), extent_sizes.end(), values.size());
    residual.outline.extents[axis] = extent - extent_sizes.begin();
    values.resize(*extent);
    values.shrink_to_fit();
  }
}

StrandWriter::StrandWriter(const CellPlan& plan, std::vector<StrandTrack> tracks, bool is_draft)
    : plan_(&plan), tracks_(std::move(tracks)), is_draft_(is_draft) {
  CellWalk walk;
  walk.start(plan, outlines());
  for (std::uint32_t place = 0; place < plan.entries.size(); ++place) {
    double& gain = gains_.emplace_back(0);
    walk.visit_cells(plan, place, [&](std::uint32_t signal, unsigned context) {
      const StrandTrack& track = tracks_[signal / CellWalk::signals_per_track];
      const double step = std::ldexp(step_size(track.residual.outline.step), track.residual.outline.shift);
      std::uint32_t norm = 0;
      for (const std::int32_t value : values_of(signal, plan.entries[place].cell)) {
        norm += std::abs(value);
        gain += track.influence[static_cast<int>(signal % CellWalk::signals_per_track)] * step * step *
                value * value;
      }
      events_.push_back({signal, norm, static_cast<std::uint16_t>(context)});
      walk.norms(place)[signal] = std::min<std::uint32_t>(norm, UINT8_MAX);
    });
    cell_ends_.push_back(events_.size());
  }
}

std::vector<Outline> StrandWriter::outlines() const {
  std::vector<Outline> outlines;
  for (const StrandTrack& track : tracks_) outlines.push_back(track.residual.outline);
  return outlines;
}

std::span<const std::int32_t> StrandWriter::values_of(std::uint32_t signal, const Cell& cell) const {
  const Residual& residual = tracks_[signal / CellWalk::signals_per_track].residual;
  return std::span(residual.values[signal % CellWalk::signals_per_track]).subspan(cell.first, cell.count);
}

void StrandWriter::write(const CellClasses& classes, SymbolWriter& symbols) const {
  std::vector<Outline> outlines = this->outlines();
  if (is_draft_) code_draft_outlines(symbols, plan_->level_count(), outlines);
  for (std::size_t i = 0; i < tracks_.size() && !is_draft_; ++i) {
    code_outline(symbols, tracks_[i].role, plan_->level_count(), i == 0 ? Outline{} : outlines[i - 1],
                 tracks_[i].draft, outlines[i]);
  }
  symbols.mark();

  std::vector<Event> events = events_;
  for (std::size_t place = 0; place < cell_ends_.size(); ++place) {
    std::stable_sort(events.data() + (place == 0 ? 0 : cell_ends_[place - 1]),
                     events.data() + cell_ends_[place],
                     [&](const Event& a, const Event& b) { return classes[a.context] < classes[b.context]; });
  }
  // A run counts the zeros in its own class. One goes before the class's first cell, and one after each that
  // is not zero.
  std::array<std::vector<std::uint32_t>, sparse_classes> runs;
  runs.fill({0});
  for (const Event& event : events) {
    if (classes[event.context] >= sparse_classes) continue;
    std::vector<std::uint32_t>& lengths = runs[classes[event.context]];
    event.norm == 0 ? void(++lengths.back()) : lengths.push_back(0);
  }
  std::array<std::size_t, sparse_classes> runs_sent{};
  const auto send_run = [&](unsigned cell_class) {
    symbols.number(motion_table::run + cell_class, runs[cell_class][runs_sent[cell_class]++]);
  };
  for (std::size_t place = 0, next = 0; place < cell_ends_.size(); ++place) {
    for (; next < cell_ends_[place]; ++next) {
      const Event& event = events[next];
      const unsigned cell_class = classes[event.context];
      const bool is_sparse = cell_class < sparse_classes;
      if (is_sparse && runs_sent[cell_class] == 0) send_run(cell_class);
      if (is_sparse && event.norm == 0) continue;
      symbols.number(motion_table::norm + cell_class, event.norm);
      if (event.norm > 0)
        write_cell(values_of(event.signal, plan_->entries[place].cell), event.norm, symbols);
      if (is_sparse) send_run(cell_class);
    }
    symbols.mark();
  }
}

CellClasses choose_classes(std::span<const StrandWriter> strands) {
  std::vector<double> counts(CellContext::count);
  std::vector<double> sums(CellContext::count);
  for (const StrandWriter& strand : strands) {
    for (const StrandWriter::Event& event : strand.events_) {
      ++counts[event.context];
      sums[event.context] += event.norm;
    }
  }
  CellClasses classes{};
  for (unsigned context = 0; context < classes.size(); ++context) {
    const int expected = expected_class(classes, context);
    double fewest_bits = std::numeric_limits<double>::infinity();
    for (int candidate = 0; candidate < static_cast<int>(cell_classes); ++candidate) {
      const double bits = misfit(counts[context], sums[context], class_mean(candidate)) +
                          2 * std::log2(1 + std::abs(candidate - expected));
      if (bits >= fewest_bits) continue;
      fewest_bits = bits;
      classes[context] = candidate;
    }
  }
  return classes;
}

}  // namespace aspen
