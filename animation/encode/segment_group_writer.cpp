#include "animation/encode/segment_group_writer.h"

#include <numeric>

#include "animation/encode/layering.h"
#include "animation/encode/predictor_fit.h"
#include "animation/entrants.h"
#include "animation/segment_transform.h"
#include "codec/container/importance.h"
#include "codec/container/tiers.h"

namespace aspen {
namespace {

using Layout = LayerWriter::Layout;

/// Predictors that go together.
struct Stage {
  /// They are those that this bit plane needs, and no earlier stage has.
  unsigned plane = 0;
  double gain = 0;
};

/// One tier of a segment group.
struct Tier {
  std::vector<std::uint32_t> nodes;  ///< Those with tracks.
  std::vector<unsigned> planes;      ///< For each, the first that needs its predictor.
  std::vector<Stage> stages{{}};
  std::size_t first_layers = 0;  ///< Among the writers: for each segment any base layer, and then the others.
};

class SegmentGroupWriter {
 public:
  SegmentGroupWriter(const Header& header, const TrackGraph& graph, std::uint32_t index,
                     FittedSegmentGroup fitted, Order order)
      : header_(header),
        graph_(graph),
        index_(index),
        fitted_(std::move(fitted)),
        order_(order),
        influences_(influences(graph, fitted_)) {
    for (std::uint32_t tier = 0; tier < header.tier_count; ++tier) add_tier(tier);
  }

  std::vector<Section> write(Pooling pooling) {
    SegmentGroupStart start{std::vector<std::uint32_t>(fitted_.segments.size()), fitted_.lean,
                            choose_classes(header_, layers_)};
    // In the order of the sections, with the classes in the place of the segment group's start.
    std::vector<SymbolWriter> symbols(1);
    std::uint32_t levels = 0;
    for (const FittedSegmentGroup::Segment& segment : fitted_.segments)
      levels = std::max(levels, segment.plan.level_count());
    code_group_classes(symbols[0], header_, levels, start.classes);
    for (const Tier& tier : tiers_) {
      write_predictors(tier, symbols.emplace_back());
      for (const LayerWriter& layers : layers_of(tier)) layers.write(start.classes, symbols.emplace_back());
    }
    const SymbolCounts counts = count_symbols(symbols, motion_table_count(header_));
    if (pooling.tally != nullptr) add_counts(counts, pooling.tally->motion);
    const Codebook* pooled = part_of(pooling.pool, &Pool::motion);
    start.codebook = make_codebook(counts, pooled);

    sections_ = {{segment_group_id(header_, index_)}};
    const auto add_section = [&](SectionId id, std::vector<SectionId> needs) {
      BitWriter writer;
      std::vector<std::size_t> sizes = symbols[sections_.size()].write(start.codebook, writer);
      sections_.push_back({id, writer.finish(), std::move(needs)});
      return sizes;
    };
    for (std::uint32_t number = 0; number < tiers_.size(); ++number) {
      const Tier& tier = tiers_[number];
      const std::vector<std::size_t> stage_ends =
          add_section(predictors_id(header_, index_, number), shape_needs(number));
      if (has_planes(header_)) add_stage_milestones(tier, stage_ends);
      const std::size_t per_segment = has_base_layers(header_) ? 2 : 1;
      for (std::size_t i = 0; const LayerWriter& layers : layers_of(tier)) {
        const std::uint32_t segment = index_ * header_.reel_segments + i / per_segment;
        const bool is_base_layer = has_base_layers(header_) && i % 2 == 0;
        const SectionId need = has_planes(header_)    ? sections_[0].id
                               : i % per_segment == 1 ? sections_.back().id
                                                      : predictors_id(header_, index_, number);
        const std::vector<std::size_t> ends = add_section(
            (is_base_layer ? base_layer_id : enhancement_layer_id)(header_, segment, number), {need});
        const bool opens = is_base_layer && (segment == 0 ? number <= 1 : index_ == 0 && number == 0);
        add_layer_milestones(segment, layers, ends, opens);
        if (has_planes(header_)) add_predictor_needs(number, layers, stage_ends);
        start.segment_bytes[i++ / per_segment] += sections_.back().bytes.size();
      }
    }
    sections_[0].bytes = write_segment_group_start(start, symbols[0], pooled);
    if (has_planes(header_) && index_ == 0) choose_opening();
    return std::move(sections_);
  }

 private:
  [[nodiscard]] std::span<const LayerWriter> layers_of(const Tier& tier) const {
    return std::span(layers_).subspan(tier.first_layers, layers_.size() / tiers_.size());
  }

