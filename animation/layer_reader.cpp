#include "animation/layer_reader.h"

#include "animation/group_reader.h"

namespace aspen {

void LayerReader::read(const Received& received, std::uint32_t segment, std::uint32_t tier,
                       const SegmentGroupStart* start, const GroupPlan& plan, bool is_reused,
                       TierResiduals& residuals) {
  if (is_reused) {
    // Real layers have up to a word and a half for each byte.
    const std::size_t most_words = 2 * received.largest_layers[tier];
    residuals.words.reserve(most_words);
    residuals.runs.reserve(2 * plan.entries.size());
    words_.reserve(most_words +
                   GroupReader::most_words * GroupWalk::signals_per_track * received.graph->tier_size(tier));
    runs_.reserve(2 * plan.entries.size());
    padded_.reserve(received.largest_layers[tier] + GroupReader::padding);
  }
  word_count_ = 0;
  runs_.clear();
  residuals.steps.assign(received.graph->tier_size(tier), 0);
  if (start != nullptr) read_layers(received, segment, tier, *start, plan, residuals.steps);
  residuals.words.assign(words_.begin(), words_.begin() + word_count_);
  residuals.runs = runs_;
}

void LayerReader::read_layers(const Received& received, std::uint32_t segment, std::uint32_t tier,
                              const SegmentGroupStart& start, const GroupPlan& plan, std::span<float> steps) {
  const Header& header = received.header;
  const std::span nodes =
      std::span(received.graph->nodes).subspan(received.graph->tier_start(tier), steps.size());
  nodes_.resize(nodes.size());
  std::size_t track_count = 0;
  for (std::uint32_t node = 0; node < nodes.size(); ++node) {
    nodes_[track_count] = node;
    track_count += nodes[node].track != no_track ? 1 : 0;
  }
  nodes_.resize(track_count);
  base_headers_.assign(track_count, {});
  headers_.assign(track_count, {});

  const SectionStore::Prefix& base_layer = received.sections->prefix(base_layer_id(header, segment, tier));
  const SectionStore::Prefix& enhancement_layer =
      received.sections->prefix(enhancement_layer_id(header, segment, tier));
  SymbolReader base_reader(start.codebook, BitReader(base_layer.bytes));
  SymbolReader enhancement_reader(start.codebook, BitReader(enhancement_layer.bytes));
  if (header.has_drafts &&
      (!code_base_track_headers(base_reader, plan.level_count(), base_headers_) || base_reader.overrun()))
    return;
  const bool has_enhancement_layer = enhancement_layer.parts > 0 &&
                                     (base_layer.whole || !header.has_drafts) &&
                                     read_track_headers(enhancement_reader, nodes, plan.level_count());
  // A track of the base layer has the same step in both.
  for (std::size_t i = 0; i < track_count; ++i)
    steps[nodes_[i]] =
        step_size((has_enhancement_layer ? headers_ : base_headers_)[i].step) * header.motion_tolerance;
  if (header.has_drafts)
    read_groups(start.codebook, base_layer.bytes, base_reader.raw().position(), base_headers_,
                start.base_classes, plan);
  if (has_enhancement_layer)
    read_groups(start.codebook, enhancement_layer.bytes, enhancement_reader.raw().position(), headers_,
                start.enhancement_classes, plan);
}

bool LayerReader::read_track_headers(SymbolReader& reader, std::span<const TrackGraph::Node> nodes,
                                     std::uint32_t level_count) {
  TrackHeader previous;
  for (std::size_t i = 0; i < nodes_.size(); previous = headers_[i++]) {
    if (!code_track_header(reader, nodes[nodes_[i]].role, level_count, previous, base_headers_[i],
                           headers_[i]))
      return false;
  }
  return !reader.overrun();
}

/// Leaves out the tracks that have nothing in the layer, and gives the headers of the rest.
std::span<const TrackHeader> LayerReader::name_signals(std::span<TrackHeader> track_headers) {
  constexpr std::uint32_t axes = GroupWalk::signals_per_track;
  stems_.resize(track_headers.size() * axes);
  std::uint32_t count = 0;
  for (std::size_t track = 0; track < track_headers.size(); ++track) {
    const TrackHeader track_header = track_headers[count] = track_headers[track];
    for (std::uint32_t axis = 0; axis < axes; ++axis)
      stems_[count * axes + axis] = axes * nodes_[track] + axis;
    count += track_header.top() > 0 ? 1 : 0;
  }
  run_ends_.clear();
  for (std::uint32_t track = 0, signal = 0; track < count; ++track) {
    // A shift doubles the values, and so adds to their exponents.
    const std::uint32_t scale = std::uint32_t{track_headers[track].shift} << 23;
    for (std::uint32_t axis = 0; axis < axes; ++axis, ++signal) {
      while (stems_[signal] / TierResiduals::signals_per_run > run_ends_.size()) run_ends_.push_back(signal);
      stems_[signal] =
          scale + (stems_[signal] % TierResiduals::signals_per_run << TierResiduals::signal_shift);
    }
  }
  run_ends_.push_back(count * axes);
  return track_headers.first(count);
}

void LayerReader::read_groups(const Codebook& codebook, const Bytes& layer, std::uint64_t position,
                              std::span<TrackHeader> track_headers, const GroupClasses& classes,
                              const GroupPlan& plan) {
  // Room for every track, so that a later segment finds it too.
  const std::size_t room = track_headers.size() * GroupWalk::signals_per_track;
  by_class_.resize(std::max(by_class_.size(), motion_table::group_classes * room));
  walk_.reserve(plan, room);
  walk_.start(plan, name_signals(track_headers));
  const std::size_t signal_count = run_ends_.back();
  padded_.resize(std::max(padded_.size(), layer.size() + GroupReader::padding));
  std::fill_n(std::copy(layer.begin(), layer.end(), padded_.begin()), GroupReader::padding, std::byte{});
  GroupReader reader{codebook, std::span(padded_).first(layer.size()), position, stems_.data()};

  // For each class, the zeros to come. A sparse one reads them when it first has a signal.
  constexpr std::uint64_t unread = UINT64_MAX;
  std::array<std::uint64_t, motion_table::group_classes> zeros{};
  std::fill_n(zeros.begin(), motion_table::sparse_classes, unread);
  for (std::uint32_t place = 0; place < plan.entries.size() && !reader.overrun(); ++place) {
    std::array<std::uint32_t*, motion_table::group_classes> ends{};
    for (std::size_t i = 0; i < ends.size(); ++i) ends[i] = by_class_.data() + i * signal_count;
    walk_.visit_groups(
        plan, place, [&](std::uint32_t signal, std::size_t context) { *ends[classes[context]]++ = signal; });

    words_.resize(std::max(words_.size(), word_count_ + GroupReader::most_words * signal_count));
    reader.words = words_.data() + word_count_;
    reader.count = plan.entries[place].group.count;
    reader.group_sums = walk_.group_sums(place);
    for (unsigned group_class = 0; group_class < ends.size(); ++group_class) {
      const std::uint32_t* first = by_class_.data() + group_class * signal_count;
      for (std::uint32_t stretch = 0; first != ends[group_class]; ++stretch) {
        const std::uint32_t* end = ends[group_class];
        if (stretch + 1 < run_ends_.size()) end = std::lower_bound(first, end, run_ends_[stretch]);
        if (zeros[group_class] == unread) zeros[group_class] = reader.read_zeros(group_class);
        zeros[group_class] = reader.read(group_class, {first, end}, zeros[group_class]);
        first = end;
        if (run_ends_.size() > 1) end_run(place, stretch, reader.words);
      }
    }
    end_run(place, 0, reader.words);
  }
}

void LayerReader::end_run(std::uint32_t place, std::uint32_t stretch, const std::uint32_t* end) {
  const auto count = static_cast<std::uint32_t>(end - words_.data());
  if (count > word_count_)
    runs_.push_back({place, stretch * TierResiduals::signals_per_run, word_count_, count});
  word_count_ = count;
}

}  // namespace aspen
