#include "animation/layer_reader.h"

namespace aspen {
namespace {

using SignedValues = std::array<std::int32_t, group_size>;

unsigned sign_count(const GroupValues& magnitudes) {
  return std::count_if(magnitudes.begin(), magnitudes.end(), [](std::uint32_t value) { return value != 0; });
}

/// `signs` has a bit for each magnitude that is not zero.
SignedValues with_signs(const GroupValues& magnitudes, std::uint32_t signs) {
  SignedValues values{};
  for (std::uint32_t i = 0; i < group_size; ++i) {
    values[i] = static_cast<std::int32_t>((magnitudes[i] ^ -(signs & 1)) + (signs & 1));
    signs >>= magnitudes[i] != 0 ? 1 : 0;
  }
  return values;
}

/// A pattern under each choice of the next four bits.
struct SignedPattern {
  std::array<std::array<std::int8_t, group_size>, 16> values{};
  std::uint32_t sign_count = 0;
};

/// By sum and symbol. Symbols that name no pattern give zeros.
using SignedPatterns = std::array<std::array<SignedPattern, 64>, motion_table::largest_pattern + 1>;

const SignedPatterns& signed_patterns() {
  static const SignedPatterns patterns = [] {
    SignedPatterns all;
    for (std::size_t group_sum = 0; group_sum < all.size(); ++group_sum) {
      for (std::size_t symbol = 0; symbol < group_patterns()[group_sum].size(); ++symbol) {
        const GroupValues& magnitudes = group_patterns()[group_sum][symbol];
        SignedPattern& pattern = all[group_sum][symbol];
        pattern.sign_count = sign_count(magnitudes);
        for (std::uint32_t signs = 0; signs < pattern.values.size(); ++signs) {
          std::copy_n(with_signs(magnitudes, signs).begin(), group_size, pattern.values[signs].begin());
        }
      }
    }
    return all;
  }();
  return patterns;
}

/// Returns the sum of the magnitudes in a group of `count` coefficients.
std::uint32_t read_group(SymbolReader& reader, unsigned table, std::uint32_t count,
                         const SignedPatterns& patterns, SignedValues& values) {
  const std::uint64_t bits = reader.raw().peek();
  const auto [group_sum, sum_length] = reader.code(table).look_up(bits);
  // Most coefficient groups are small, and those take no other branch.
  if (group_sum <= motion_table::largest_pattern && count == group_size) {
    const auto [symbol, length] = reader.code(motion_table::pattern + group_sum).look_up(bits >> sum_length);
    const SignedPattern& pattern = patterns[group_sum][symbol % patterns[group_sum].size()];
    reader.raw().skip(sum_length + length + pattern.sign_count);
    std::copy_n(pattern.values[bits >> (sum_length + length) & 15].begin(), group_size, values.begin());
    return group_sum;
  }
  const std::uint32_t sum =
      std::min<std::uint32_t>(reader.number(table), group_size * TrackHeader::largest_value);
  GroupValues magnitudes{};
  code_magnitudes(reader, count, sum, magnitudes);
  values = with_signs(magnitudes, reader.bits(sign_count(magnitudes)));
  return sum;
}

/// Unsigned, so that a malformed value wraps.
void add_group(const SignedValues& values, unsigned shift, std::int32_t* out) {
  GroupValues sums;
  std::memcpy(&sums, out, sizeof sums);
  for (std::uint32_t i = 0; i < group_size; ++i) sums[i] += static_cast<std::uint32_t>(values[i]) << shift;
  std::memcpy(out, &sums, sizeof sums);
}

}  // namespace

void LayerReader::start(const TrackGraph& graph, float tolerance) {
  graph_ = &graph;
  tolerance_ = tolerance;
  runs_.assign(graph.nodes.size(), {});
  tiers_.resize(graph.tier_ends.size());
}

void LayerReader::read(std::uint32_t tier, const SegmentGroupStart& segment_group, const GroupPlan& plan,
                       const Bytes* base_layer, const Bytes* enhancement_layer) {
  nodes_.clear();
  for (std::uint32_t node = graph_->tier_start(tier); node < graph_->tier_ends[tier]; ++node) {
    if (graph_->nodes[node].track != no_track) nodes_.push_back(node);
  }
  base_headers_.assign(nodes_.size(), {});
  headers_.assign(nodes_.size(), {});
  const auto reader_of = [&](const Bytes* bytes) {
    return SymbolReader(segment_group.codebook,
                        BitReader(bytes == nullptr ? std::span<const std::byte>() : std::span(*bytes)));
  };
  SymbolReader base_reader = reader_of(base_layer);
  SymbolReader enhancement_reader = reader_of(enhancement_layer);
  if (base_layer != nullptr &&
      (!code_base_track_headers(base_reader, plan.level_count(), base_headers_) || base_reader.overrun()))
    return;
  const bool has_enhancement_layer =
      enhancement_layer != nullptr && read_track_headers(enhancement_reader, plan.level_count());
  if (!has_enhancement_layer) headers_.assign(nodes_.size(), {});
  make_room(tiers_[tier], plan);
  if (base_layer != nullptr) read_groups(base_reader, base_headers_, segment_group.base_classes, plan);
  if (has_enhancement_layer)
    read_groups(enhancement_reader, headers_, segment_group.enhancement_classes, plan);
}

bool LayerReader::read_track_headers(SymbolReader& reader, std::uint32_t level_count) {
  TrackHeader previous;
  for (std::size_t i = 0; i < nodes_.size(); previous = headers_[i++]) {
    if (!code_track_header(reader, graph_->nodes[nodes_[i]].role, level_count, previous, base_headers_[i],
                           headers_[i]))
      return false;
  }
  return !reader.overrun();
}

void LayerReader::make_room(std::vector<std::int32_t>& values, const GroupPlan& plan) {
  std::size_t total = 0;
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    Runs& runs = runs_[nodes_[i]];
    for (std::size_t axis = 0; axis < 3; ++axis) {
      total += runs.sizes[axis] = CoefficientRows::padded(
          plan.extent_sizes[std::max(base_headers_[i].extents[axis], headers_[i].extents[axis])]);
    }
    runs.step = step_size((base_headers_[i].top() > 0 ? base_headers_ : headers_)[i].step) * tolerance_;
  }
  // A coefficient group is always written whole, though the last of a level may be short.
  values.assign(total + group_size, 0);
  signals_.resize(nodes_.size() * GroupWalk::signals_per_track);
  std::int32_t* next = values.data();
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    Runs& runs = runs_[nodes_[i]];
    runs.values = next;
    for (std::size_t axis = 0; axis < 3; next += runs.sizes[axis++])
      signals_[i * GroupWalk::signals_per_track + axis].values = next;
  }
}

