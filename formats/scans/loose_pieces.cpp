#include "formats/scans/loose_pieces.h"

#include <algorithm>
#include <limits>
#include <queue>
#include <utility>

#include "plants/measures.h"

namespace aspen {
namespace {

constexpr double never = std::numeric_limits<double>::infinity();
/// Files mostly list a piece from its base, so another end must be this many times nearer to be taken.
constexpr double reversal_penalty = 4;
/// Points this close, as a share of the plant's size, differ only by the rounding of a text file.
constexpr double rounding_share = 1e-6;

/// A node by which a loose piece could be attached, and the best place found for it so far.
struct Handle {
  Vec3 position;
  std::int32_t node = 0;
  double penalty = 1;
  double gap = never;
  std::int32_t bearer = -1;
  double setback = 0;
};

/// A k-d tree of handles, which offers each newly attached segment only to those that it could improve.
/// The handle in the middle of a range stands for the range.
class Handles {
 public:
  explicit Handles(std::vector<Handle> handles) : handles_(std::move(handles)), ranges_(handles_.size()) {
    split(0, handles_.size());
  }

  void offer(std::int32_t bearer, Vec3 top, Vec3 bottom) { offer(0, handles_.size(), bearer, top, bottom); }

  /// The handle with the least penalised gap that has not been taken, or null.
  const Handle* take_best() {
    if (queue_.empty()) return nullptr;
    const Handle* best = &handles_[queue_.top().second];
    queue_.pop();
    return best;
  }

 private:
  struct Range {
    Vec3 centre;
    double radius = 0;
    double widest_gap = never;
  };

  void split(std::size_t first, std::size_t end) {
    if (first == end) return;
    Box box;
    for (std::size_t i = first; i < end; ++i) box.add(handles_[i].position);
    const int axis = largest_axis(box.size());
    const std::size_t middle = (first + end) / 2;
    std::nth_element(&handles_[first], &handles_[middle], handles_.data() + end,
                     [&](const Handle& a, const Handle& b) { return a.position[axis] < b.position[axis]; });
    ranges_[middle] = {lerp(box.low, box.high, 0.5), length(box.size()) / 2};
    split(first, middle);
    split(middle + 1, end);
  }

  /// Returns the widest gap left in the range.
  double offer(std::size_t first, std::size_t end, std::int32_t bearer, Vec3 top, Vec3 bottom) {
    if (first == end) return 0;
    const auto gap_to = [&](Vec3 point) { return distance_to_segment(top, bottom, point); };
    const std::size_t middle = (first + end) / 2;
    Range& range = ranges_[middle];
    if (gap_to(range.centre) - range.radius >= range.widest_gap) return range.widest_gap;
    Handle& handle = handles_[middle];
    if (const double gap = gap_to(handle.position); gap < handle.gap) {
      handle.gap = gap;
      handle.bearer = bearer;
      handle.setback = nearest_share(top, bottom, handle.position);
      queue_.emplace(-gap * handle.penalty, middle);
    }
    const double below = offer(first, middle, bearer, top, bottom);
    const double above = offer(middle + 1, end, bearer, top, bottom);
    return range.widest_gap = std::max({handle.gap, below, above});
  }

  std::vector<Handle> handles_;
  std::vector<Range> ranges_;
  std::priority_queue<std::pair<double, std::size_t>> queue_;
};

/// For each node, the root of its piece.
std::vector<std::int32_t> roots_of(const std::vector<Node>& nodes) {
  std::vector<std::int32_t> roots(nodes.size(), -1);
  for (std::int32_t start = 0; start < std::ssize(nodes); ++start) {
    std::int32_t known = start;
    while (roots[known] < 0 && nodes[known].parent >= 0) known = nodes[known].parent;
    if (roots[known] < 0) roots[known] = known;
    for (std::int32_t node = start; node != known; node = nodes[node].parent) roots[node] = roots[known];
  }
  return roots;
}

}  // namespace

Mending attach_loose_pieces(std::vector<Node>& nodes, std::int32_t root) {
  const std::vector<std::int32_t> piece_of = roots_of(nodes);
  std::vector<std::vector<std::int32_t>> waiting(nodes.size());
  std::vector<bool> bears(nodes.size());
  Box box;
  for (std::int32_t node = 0; node < std::ssize(nodes); ++node) {
    waiting[piece_of[node]].push_back(node);
    if (nodes[node].parent >= 0) bears[nodes[node].parent] = true;
    box.add(nodes[node].position);
  }
  const double touching = rounding_share * length(box.size());

  std::vector<Handle> candidates;
  for (std::int32_t node = 0; node < std::ssize(nodes); ++node) {
    if (piece_of[node] == root) continue;
    if (piece_of[node] == node) {
      candidates.push_back({nodes[node].position, node});
    } else if (nodes[node].link == Link::unstated) {
      // Branches cross by chance, so the middle of a piece serves only where it touches.
      candidates.push_back({nodes[node].position, node, reversal_penalty, bears[node] ? touching : never});
    }
  }
  Handles handles(std::move(candidates));
  const auto offer_piece = [&](std::int32_t piece) {
    for (const std::int32_t node : std::exchange(waiting[piece], {})) {
      const std::int32_t parent = nodes[node].parent;
      const bool joined = parent >= 0 && piece_of[parent] == piece && nodes[node].setback == 0;
      handles.offer(node, nodes[node].position, nodes[joined ? parent : node].position);
    }
  };

  Mending mending;
  offer_piece(root);
  while (const Handle* best = handles.take_best()) {
    if (waiting[piece_of[best->node]].empty()) continue;
    reroot(nodes, best->node);
    Node& node = nodes[best->node];
    node.link = Link::mended;
    node.parent = best->setback < 1 ? best->bearer : nodes[best->bearer].parent;
    node.setback = best->setback < 1 ? best->setback : 0;
    mending.pieces += best->gap > touching ? 1 : 0;
    mending.widest_gap = std::max(mending.widest_gap, best->gap);
    offer_piece(piece_of[best->node]);
  }
  return mending;
}

}  // namespace aspen
