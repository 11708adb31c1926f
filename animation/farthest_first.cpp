#include "animation/farthest_first.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

namespace aspen {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr std::uint32_t untaken = UINT32_MAX;

/// A k-d tree that knows, in each box, its first point taken and its farthest point not taken.
class PointTree {
 public:
  explicit PointTree(std::span<const Vec3> points) {
    for (std::uint32_t i = 0; i < points.size(); ++i) entries_.push_back({points[i], i});
    boxes_.resize(1);
    split(0, 0, points.size());
  }

  TakenPoint take(std::uint32_t place) {
    const std::uint32_t index = boxes_[0].farthest;
    Entry& entry = entries_[index];
    found_.clear();
    gather(0, entry.position);
    TakenPoint taken{entry.point};
    for (std::size_t i = 0; i < found_.size(); ++i) taken.neighbours[i] = found_[i].second;
    entry.place = place;
    entry.gap = -1;
    update(0, index);
    return taken;
  }

 private:
  static constexpr std::uint32_t leaf_size = 12;

  struct Entry {
    Vec3 position;
    std::uint32_t point = 0;
    std::uint32_t place = untaken;
    double gap = infinity;  ///< Squared, to the nearest point taken.
  };

  struct Box {
    Vec3 low, high;
    std::uint32_t first = 0, end = 0;
    std::uint32_t children = 0;  ///< The first of two, or 0 in a leaf.
    std::uint32_t farthest = 0;
    std::uint32_t first_place = untaken;
  };

  /// A squared distance and a place in the order.
  using Nearness = std::pair<double, std::uint32_t>;

  static double gap(Vec3 a, Vec3 b) { return dot(a - b, a - b); }
  static double gap(const Box& box, Vec3 to) {
    return gap(to, {std::clamp(to.x, box.low.x, box.high.x), std::clamp(to.y, box.low.y, box.high.y),
                    std::clamp(to.z, box.low.z, box.high.z)});
  }

  [[nodiscard]] std::uint32_t farther(std::uint32_t a, std::uint32_t b) const {
    return std::pair(entries_[a].gap, entries_[b].point) > std::pair(entries_[b].gap, entries_[a].point) ? a
                                                                                                         : b;
  }

  void split(std::uint32_t index, std::uint32_t first, std::uint32_t end) {
    Box box{entries_[first].position, entries_[first].position, first, end};
    for (std::uint32_t i = first; i < end; ++i) {
      box.low = low_corner(box.low, entries_[i].position);
      box.high = high_corner(box.high, entries_[i].position);
    }
    if (end - first > leaf_size) {
      const Vec3 size = box.high - box.low;
      const int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
      const std::uint32_t middle = std::midpoint(first, end);
      std::nth_element(entries_.begin() + first, entries_.begin() + middle, entries_.begin() + end,
                       [&](const Entry& a, const Entry& b) {
                         return std::pair(a.position[axis], a.point) < std::pair(b.position[axis], b.point);
                       });
      box.children = boxes_.size();
      boxes_.resize(boxes_.size() + 2);
      split(box.children, first, middle);
      split(box.children + 1, middle, end);
    }
    find_farthest(boxes_[index] = box);
  }

  void find_farthest(Box& box) {
    if (box.children != 0) {
      box.farthest = farther(boxes_[box.children].farthest, boxes_[box.children + 1].farthest);
      return;
    }
    box.farthest = box.first;
    for (std::uint32_t i = box.first + 1; i < box.end; ++i) box.farthest = farther(box.farthest, i);
  }

  /// Allows for entry `taken`.
  void update(std::uint32_t index, std::uint32_t taken) {
    Box& box = boxes_[index];
    const Vec3 position = entries_[taken].position;
    if (taken >= box.first && taken < box.end) {
      box.first_place = std::min(box.first_place, entries_[taken].place);
    } else if (gap(box, position) >= entries_[box.farthest].gap) {
      return;
    }
    if (box.children != 0) {
      update(box.children, taken);
      update(box.children + 1, taken);
    } else {
      for (std::uint32_t i = box.first; i < box.end; ++i)
        entries_[i].gap = std::min(entries_[i].gap, gap(entries_[i].position, position));
    }
    find_farthest(box);
  }

  [[nodiscard]] bool is_wanted(Nearness nearness) const {
    return nearness.second != untaken && (found_.size() < most_neighbours || nearness < found_.back());
  }

  void gather(std::uint32_t index, Vec3 position) {
    const Box& box = boxes_[index];
    if (box.children == 0) {
      for (std::uint32_t i = box.first; i < box.end; ++i) {
        const Nearness nearness{gap(entries_[i].position, position), entries_[i].place};
        if (!is_wanted(nearness)) continue;
        if (found_.size() < most_neighbours) found_.emplace_back();
        std::size_t at = found_.size() - 1;
        for (; at > 0 && nearness < found_[at - 1]; --at) found_[at] = found_[at - 1];
        found_[at] = nearness;
      }
      return;
    }
    const auto best_in = [&](std::uint32_t child) {
      return Nearness(gap(boxes_[child], position), boxes_[child].first_place);
    };
    const std::array best{best_in(box.children), best_in(box.children + 1)};
    const std::uint32_t nearer = best[1] < best[0] ? 1 : 0;
    for (const std::uint32_t child : {nearer, 1 - nearer}) {
      if (is_wanted(best[child])) gather(box.children + child, position);
    }
  }

  std::vector<Entry> entries_;
  std::vector<Box> boxes_;
  std::vector<Nearness> found_;
};

}  // namespace

std::vector<TakenPoint> farthest_first(std::span<const Vec3> points) {
  if (points.empty()) return {};
  PointTree tree(points);
  std::vector<TakenPoint> order;
  order.reserve(points.size());
  while (order.size() < points.size()) order.push_back(tree.take(order.size()));
  return order;
}

}  // namespace aspen
