#include "animation/encode/layer_writer.h"

#include <limits>
#include <numeric>
#include <utility>

#include "animation/entrants.h"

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

/// The bits for `count` early groups of which so many open, in that class.
double early_misfit(double count, double opened, unsigned group_class) {
  constexpr std::array<double, motion_table::early_classes> odds{0.005, 0.02, 0.06, 0.12,
                                                                 0.22,  0.35, 0.52, 0.75};
  const double share = odds[group_class - group_classes];
  return -opened * std::log2(share) - (count - opened) * std::log2(1 - share);
}

std::uint32_t sum_of(const GroupValues& magnitudes) {
  return std::accumulate(magnitudes.begin(), magnitudes.end(), 0U);
}

void write_magnitudes(OpenGroup group, unsigned group_class, SymbolWriter& symbols) {
  const std::uint32_t group_sum = sum_of(group.magnitudes);
  const unsigned table = motion_table::sum_of(group_class, group.count);
  const unsigned masks = group_class < group_classes ? 0 : motion_table::masks;
  if (masks > 0 && std::ranges::max(group.magnitudes) <= 1) {
    const auto [a, b, c, d] = group.magnitudes;
    symbols.symbol(table, a + 2 * b + 4 * c + 8 * d);
    return;
  }
  const unsigned size = NumberClass::of(group_sum);
  symbols.symbol(table, masks + size);
  symbols.bits(NumberClass::extra_bits(size), group_sum - NumberClass::lowest(size));
  if (group_sum == 0) return;
  if (group_sum <= motion_table::largest_pattern && group.count == group_size) {
    unsigned earlier = 0;
    visit_patterns(group_sum,
                   [&](const GroupValues& pattern) { earlier += pattern < group.magnitudes ? 1 : 0; });
    symbols.symbol(motion_table::pattern + group_sum, earlier);
  } else {
    code_magnitudes(symbols, group.count, group_sum, group.magnitudes);
  }
}