  /// The squared error that a node's predictor removes, in squared tolerances.
  [[nodiscard]] double gain_of(std::uint32_t node) const {
    // While the tracks that it draws on are rough, it does much less good than it will.
    constexpr double discount = 0.125;
    return discount * fitted_.guess_errors[node] * mean_of(influences_[node]);
  }
  [[nodiscard]] double bits_of(std::uint32_t node) const {
    return 3 + predictor_bits(fitted_.predictors[node]);
  }

  void add_tier(std::uint32_t number) {
    Tier& tier = tiers_.emplace_back(Tier{.first_layers = layers_.size()});
    for (std::uint32_t node = graph_.tier_start(number); node < graph_.tier_ends[number]; ++node) {
      if (graph_.nodes[node].track == no_track) continue;
      tier.nodes.push_back(node);
      tier.planes.push_back(plane_for(gain_of(node), bits_of(node)));
    }
    const std::vector<unsigned> own_planes = tier.planes;
    for (FittedSegmentGroup::Segment& segment : fitted_.segments) {
      std::vector<LayerTrack> in_base_layer, tracks;
      for (std::size_t i = 0; i < tier.nodes.size(); ++i) {
        const std::uint32_t node = tier.nodes[i];
        LayerTrack& track = tracks.emplace_back(
            LayerTrack{std::move(segment.residuals[node]), {}, graph_.nodes[node].role, influences_[node]});
        if (has_base_layers(header_)) in_base_layer.push_back(take_base_layer(track, segment.plan));
        if (has_planes(header_))
          choose_plane(track, segment.plan, own_planes[i],
                       bits_of(node) / static_cast<double>(fitted_.segments.size()));
      }
      drop_first_planes(tracks, segment.plan);
      for (std::size_t i = 0; i < tracks.size(); ++i)
        tier.planes[i] = std::max(tier.planes[i], tracks[i].plane);
      if (has_base_layers(header_))
        layers_.emplace_back(segment.plan, std::move(in_base_layer), Layout::base_layer);
      layers_.emplace_back(segment.plan, std::move(tracks),
                           has_planes(header_) ? Layout::planes : Layout::one_layer);
    }
    if (has_planes(header_)) plan_stages(tier);
  }

  /// Naming a stage's tracks costs a bit or two for each, so the stages are few, and the late ones are one.
  void plan_stages(Tier& tier) const {
    constexpr double least_bits = 300;
    constexpr unsigned last_early_plane = 4;
    std::array<double, TrackHeader::largest_shift + 1> bits{}, gains{};
    for (std::size_t i = 0; i < tier.nodes.size(); ++i) {
      bits[tier.planes[i]] += bits_of(tier.nodes[i]);
      gains[tier.planes[i]] += gain_of(tier.nodes[i]);
    }
    const double all = std::accumulate(bits.begin(), bits.end(), 0.0);
    double before = 0, own = 0;
    for (unsigned plane = bits.size(); plane-- > 0;) {
      own += bits[plane];
      tier.stages.back().gain += gains[plane];
      if (plane < last_early_plane || own < std::max(least_bits, before / 2) ||
          all - before - own < std::max(least_bits, all / 4) ||
          tier.stages.size() == 1U << Predictor::stage_bits)
        continue;
      tier.stages.back().plane = plane;
      tier.stages.emplace_back();
      before += std::exchange(own, 0);
    }
  }

  /// Marks the end of each stage.
  void write_predictors(const Tier& tier, SymbolWriter& symbols) {
    std::vector<std::uint32_t> waiting(tier.nodes.size());
    std::iota(waiting.begin(), waiting.end(), 0);
    const auto write_one = [&](std::uint32_t i) {
      return code_predictor(symbols, graph_, tier.nodes[i], fitted_.predictors[tier.nodes[i]]);
    };
    if (has_planes(header_)) symbols.bits(Predictor::stage_bits, tier.stages.size() - 1);
    for (const Stage& stage : std::span(tier.stages).first(tier.stages.size() - 1)) {
      code_entrants(
          symbols, motion_table::predictor_gap, waiting,
          [&](std::uint32_t i) { return tier.planes[i] >= stage.plane; }, write_one);
      symbols.mark();
    }
    std::ranges::for_each(waiting, write_one);
    symbols.mark();
  }

  [[nodiscard]] std::vector<SectionId> shape_needs(std::uint32_t tier) const {
    const SectionId shape = header_.subject == Subject::plant ? SectionId{SectionKind::details, tier}
                            : header_.channel_count > 0       ? SectionId{SectionKind::rig}
                                                              : SectionId{SectionKind::vertices};
    return {shape, tier == 0 || has_planes(header_) ? segment_group_id(header_, index_)
                                                    : predictors_id(header_, index_, tier - 1)};
  }

