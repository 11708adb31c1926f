#include "animation/layer_reader.h"

#include "animation/entrants.h"
#include "animation/group_reader.h"

namespace aspen {
namespace {

/// A sparse class reads its zeros when it first has a signal.
constexpr std::uint64_t unread = UINT64_MAX;

std::uint32_t stem_of(std::uint32_t signal) {
  return signal % TierResiduals::signals_per_run << TierResiduals::signal_shift;
}

/// Hands out the bits of one `BitReader::peek`, so that a group takes one load.
struct WordReader {
  static constexpr bool reading = true;
  std::uint64_t word = 0;
  unsigned used = 0;

  std::uint32_t bits(unsigned count, std::uint32_t /*value*/) {
    return word >> std::exchange(used, used + count) & ((1U << count) - 1);
  }
};

}  // namespace

void LayerReader::read(const Received& received, std::uint32_t segment, std::uint32_t tier,
                       const SegmentGroupStart* start, const GroupPlan& plan, bool is_reused,
                       TierResiduals& residuals) {
  const std::size_t node_count = received.graph->tier_size(tier);
  if (is_reused) {
    // Real layers have up to a word and a half for each byte, and open a group for every three.
    const std::size_t bytes = received.largest_layers[tier];
    residuals.words.reserve(2 * bytes);
    words_.reserve(2 * bytes + GroupReader::most_words * GroupWalk::signals_per_track * node_count);
    open_.reserve(has_planes(received.header) ? bytes / 2 : 0);
    // Each plane may have a run for each group, but a small layer has few planes.
    const std::size_t run_count =
        std::min(TrackHeader::largest_shift * plan.entries.size(), plan.entries.size() + bytes / 8);
    residuals.runs.reserve(run_count);
    runs_.reserve(run_count);
    padded_.reserve(bytes + GroupReader::padding);
  }
  word_count_ = 0;
  runs_.clear();
  open_.clear();
  residuals.steps.assign(node_count, 0);
  start_ = start;
  plan_ = &plan;
  nodes_ = std::span(received.graph->nodes).subspan(received.graph->tier_start(tier), node_count);
  steps_ = residuals.steps;
  if (start != nullptr) read_layers(received, segment, tier);
  add_open_groups();
  for (float& step : residuals.steps) step *= received.header.motion_tolerance;
  residuals.words.assign(words_.begin(), words_.begin() + word_count_);
  residuals.runs = runs_;
}

void LayerReader::read_layers(const Received& received, std::uint32_t segment, std::uint32_t tier) {
  const Header& header = received.header;
  base_headers_.clear();
  if (has_base_layers(header)) {
    const SectionStore::Prefix& base_layer = received.sections->prefix(base_layer_id(header, segment, tier));
    begin_section(base_layer.bytes);
    if (!read_base_layer() || !base_layer.whole) return;
    base_headers_ = headers_;
  }
  const SectionStore::Prefix& layers = received.sections->prefix(enhancement_layer_id(header, segment, tier));
  if (layers.parts == 0) return;
  begin_section(layers.bytes);
  if (has_planes(header)) {
    position_ = 4;
    for (planes_left_ = BitReader(bytes_).get(4); planes_left_ > 0; --planes_left_) {
      if (!read_early_plane() || !refine()) return;
    }
  }
  read_last_layer(base_headers_);
}

void LayerReader::begin_section(const Bytes& bytes) {
  padded_.resize(std::max(padded_.size(), bytes.size() + GroupReader::padding));
  std::fill_n(std::copy(bytes.begin(), bytes.end(), padded_.begin()), GroupReader::padding, std::byte{});
  bytes_ = std::span(padded_).first(bytes.size());
  position_ = planes_left_ = 0;
  waiting_.clear();
  waiting_.reserve(nodes_.size());
  for (std::uint32_t node = 0; node < nodes_.size(); ++node) {
    if (nodes_[node].track != no_track) waiting_.push_back(node);
  }
  headers_.assign(nodes_.size(), {});
  stems_.resize(GroupWalk::signals_per_track * nodes_.size());
  for (std::uint32_t signal = 0; signal < stems_.size(); ++signal) stems_[signal] = stem_of(signal);
  by_class_.resize(std::max(by_class_.size(), motion_table::all_classes * stems_.size()));
  for (unsigned i = 0; i < zeros_.size(); ++i) zeros_[i] = motion_table::is_sparse(i) ? unread : 0;
  walk_.start(*plan_, nodes_.size());
}

bool LayerReader::read_base_layer() {
  SymbolReader reader(start_->codebook, BitReader(bytes_));
  const auto read_header = [&](std::uint32_t node) {
    if (!code_base_track_header(reader, plan_->level_count(), headers_[node])) return false;
    // A shift doubles the values, and so adds to their exponents.
    for (std::uint32_t axis = 0; axis < GroupWalk::signals_per_track; ++axis)
      stems_[GroupWalk::signals_per_track * node + axis] += std::uint32_t{headers_[node].shift} << 23;
    return true;
  };
  if (!read_entrants(reader, motion_table::base_gap, waiting_, read_header) || reader.overrun()) return false;
  position_ = reader.raw().position();
  read_groups();
  return true;
}

bool LayerReader::read_early_plane() {
  SymbolReader reader(start_->codebook, BitReader(bytes_, position_));
  TrackHeader previous;
  const auto read_header = [&](std::uint32_t node) {
    const bool is_sound = code_early_track_header(reader, nodes_[node].role, plan_->level_count(),
                                                  planes_left_, previous, headers_[node]);
    previous = headers_[node];
    return is_sound;
  };
  if (!read_entrants(reader, motion_table::base_gap, waiting_, read_header) || reader.overrun()) return false;
  position_ = reader.raw().position();
  return read_groups();
}

void LayerReader::read_last_layer(std::span<const TrackHeader> base_headers) {
  SymbolReader reader(start_->codebook, BitReader(bytes_, position_));
  TrackHeader previous;
  for (const std::uint32_t node : waiting_) {
    if (!code_track_header(reader, nodes_[node].role, plan_->level_count(), previous,
                           base_headers.empty() ? TrackHeader{} : base_headers[node], headers_[node]))
      return;
    previous = headers_[node];
  }
  position_ = reader.raw().position();
  if (!reader.overrun()) read_groups();
}

/// Takes every track down a plane.
bool LayerReader::refine() {
  for (TrackHeader& track_header : headers_) {
    if (track_header.shift-- == 0) track_header = {};
  }
  BitReader bits(bytes_, position_);
  for (OpenGroup& group : open_) {
    if (group.shift == 0) continue;
    WordReader reader{bits.peek()};
    OpenGroup finer = group;
    const std::uint32_t sum = code_next_plane(reader, {}, 0, finer);
    bits.skip(reader.used);
    if (bits.overrun()) return false;
    group = finer;
    walk_.group_sums(finer.place)[finer.signal] = std::min<std::uint32_t>(sum, UINT8_MAX);
  }
  position_ = bits.position();
  return true;
}

/// Returns whether all of the layer was there.
bool LayerReader::read_groups() {
  for (std::size_t node = 0; node < headers_.size(); ++node) {
    if (headers_[node].top() > 0) steps_[node] = step_size(headers_[node].step);
  }
  walk_.start_layer(*plan_, headers_);
  const std::size_t signal_count = stems_.size();
  const std::uint8_t* const classes = start_->classes.data();
  GroupReader groups{start_->codebook, bytes_, position_, stems_.data()};
  for (std::uint32_t place = 0; place < plan_->entries.size() && !groups.overrun(); ++place) {
    std::array<std::uint32_t*, motion_table::all_classes> ends{};
    for (std::size_t i = 0; i < ends.size(); ++i) ends[i] = by_class_.data() + i * signal_count;
    walk_.visit_groups(*plan_, place, [&](std::uint32_t signal, std::size_t context) {
      *ends[classes[context]]++ = signal;
    });
    words_.resize(std::max(words_.size(), word_count_ + GroupReader::most_words * signal_count));
    groups.words = words_.data() + word_count_;
    groups.count = plan_->entries[place].group.count;
    groups.group_sums = walk_.group_sums(place);
    for (unsigned group_class = 0; group_class < motion_table::all_classes; ++group_class)
      read_class(groups, place, group_class, ends[group_class]);
    end_run(place, 0, groups.words);
  }
  position_ = groups.position;
  return !groups.overrun();
}

void LayerReader::read_class(GroupReader& groups, std::uint32_t place, unsigned group_class,
                             const std::uint32_t* end) {
  const bool has_stretches = stems_.size() > TierResiduals::signals_per_run;
  for (const std::uint32_t* first = by_class_.data() + group_class * stems_.size(); first != end;) {
    const std::uint32_t stretch = *first / TierResiduals::signals_per_run;
    const std::uint32_t* const last =
        has_stretches ? std::lower_bound(first, end, (stretch + 1) * TierResiduals::signals_per_run) : end;
    std::uint64_t& zeros = zeros_[group_class];
    if (zeros == unread) zeros = groups.read_zeros(group_class);
    std::uint32_t* const words = groups.words;
    zeros = groups.read(group_class, {first, last}, zeros);
    first = last;
    if (planes_left_ > 0) open(place, stretch, words, std::exchange(groups.words, words));
    if (has_stretches) end_run(place, stretch, groups.words);
  }
}

/// Takes back these words, as groups that later planes will refine.
void LayerReader::open(std::uint32_t place, std::uint32_t stretch, const std::uint32_t* first,
                       const std::uint32_t* end) {
  const auto count = static_cast<std::uint8_t>(plan_->entries[place].group.count);
  std::uint32_t last_signal = UINT32_MAX;
  for (const std::uint32_t word : std::span(first, end)) {
    const std::uint32_t signal = stretch * TierResiduals::signals_per_run + TierResiduals::signal_of(word);
    if (std::exchange(last_signal, signal) != signal)
      open_.push_back({{},
                       signal,
                       static_cast<std::uint8_t>(place),
                       count,
                       0,
                       headers_[signal / GroupWalk::signals_per_track].shift});
    const std::size_t index = TierResiduals::coefficient_of(word);
    open_.back().magnitudes[index] += static_cast<std::uint32_t>(std::abs(TierResiduals::value_of(word)));
    open_.back().signs |= word >> 31 << index;
  }
}

void LayerReader::add_open_groups() {
  for (std::size_t i = 0; i < open_.size();) {
    const std::uint32_t place = open_[i].place, stretch = open_[i].signal / TierResiduals::signals_per_run;
    words_.resize(std::max(words_.size(), word_count_ + GroupReader::most_words * stems_.size()));
    std::uint32_t* words = words_.data() + word_count_;
    // A signal opens a group once, so a run has room.
    for (; i < open_.size() && open_[i].place == place &&
           open_[i].signal / TierResiduals::signals_per_run == stretch;
         ++i) {
      const OpenGroup group = open_[i];
      for (std::uint32_t k = 0; k < group_size; ++k) {
        words = TierResiduals::add_words(estimate_of(group.magnitudes[k], group.shift),
                                         (std::uint32_t{group.signs} >> k << 31) + stem_of(group.signal) + k,
                                         words);
      }
    }
    end_run(place, stretch, words);
  }
}

void LayerReader::end_run(std::uint32_t place, std::uint32_t stretch, const std::uint32_t* end) {
  const auto count = static_cast<std::uint32_t>(end - words_.data());
  if (count > word_count_)
    runs_.push_back({place, stretch * TierResiduals::signals_per_run, word_count_, count});
  word_count_ = count;
}

}  // namespace aspen
