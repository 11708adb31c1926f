#include "animation/encode/layer_writer.h"

#include <limits>
#include <utility>

namespace aspen {
namespace {

using motion_table::group_classes;
using motion_table::sparse_classes;

/// The mean of a coefficient group's sum, in that class.
double class_mean(unsigned group_class) {
  const double above_sparse = static_cast<double>(group_class) - sparse_classes;
  return 0.75 * std::exp2(above_sparse * (above_sparse < 0 ? 0.6 : 0.45 + 0.01 * above_sparse));
}

/// The bits for `count` groups whose sums add up to `sum`, if they followed a negative binomial law with this
/// mean.
double misfit(double count, double sum, double mean) {
  constexpr double shape = 1.5;
  return sum * std::log2(1 + shape / mean) + count * shape * std::log2(1 + mean / shape);
}

void write_group(std::span<const std::int32_t> values, std::uint32_t group_sum, SymbolWriter& symbols) {
  GroupValues magnitudes{};
  std::uint32_t signs = 0;
  unsigned sign_count = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    magnitudes[i] = std::abs(values[i]);
    if (values[i] != 0) signs |= (values[i] < 0 ? 1U : 0U) << sign_count++;
  }
  if (group_sum <= motion_table::largest_pattern && values.size() == group_size) {
    unsigned earlier = 0;
    visit_patterns(group_sum, [&](const GroupValues& pattern) { earlier += pattern < magnitudes ? 1 : 0; });
    symbols.symbol(motion_table::pattern + group_sum, earlier);
  } else {
    code_magnitudes(symbols, values.size(), group_sum, magnitudes);
  }
  symbols.bits(sign_count, signs);
}

}  // namespace

void trim(Residual& residual, std::span<const std::uint32_t> extent_sizes) {
  for (std::size_t axis = 0; axis < 3; ++axis) {
    std::vector<std::int32_t>& values = residual.values[axis];
    while (!values.empty() && values.back() == 0) values.pop_back();
    const auto extent = std::lower_bound(extent_sizes.begin(), extent_sizes.end(), values.size());
    residual.track_header.extents[axis] = extent - extent_sizes.begin();
    values.resize(*extent);
    values.shrink_to_fit();
  }
}

LayerWriter::LayerWriter(const GroupPlan& plan, std::vector<LayerTrack> tracks, bool is_base_layer)
    : plan_(&plan), tracks_(std::move(tracks)), is_base_layer_(is_base_layer) {
  GroupWalk walk;
  walk.start(plan, track_headers());
  for (std::uint32_t place = 0; place < plan.entries.size(); ++place) {
    double& gain = gains_.emplace_back(0);
    walk.visit_groups(plan, place, [&](std::uint32_t signal, unsigned context) {
      const LayerTrack& track = tracks_[signal / GroupWalk::signals_per_track];
      const double step =
          std::ldexp(step_size(track.residual.track_header.step), track.residual.track_header.shift);
      std::uint32_t group_sum = 0;
      for (const std::int32_t value : values_of(signal, plan.entries[place].group)) {
        group_sum += std::abs(value);
        gain += track.influence[static_cast<int>(signal % GroupWalk::signals_per_track)] * step * step *
                value * value;
      }
      events_.push_back({signal, group_sum, static_cast<std::uint16_t>(context)});
      walk.group_sums(place)[signal] = std::min<std::uint32_t>(group_sum, UINT8_MAX);
    });
    group_ends_.push_back(events_.size());
  }
}

std::vector<TrackHeader> LayerWriter::track_headers() const {
  std::vector<TrackHeader> track_headers;
  for (const LayerTrack& track : tracks_) track_headers.push_back(track.residual.track_header);
  return track_headers;
}

std::span<const std::int32_t> LayerWriter::values_of(std::uint32_t signal,
                                                     const CoefficientGroup& group) const {
  const Residual& residual = tracks_[signal / GroupWalk::signals_per_track].residual;
  return std::span(residual.values[signal % GroupWalk::signals_per_track]).subspan(group.first, group.count);
}

void LayerWriter::write(const GroupClasses& classes, SymbolWriter& symbols) const {
  std::vector<TrackHeader> track_headers = this->track_headers();
  if (is_base_layer_) code_base_track_headers(symbols, plan_->level_count(), track_headers);
  for (std::size_t i = 0; i < tracks_.size() && !is_base_layer_; ++i) {
    code_track_header(symbols, tracks_[i].role, plan_->level_count(),
                      i == 0 ? TrackHeader{} : track_headers[i - 1], tracks_[i].base_layer, track_headers[i]);
  }
  symbols.mark();

  std::vector<Event> events = events_;
  for (std::size_t place = 0; place < group_ends_.size(); ++place) {
    std::stable_sort(events.data() + (place == 0 ? 0 : group_ends_[place - 1]),
                     events.data() + group_ends_[place],
                     [&](const Event& a, const Event& b) { return classes[a.context] < classes[b.context]; });
  }
  // A run counts the zeros in its own class. One goes before the class's first coefficient group, and one
  // after each that is not zero.
  std::array<std::vector<std::uint32_t>, sparse_classes> runs;
  runs.fill({0});
  for (const Event& event : events) {
    if (classes[event.context] >= sparse_classes) continue;
    std::vector<std::uint32_t>& lengths = runs[classes[event.context]];
    event.group_sum == 0 ? void(++lengths.back()) : lengths.push_back(0);
  }
  std::array<std::size_t, sparse_classes> runs_sent{};
  const auto send_run = [&](unsigned group_class) {
    symbols.number(motion_table::run + group_class, runs[group_class][runs_sent[group_class]++]);
  };
  for (std::size_t place = 0, next = 0; place < group_ends_.size(); ++place) {
    for (; next < group_ends_[place]; ++next) {
      const Event& event = events[next];
      const unsigned group_class = classes[event.context];
      const bool is_sparse = group_class < sparse_classes;
      if (is_sparse && runs_sent[group_class] == 0) send_run(group_class);
      if (is_sparse && event.group_sum == 0) continue;
      symbols.number(motion_table::group_sum + group_class, event.group_sum);
      if (event.group_sum > 0)
        write_group(values_of(event.signal, plan_->entries[place].group), event.group_sum, symbols);
      if (is_sparse) send_run(group_class);
    }
    symbols.mark();
  }
}

GroupClasses choose_classes(std::span<const LayerWriter> layers) {
  std::vector<double> counts(GroupContext::count);
  std::vector<double> sums(GroupContext::count);
  for (const LayerWriter& enhancement_layer : layers) {
    for (const LayerWriter::Event& event : enhancement_layer.events_) {
      ++counts[event.context];
      sums[event.context] += event.group_sum;
    }
  }
  GroupClasses classes{};
  for (unsigned context = 0; context < classes.size(); ++context) {
    const int expected = expected_class(classes, context);
    double fewest_bits = std::numeric_limits<double>::infinity();
    for (int candidate = 0; candidate < static_cast<int>(group_classes); ++candidate) {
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