  /// What a squared tolerance in a segment adds to the clip's mean, as a viewer counts it.
  [[nodiscard]] double worth_in(std::uint32_t segment) const {
    return std::pow(header_.motion_tolerance, 2) / header_.frame_count * weight_in_file(header_, segment);
  }

  void add_stage_milestones(const Tier& tier, std::span<const std::size_t> ends) {
    for (std::size_t i = 0; i < ends.size(); ++i) {
      sections_.back().milestones.push_back(
          {ends[i], tier.stages[i].gain * worth_in(index_ * header_.reel_segments), main_stage, 0, true});
    }
  }

  /// `ends` has those of the layers' stretches.
  void add_layer_milestones(std::uint32_t segment, const LayerWriter& layers,
                            std::span<const std::size_t> ends, bool opens) {
    const std::vector<LayerWriter::Stretch>& stretches = layers.stretches();
    const std::uint32_t levels = fitted_.segments[segment % header_.reel_segments].plan.level_count();
    const auto pass = [&](std::size_t i) {
      return pass_of(stretches[i].group, levels, header_.layer_starts);
    };
    std::vector<Milestone>& milestones = sections_.back().milestones = std::vector<Milestone>(ends.size());
    const std::uint32_t first_frame = segment * header_.segment_frames;
    std::uint32_t final_frames = frames_in_segment(header_, segment);
    for (std::size_t i = ends.size(); i-- > 0;) {
      const std::uint32_t due = stretches[i].group.due;
      const std::uint32_t stage = order_ == Order::depth_first    ? main_stage + 1 + first_frame + due
                                  : order_ == Order::coarse_first ? main_stage + 1 + pass(i)
                                  : opens && pass(i) == 0         ? opening_stage
                                                                  : main_stage;
      const bool ends_pass =
          i + 1 < ends.size() &&
          (stretches[i + 1].plane != stretches[i].plane || pass(i + 1) != pass(i) ||
           span_start(header_, first_frame + stretches[i + 1].group.due) > first_frame + due);
      milestones[i] = {ends[i], std::max(stretches[i].gain, 0.0) * worth_in(segment), stage, final_frames,
                       ends_pass};
      if (stretches[i].changes) final_frames = std::min(final_frames, due);
    }
  }

  void add_predictor_needs(std::uint32_t number, const LayerWriter& layers,
                           std::span<const std::size_t> stage_ends) {
    for (std::size_t i = 0, stage = 0; i < layers.stretches().size(); ++i) {
      while (tiers_[number].stages[stage].plane > layers.stretches()[i].plane) ++stage;
      sections_.back().milestones[i].need = {predictors_id(header_, index_, number), stage_ends[stage]};
    }
  }

  /// Each tier of limbs gets its first plane at once, and further ones as far as a few bytes go.
  void choose_opening() {
    constexpr std::size_t opening_bytes = 900;
    // Only a plant has more of its shape to come.
    if (header_.subject != Subject::plant) return;
    const std::size_t per_tier = fitted_.segments.size();
    std::size_t bytes = 0;
    for (unsigned plane = TrackHeader::largest_shift; plane > 0; --plane) {
      const bool has_room = bytes < opening_bytes;
      for (std::size_t i = 0; i < std::min<std::size_t>(opening_tiers, tiers_.size()) * per_tier; ++i) {
        const std::vector<LayerWriter::Stretch>& stretches = layers_[i].stretches();
        std::vector<Milestone>& milestones = sections_[2 + i + i / per_tier].milestones;
        for (std::size_t k = 0; k < milestones.size(); ++k) {
          if (stretches[k].plane != plane || (!has_room && plane != stretches[0].plane)) continue;
          bytes += milestones[k].size - (k == 0 ? 0 : milestones[k - 1].size);
          milestones[k].stage = opening_stage;
        }
      }
    }
  }

  const Header& header_;
  const TrackGraph& graph_;
  std::uint32_t index_;
  FittedSegmentGroup fitted_;
  Order order_;
  std::vector<Vec3> influences_;
  std::vector<Tier> tiers_;
  std::vector<LayerWriter> layers_;
  std::vector<Section> sections_;
};

}  // namespace

std::vector<Section> write_segment_group(const Header& header, const TrackGraph& graph, std::uint32_t index,
                                         FittedSegmentGroup segment_group, Order order, Pooling pooling) {
  return SegmentGroupWriter(header, graph, index, std::move(segment_group), order).write(pooling);
}

}  // namespace aspen
