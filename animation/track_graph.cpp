#include "animation/track_graph.h"

namespace aspen {

std::vector<std::uint32_t> TrackGraph::stand_ins(std::uint32_t tiers) const {
  std::vector<std::uint32_t> of_nodes(nodes.size(), order[0]);
  for (std::uint32_t node = ground + 1; node < nodes.size(); ++node) {
    ScalarTerm heaviest;
    for (const ScalarTerm& term : bearers(node)) heaviest = term.weight > heaviest.weight ? term : heaviest;
    const bool is_kept = node < tier_start(tiers) && nodes[node].track != no_track;
    of_nodes[node] = is_kept ? nodes[node].track : of_nodes[heaviest.node];
  }
  std::vector<std::uint32_t> tracks = track_nodes;
  for (std::uint32_t& track : tracks) track = of_nodes[track];
  return tracks;
}

void TrackGraph::end_tier() {
  for (std::uint32_t node = tier_start(tier_ends.size()); node < nodes.size(); ++node) {
    const std::uint32_t track = nodes[node].track;
    // Only a forged plant names a track twice.
    if (track == no_track || track_nodes[track] != ground) continue;
    order.push_back(track);
    track_nodes[track] = node;
  }
  tier_ends.push_back(nodes.size());
  order_ends.push_back(order.size());
  tier_revisions.push_back(revision);
}

}  // namespace aspen