void write_signs(const OpenGroup& group, SymbolWriter& symbols) {
  std::uint32_t signs = 0;
  unsigned sign_count = 0;
  for (std::uint32_t i = 0; i < group.count; ++i) {
    if (group.magnitudes[i] != 0) signs |= (group.signs >> i & 1U) << sign_count++;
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

bool opens(std::span<const std::int32_t> values, unsigned shift) {
  return std::ranges::any_of(values, [&](std::int32_t value) { return std::abs(value) >> shift != 0; });
}

LayerWriter::LayerWriter(const GroupPlan& plan, std::vector<LayerTrack> tracks, Layout layout)
    : plan_(&plan), tracks_(std::move(tracks)), layout_(layout) {
  for (const LayerTrack& track : tracks_) first_plane_ = std::max(first_plane_, track.plane);
  GroupWalk walk;
  walk.start(plan, tracks_.size());
  std::vector<OpenGroup> open;
  for (unsigned plane = first_plane_ + 1; plane-- > 0;) walk_layer(plane, walk, open);
}

void LayerWriter::walk_layer(unsigned plane, GroupWalk& walk, std::vector<OpenGroup>& open) {
  const auto note = [&](const OpenGroup& before, const OpenGroup& group) {
    stretches_.back().gain += error_of(before) - error_of(group);
    stretches_.back().changes = true;
    walk.group_sums(group.place)[group.signal] = std::min<std::uint32_t>(sum_of(group.magnitudes), UINT8_MAX);
  };
  stretches_.push_back({0, plane, plan_->entries[0].group});
  stretch_ends_.push_back(events_.size());
  std::erase_if(open, [](const OpenGroup& group) { return group.shift == 0; });
  for (OpenGroup& group : open) {
    const OpenGroup before = std::exchange(group, known_of(group.signal, group.place, group.shift - 1));
    note(before, group);
  }

  std::vector<TrackHeader> track_headers(tracks_.size());
  for (std::size_t i = 0; i < tracks_.size(); ++i) {
    const TrackHeader& own = tracks_[i].residual.track_header;
    if (tracks_[i].plane < plane || tracks_[i].plane - plane > own.shift) continue;
    track_headers[i] = own;
    track_headers[i].shift -= tracks_[i].plane - plane;
    track_headers[i].is_early = layout_ == Layout::base_layer || tracks_[i].plane > 0;
  }
  walk.start_layer(*plan_, track_headers);
  for (std::uint32_t place = 0; place < plan_->entries.size(); ++place) {
    stretches_.push_back({0, plane, plan_->entries[place].group});
    walk.visit_groups(*plan_, place, [&](std::uint32_t signal, unsigned context) {
      const unsigned shift = shift_of(signal, plane);
      Event& event = events_.emplace_back(Event{signal, 0, static_cast<std::uint16_t>(context)});
      if (!opens(values_of(signal, place), shift)) return;
      const OpenGroup group = known_of(signal, place, shift);
      event.group_sum = sum_of(group.magnitudes);
      note({{}, signal, group.place}, group);
      if (shift > 0) open.push_back(group);
    });
    stretch_ends_.push_back(events_.size());
  }
}

unsigned LayerWriter::shift_of(std::uint32_t signal, unsigned plane) const {
  const LayerTrack& track = tracks_[signal / GroupWalk::signals_per_track];
  return track.residual.track_header.shift - (track.plane - plane);
}

std::span<const std::int32_t> LayerWriter::values_of(std::uint32_t signal, std::uint32_t place) const {
  const Residual& residual = tracks_[signal / GroupWalk::signals_per_track].residual;
  const CoefficientGroup& group = plan_->entries[place].group;
  return std::span(residual.values[signal % GroupWalk::signals_per_track]).subspan(group.first, group.count);
}

OpenGroup LayerWriter::known_of(std::uint32_t signal, std::uint32_t place, unsigned shift) const {
  const std::span values = values_of(signal, place);
  OpenGroup group{{},
                  signal,
                  static_cast<std::uint8_t>(place),
                  static_cast<std::uint8_t>(values.size()),
                  0,
                  static_cast<std::uint8_t>(shift)};
  for (std::size_t i = 0; i < values.size(); ++i) {
    group.magnitudes[i] = std::abs(values[i]) >> shift;
    group.signs |= values[i] < 0 ? 1U << i : 0;
  }
  return group;
}

double LayerWriter::error_of(const OpenGroup& group) const {
  const LayerTrack& track = tracks_[group.signal / GroupWalk::signals_per_track];
  const std::span values = values_of(group.signal, group.place);
  double sum = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const std::uint32_t known = layout_ == Layout::base_layer ? group.magnitudes[i] << group.shift
                                                              : estimate_of(group.magnitudes[i], group.shift);
    const double error = 1.0 * std::abs(values[i]) - known;
    sum += error * error;
  }
  const double step = step_size(track.residual.track_header.step);
  return sum * step * step * track.influence[static_cast<int>(group.signal % GroupWalk::signals_per_track)];
}

void LayerWriter::write_track_headers(unsigned plane, std::vector<std::uint32_t>& waiting,
                                      SymbolWriter& symbols) const {
  const unsigned levels = plan_->level_count();
  TrackHeader previous;
  const auto enters = [&](std::uint32_t i) {
    return tracks_[i].plane == plane && tracks_[i].residual.track_header.top() > 0;
  };
  const auto write_header = [&](std::uint32_t i) {
    TrackHeader own = tracks_[i].residual.track_header;
    if (layout_ == Layout::base_layer) return code_base_track_header(symbols, levels, own);
    plane > 0 ? code_early_track_header(symbols, tracks_[i].role, levels, plane, previous, own)
              : code_track_header(symbols, tracks_[i].role, levels, previous, tracks_[i].base_layer, own);
    previous = own;
    return true;
  };
  if (layout_ == Layout::base_layer || plane > 0) {
    code_entrants(symbols, motion_table::base_gap, waiting, enters, write_header);
  } else {
    std::ranges::for_each(waiting, write_header);
  }
}

void LayerWriter::write_next_plane(std::span<OpenGroup> open, SymbolWriter& symbols) const {
  for (OpenGroup& group : open) {
    if (group.shift == 0) continue;
    const OpenGroup finer = known_of(group.signal, group.place, group.shift - 1);
    code_next_plane(symbols, finer.magnitudes, finer.signs, group);
  }
}

void LayerWriter::write(const GroupClasses& classes, SymbolWriter& symbols) const {
  std::vector<Event> events = events_;
  for (std::size_t i = 1; i < stretch_ends_.size(); ++i) {
    std::stable_sort(events.data() + stretch_ends_[i - 1], events.data() + stretch_ends_[i],
                     [&](const Event& a, const Event& b) { return classes[a.context] < classes[b.context]; });
  }
  // A run counts the zeros in its own class. One goes before the class's first coefficient group, and one
  // after each that is not zero.
  std::array<std::vector<std::uint32_t>, motion_table::all_classes> runs;
  runs.fill({0});
  for (const Event& event : events) {
    std::vector<std::uint32_t>& lengths = runs[classes[event.context]];
    event.group_sum == 0 ? void(++lengths.back()) : lengths.push_back(0);
  }
  std::array<std::size_t, motion_table::all_classes> runs_sent{};
  const auto send_run = [&](unsigned group_class) {
    symbols.number(motion_table::run_of(group_class), runs[group_class][runs_sent[group_class]++]);
  };

  std::vector<std::uint32_t> waiting(tracks_.size());
  std::iota(waiting.begin(), waiting.end(), 0);
  std::vector<OpenGroup> open;
  std::size_t stretch = 0, next = 0;
  if (layout_ == Layout::planes) symbols.bits(4, first_plane_);
  for (unsigned plane = first_plane_ + 1; plane-- > 0;) {
    write_next_plane(open, symbols);
    write_track_headers(plane, waiting, symbols);
    symbols.mark();
    ++stretch;
    for (std::uint32_t place = 0; place < plan_->entries.size(); ++place, ++stretch) {
      for (; next < stretch_ends_[stretch]; ++next) {
        const Event& event = events[next];
        const unsigned group_class = classes[event.context];
        const bool is_sparse = motion_table::is_sparse(group_class);
        if (is_sparse && runs_sent[group_class] == 0) send_run(group_class);
        if (is_sparse && event.group_sum == 0) continue;
        const OpenGroup group = known_of(event.signal, place, shift_of(event.signal, plane));
        write_magnitudes(group, group_class, symbols);
        write_signs(group, symbols);
        if (event.group_sum > 0 && group.shift > 0) open.push_back(group);
        if (is_sparse) send_run(group_class);
      }
      symbols.mark();
    }
  }
}

GroupClasses choose_classes(const Header& header, std::span<const LayerWriter> layers) {
  GroupClasses all{};
  std::vector<double> counts(all.size()), sums(all.size()), opened(all.size());
  for (const LayerWriter& layer : layers) {
    for (const LayerWriter::Event& event : layer.events_) {
      ++counts[event.context];
      sums[event.context] += event.group_sum;
      opened[event.context] += event.group_sum > 0 ? 1 : 0;
    }
  }
  for (unsigned i = 0; i < all.size(); ++i) {
    const unsigned context = i % GroupContext::count;
    const auto [lowest, end] = class_range(header, i != context);
    const int expected = expected_class(&all[i - context], context, lowest);
    double fewest_bits = std::numeric_limits<double>::infinity();
    for (unsigned candidate = lowest; candidate < end; ++candidate) {
      const double bits =
          (candidate < group_classes ? misfit(counts[i], sums[i], class_mean(candidate))
                                     : early_misfit(counts[i], opened[i], candidate)) +
          (has_planes(header) ? 4 : 2) * std::log2(1 + std::abs(static_cast<int>(candidate) - expected));
      if (bits >= fewest_bits) continue;
      fewest_bits = bits;
      all[i] = candidate;
    }
  }
  return all;
}

}  // namespace aspen
