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
    if (!guess_neighbours(entry)) {
      found_.clear();
      gather(0, entry.position);
    }
    if (found_.size() == most_neighbours && entry.gap > 0)
      reach_ += (std::min(found_.back().first / entry.gap, 2 * reach_) - reach_) / 8;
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
    return gap(to, low_corner(high_corner(to, box.low), box.high));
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

  /// Points are taken evenly, so their neighbours nearly always lie within about the same reach. Listing
  /// those and sorting them takes few branches, and half the time of `gather`. Returns false where there are
  /// too few or many.
  bool guess_neighbours(const Entry& entry) {
    const double limit = 1.35 * reach_ * entry.gap;
    candidate_count_ = 0;
    if (!(limit > 1e-300 && limit < infinity) || !list(0, entry.position, limit) ||
        candidate_count_ < most_neighbours)
      return false;
    // Squared distances are spread about evenly, so buckets leave little to sort.
    constexpr std::size_t buckets = 64;
    const double scale = (buckets - 1) / limit;
    const std::span candidates(candidates_.data(), candidate_count_);
    std::array<std::uint8_t, buckets> starts{};
    for (const Nearness& each : candidates) ++starts[static_cast<int>(each.first * scale)];
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), std::uint8_t{0});
    found_.resize(candidates.size());
    for (const Nearness& each : candidates) found_[starts[static_cast<int>(each.first * scale)]++] = each;
    for (std::size_t i = 1; i < candidates.size(); ++i) {
      if (found_[i].first <= found_[i - 1].first) settle(found_[i], i);
    }
    found_.resize(most_neighbours);
    return true;
  }

  /// Puts it in order among those found before `at`.
  void settle(Nearness nearness, std::size_t at) {
    for (; at > 0 && nearness < found_[at - 1]; --at) found_[at] = found_[at - 1];
    found_[at] = nearness;
  }

  /// Adds the points taken within this squared distance, and returns false if there is no room for them.
  bool list(std::uint32_t index, const Vec3& position, double limit) {
    const Box& box = boxes_[index];
    if (box.first_place == untaken || gap(box, position) > limit) return true;
    if (box.children != 0)
      return list(box.children, position, limit) && list(box.children + 1, position, limit);
    std::size_t count = candidate_count_;
    if (count + leaf_size > candidate_room) return false;
    for (const Entry& entry : std::span(entries_).subspan(box.first, box.end - box.first)) {
      const double apart = gap(entry.position, position);
      candidates_[count] = {apart, entry.place};
      count += static_cast<unsigned>(apart <= limit) & static_cast<unsigned>(entry.place != untaken);
    }
    candidate_count_ = count;
    return true;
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
        settle(nearness, found_.size() - 1);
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

  static constexpr std::size_t candidate_room = 2 * most_neighbours + leaf_size;
  /// How many times as far the last neighbour has lately been as the first, in squared distances.
  double reach_ = most_neighbours / 2.0;
  std::array<Nearness, candidate_room> candidates_{};
  std::size_t candidate_count_ = 0;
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