void LayerReader::read_groups(SymbolReader reader, std::span<const TrackHeader> track_headers,
                              const GroupClasses& classes, const GroupPlan& plan) {
  walk_.start(plan, track_headers);
  const SignedPatterns& patterns = signed_patterns();
  for (std::size_t i = 0; i < signals_.size(); ++i)
    signals_[i].shift = track_headers[i / GroupWalk::signals_per_track].shift;
  by_class_.resize(std::max(by_class_.size(), motion_table::group_classes * signals_.size()));
  // For each sparse class, the zeros to come.
  std::array<std::optional<std::size_t>, motion_table::sparse_classes> runs;
  for (std::uint32_t place = 0; place < plan.entries.size() && !reader.overrun(); ++place) {
    std::array<std::uint32_t*, motion_table::group_classes> ends{};
    for (std::size_t i = 0; i < ends.size(); ++i) ends[i] = by_class_.data() + i * signals_.size();
    walk_.visit_groups(plan, place,
                       [&](std::uint32_t signal, unsigned context) { *ends[classes[context]]++ = signal; });

    const CoefficientGroup group = plan.entries[place].group;
    std::uint8_t* const group_sums = walk_.group_sums(place);
    const Signal* const signals = signals_.data();
    for (unsigned group_class = 0; group_class < ends.size(); ++group_class) {
      const std::span members(by_class_.data() + group_class * signals_.size(), ends[group_class]);
      const bool is_sparse = group_class < runs.size();
      if (members.empty()) continue;
      std::size_t next = !is_sparse          ? 0
                         : runs[group_class] ? *runs[group_class]
                                             : reader.number(motion_table::run + group_class);
      while (next < members.size()) {
        const std::uint32_t signal = members[next++];
        SignedValues values;
        const std::uint32_t group_sum =
            read_group(reader, motion_table::group_sum + group_class, group.count, patterns, values);
        if (reader.overrun()) return;
        add_group(values, signals[signal].shift, signals[signal].values + group.first);
        group_sums[signal] = std::min<std::uint32_t>(group_sum, UINT8_MAX);
        if (is_sparse)
          next += std::min<std::uint32_t>(reader.number(motion_table::run + group_class), INT32_MAX);
      }
      if (is_sparse) runs[group_class] = next - members.size();
    }
  }
}

std::size_t LayerReader::bytes() const {
  std::size_t sum = 0;
  for (const std::vector<std::int32_t>& values : tiers_) sum += values.capacity() * sizeof(std::int32_t);
  return sum;
}

}  // namespace aspen
