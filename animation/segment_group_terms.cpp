#include "animation/segment_group_terms.h"

#include "codec/plant/pool.h"

#include "animation/predictor.h"

namespace aspen {

void ReelTerms::select(const Received& received, std::uint32_t reel) {
  if (reel != reel_) start_.reset();
  if (reel != reel_ || graph_ != received.graph) {
    graph_ = received.graph;
    reel_ = reel;
    fitted_tiers_ = 0;
    entries_.assign(TrackGraph::ground + 1, {});
    entries_.reserve(graph_->nodes.size());
    all_.shares.reserve(2 * graph_->nodes.size());
    all_.levers.reserve(3 * graph_->nodes.size());
  }
  const Bytes* bytes = received.sections.whole({SectionKind::reel, reel});
  if (!start_ && bytes != nullptr)
    start_ = read_reel_start(received.header, reel, *bytes, part_of(received.pool, &Pool::motion));
}

bool ReelTerms::update_tier(const Received& received, std::uint32_t tier) {
  if (tier < fitted_tiers_) return true;
  const Bytes* predictors = received.sections.whole(predictors_id(received.header, reel_, tier));
  if (tier == fitted_tiers_ && start_ && predictors != nullptr) {
    if (compile(tier, predictors)) {
      ++fitted_tiers_;
      return true;
    }
  } else if (entries_.size() >= graph_->tier_ends[tier]) {
    return false;
  }
  compile(tier, nullptr);
  return false;
}

bool ReelTerms::compile(std::uint32_t tier, const Bytes* predictors) {
  entries_.resize(graph_->tier_start(tier));
  all_.shares.resize(entries_.back().share_end);
  all_.levers.resize(entries_.back().lever_end);
  std::optional<SymbolReader> reader;
  if (predictors != nullptr) reader.emplace(start_->codebook, BitReader(*predictors));
  const Vec3 lean = reader ? lean_direction(start_->lean) : Vec3{};
  Predictor predictor;
  Terms terms;
  for (std::uint32_t node = graph_->tier_start(tier); node < graph_->tier_ends[tier]; ++node) {
    const bool is_track = graph_->nodes[node].track != no_track;
    predictor.cues.clear();
    if (is_track && reader && (!code_predictor(*reader, *graph_, node, predictor) || reader->overrun()))
      return false;
    make_terms(*graph_, node, predictor, terms);
    if (is_track && !reader) graph_->add_guess(node, terms);
    for (const Share& share : terms.shares) all_.shares.push_back(share);
    for (const Lever& lever : terms.levers) all_.levers.push_back(lever);
    entries_.push_back({static_cast<std::uint32_t>(all_.shares.size()),
                        static_cast<std::uint32_t>(all_.levers.size()),
                        is_track && reader ? residual_axes(graph_->frame(node, lean), predictor) : Matrix{}});
  }
  return true;
}

}  // namespace aspen
