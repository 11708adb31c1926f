#include "animation/segment_decoder.h"

#include "animation/predictor.h"

namespace aspen {
namespace {

constexpr std::size_t tracks_per_block = 512;

}  // namespace

void SegmentDecoder::start(std::uint32_t segment, std::span<Point> frames) {
  const Header& header = received_.header;
  segment_ = segment;
  frames_ = frames;
  next_step_ = step_count_ = 0;
  if (!received_.graph) {
    std::fill(frames.begin(), frames.end(), Point{});
    return;
  }
  const std::uint32_t reel = segment / header.reel_segments;
  if (graph_ != received_.graph || reel != reel_index_) {
    graph_ = received_.graph;
    reel_index_ = reel;
    reel_.reset();
    tiers_.assign(graph_->tier_ends.size(), {});
    track_nodes_.assign(header.track_count, TrackGraph::ground);
    for (std::uint32_t node = 0; node < graph_->nodes.size(); ++node) {
      if (graph_->nodes[node].track != no_track) track_nodes_[graph_->nodes[node].track] = node;
    }
  }
  const Bytes* reel_bytes = received_.sections.whole({SectionKind::reel, reel});
  if (!reel_ && reel_bytes != nullptr) reel_ = read_reel_start(header, reel, *reel_bytes);

  const std::uint32_t size = frames_in_segment(header, segment);
  if (!transform_ || transform_->size() != size) {
    transform_ = received_.transforms.make(size);
    plan_ = make_cell_plan(*transform_, header.layer_starts);
  }
  rows_.reshape(graph_->nodes.size(), size);
  std::fill_n(rows_[TrackGraph::ground], 3 * rows_.stride(), 0.0F);
  step_count_ = tiers_.size() + (header.track_count + tracks_per_block - 1) / tracks_per_block;
}

void SegmentDecoder::step() {
  if (next_step_ < tiers_.size()) {
    predict_tier(next_step_);
  } else {
    synthesise_block(next_step_ - tiers_.size());
  }
  ++next_step_;
}

bool SegmentDecoder::compile_tier(std::uint32_t tier, const Bytes* predictors) {
  TierTerms& compiled = tiers_[tier];
  compiled.nodes.clear();
  compiled.terms.clear();
  std::optional<SymbolReader> reader;
  if (predictors != nullptr) reader.emplace(reel_->codebook, BitReader(*predictors));
  const Vec3 lean = reel_ ? reel_->lean_direction() : Vec3{};
  Predictor predictor;
  Terms terms;
  for (std::uint32_t node = graph_->tier_start(tier); node < graph_->tier_ends[tier]; ++node) {
    const bool is_track = graph_->nodes[node].track != no_track;
    predictor.cues.clear();
    if (is_track && reader && (!code_predictor(*reader, *graph_, node, predictor) || reader->overrun()))
      return false;
    make_terms(*graph_, node, predictor, terms);
    if (is_track && !reader) graph_->add_guess(node, terms);
    auto& [shares, levers] = compiled.terms;
    shares.insert(shares.end(), terms.shares.begin(), terms.shares.end());
    levers.insert(levers.end(), terms.levers.begin(), terms.levers.end());
    compiled.nodes.push_back({static_cast<std::uint32_t>(shares.size()),
                              static_cast<std::uint32_t>(levers.size()),
                              residual_axes(graph_->frame(node, lean), predictor)});
  }
  return true;
}

void SegmentDecoder::predict_tier(std::uint32_t tier) {
  const Header& header = received_.header;
  TierTerms& compiled = tiers_[tier];
  const Bytes* predictors = received_.sections.whole(predictors_id(header, reel_index_, tier));
  if (!compiled.is_fitted) {
    compiled.is_fitted = reel_ && predictors != nullptr && compile_tier(tier, predictors);
    if (!compiled.is_fitted) compile_tier(tier, nullptr);
  }
  strands_.start(*graph_, tier, rows_);
  if (compiled.is_fitted) {
    const SectionStore::Prefix& draft = received_.sections.prefix(draft_id(header, segment_, tier));
    const SectionStore::Prefix& strand = received_.sections.prefix(strand_id(header, segment_, tier));
    if (header.has_drafts) strands_.read_draft(*reel_, plan_, draft.bytes);
    if (!header.has_drafts || draft.whole) strands_.read_strand(*reel_, plan_, strand.bytes);
  }
  std::uint32_t node = graph_->tier_start(tier);
  std::size_t rank = 0;
  const Share* shares = compiled.terms.shares.data();
  const Lever* levers = compiled.terms.levers.data();
  std::uint32_t share_start = 0;
  std::uint32_t lever_start = 0;
  for (const TierTerms::Node& terms : compiled.nodes) {
    const bool is_track = graph_->nodes[node].track != no_track;
    const float step = is_track ? strands_.step(rank++) * header.motion_tolerance : 0;
    predict(rows_, {shares + share_start, shares + terms.share_end},
            {levers + lever_start, levers + terms.lever_end}, step > 0 ? &terms.axes : nullptr, step,
            rows_[node++]);
    share_start = terms.share_end;
    lever_start = terms.lever_end;
  }
}

void SegmentDecoder::synthesise_block(std::size_t block) {
  static_assert(sizeof(Point) == 3 * sizeof(float));
  const std::size_t first = block * tracks_per_block;
  signals_.clear();
  for (std::size_t track = first; track < std::min(first + tracks_per_block, track_nodes_.size()); ++track) {
    for (std::size_t axis = 0; axis < 3; ++axis)
      signals_.push_back(rows_[track_nodes_[track]] + axis * rows_.stride());
  }
  transform_->run(signals_, reinterpret_cast<const float*>(&graph_->rest[first]),
                  reinterpret_cast<float*>(&frames_[first]), 3 * track_nodes_.size());
}

}  // namespace aspen
