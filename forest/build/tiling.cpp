#include "forest/build/tiling.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

#include "aspen/authoring/error.h"

namespace aspen::forest {
namespace {

double squared_gap(const Instance& a, double x, double y) {
  return (a.x - x) * (a.x - x) + (a.y - y) * (a.y - y);
}

/// Remembers the last few plants of each cell of the ground. Cells that share a bucket do no harm, since far
/// plants count for little.
class Neighbourhood {
 public:
  explicit Neighbourhood(std::size_t plants) : buckets_(std::bit_ceil(plants / 2 + 64)) {}

  void add(const Instance& plant) {
    Bucket& bucket = at(plant.x / cell, plant.y / cell);
    bucket.plants[bucket.count++ % bucket.plants.size()] = {plant.x, plant.y, plant.phase};
  }

  /// How near each phase is to that of a near plant.
  std::array<double, phase_count> crowding(const Instance& plant) {
    std::array<double, phase_count> crowding{};
    for (std::uint32_t around = 0; around < 9; ++around) {
      const Bucket& bucket = at(plant.x / cell + around % 3 - 1, plant.y / cell + around / 3 - 1);
      for (std::size_t i = 0; i < std::min<std::size_t>(bucket.count, bucket.plants.size()); ++i) {
        const auto [x, y, phase] = bucket.plants[i];
        const double nearness = 1 / (squared_gap(plant, x, y) + cell);
        for (std::uint32_t step = 0; step < spread.size(); ++step)
          crowding[(phase + phase_count + step - spread.size() / 2) % phase_count] += nearness * spread[step];
      }
    }
    return crowding;
  }

 private:
  /// 4 m, in lattice steps.
  static constexpr std::uint32_t cell = 200;
  static constexpr std::array<double, 5> spread{0.01, 0.1, 1, 0.1, 0.01};

  struct Bucket {
    std::array<std::array<std::uint32_t, 3>, 12> plants{};
    std::uint32_t count = 0;
  };

  Bucket& at(std::uint32_t x, std::uint32_t y) { return buckets_[(x + y * 40'503U) & (buckets_.size() - 1)]; }

  std::vector<Bucket> buckets_;
};

/// A gap near the plant in the middle of the stand.
Point starting_point(std::vector<Instance>& plants) {
  std::span<Instance> middle(plants);
  for (int round = 0; middle.size() > 400; ++round) {
    std::ranges::nth_element(middle, middle.begin() + middle.size() / 4, {},
                             round % 2 == 0 ? &Instance::x : &Instance::y);
    middle = middle.subspan(middle.size() / 4);
    std::ranges::nth_element(middle, middle.end() - middle.size() / 3, {},
                             round % 2 == 0 ? &Instance::x : &Instance::y);
    middle = middle.first(middle.size() - middle.size() / 3);
  }
  Vec3 mean;
  for (const Instance& plant : middle) mean += plant.position() / static_cast<double>(middle.size());
  const Vec3 centre = std::ranges::min(middle, {}, [&](const Instance& plant) {
                        return distance(plant.position(), mean);
                      }).position();
  constexpr int reach = 10;
  constexpr double clear = 4;
  std::vector<Vec3> near;
  for (const Instance& plant : plants) {
    if (distance(plant.position(), centre) < 2 * reach) near.push_back(plant.position());
  }
  Vec3 best = centre;
  double widest = 0;
  for (int y = -reach; y <= reach; ++y) {
    for (int x = -reach; x <= reach; ++x) {
      const Vec3 spot = centre + Vec3{1.0 * x, 1.0 * y, 0};
      double gap = clear;
      for (const Vec3 plant : near) gap = std::min(gap, distance(plant, spot));
      // Of clear spots the most southern wins, since a visitor starts by looking north.
      gap -= 0.01 * std::abs(x) + 0.01 * y;
      if (gap > widest) std::tie(best, widest) = std::pair(spot, gap);
    }
  }
  return to_point(best);
}

class Tiler {
 public:
  explicit Tiler(const Manifest& manifest) : manifest_(manifest) {}

  /// It recurses once for each level.
  TileLink add(std::span<Instance> plants, Square square) {
    if (plants.empty()) return {};
    TileLink link{static_cast<std::uint32_t>(files.size()), static_cast<std::uint32_t>(plants.size())};
    files.emplace_back();
    const auto [low, high] = std::ranges::minmax(plants, {}, &Instance::z);
    link.lowest = static_cast<float>(low.position().z);
    link.highest = static_cast<float>(high.position().z);

    Tile tile{square};
    std::span<Instance> rest = take_own(plants, tile);
    for (const Instance& plant : tile.instances) link.tallest = std::max(link.tallest, height_of(plant));
    for (unsigned quarter = 0; quarter < 4 && !rest.empty(); ++quarter) {
      const Square part = square.quarter(quarter);
      const auto outside = std::partition(rest.begin(), rest.end(), [&](const Instance& plant) {
        return ((plant.x - part.x) | (plant.y - part.y)) >> part.level == 0;
      });
      tile.quarters[quarter] = add({rest.begin(), outside}, part);
      link.tallest = std::max(link.tallest, tile.quarters[quarter].tallest);
      rest = {outside, rest.end()};
    }
    files[link.tile] = write_tile(tile, link.tile);
    link.bytes = static_cast<std::uint16_t>(files[link.tile].size());
    return link;
  }

  std::vector<Bytes> files;

 private:
  [[nodiscard]] float height_of(const Instance& plant) const {
    return static_cast<float>(manifest_.model_of(plant.representative).height * plant.scale().z);
  }

  /// Moves the tile's own plants into it, and gives the rest.
  std::span<Instance> take_own(std::span<Instance> plants, Tile& tile) const {
    const Square& square = tile.square;
    if (plants.size() <= most_plants_in_tile) {
      tile.instances.assign(plants.begin(), plants.end());
      return {};
    }
    if (square.level < cell_levels) throw Error("too many plants share a spot");
    std::array<std::pair<float, std::size_t>, most_plants_in_tile> tallest;
    tallest.fill({-1, 0});
    const unsigned shift = square.level - cell_levels;
    for (std::size_t i = 0; i < plants.size(); ++i) {
      auto& best =
          tallest[(plants[i].y - square.y) >> shift << cell_levels | (plants[i].x - square.x) >> shift];
      if (const float height = height_of(plants[i]); height > best.first) best = {height, i};
    }
    std::ranges::sort(tallest, std::greater(), [](const auto& best) { return best.second; });
    for (const auto& [height, index] : tallest) {
      if (height < 0) continue;
      tile.instances.push_back(std::exchange(plants[index], plants.back()));
      plants = plants.first(plants.size() - 1);
    }
    return plants;
  }

  const Manifest& manifest_;
};

}  // namespace

void stagger(std::vector<Instance>& plants) {
  Neighbourhood neighbourhood(plants.size());
  std::uint32_t turn = 0;
  for (Instance& plant : plants) {
    const std::array<double, phase_count> crowding = neighbourhood.crowding(plant);
    // Among phases that are equally free, the choice goes round by the golden section.
    turn += 13;
    plant.phase = turn % phase_count;
    for (std::uint32_t step = 1; step < phase_count; ++step) {
      if (crowding[(turn + step) % phase_count] < crowding[plant.phase])
        plant.phase = (turn + step) % phase_count;
    }
    neighbourhood.add(plant);
  }
}

std::vector<Bytes> cut_into_tiles(std::vector<Instance> plants, Manifest& manifest) {
  manifest.start = starting_point(plants);
  std::uint32_t farthest = 0;
  for (const Instance& plant : plants) farthest |= plant.x | plant.y;
  manifest.root_level = std::bit_width(farthest);
  Tiler tiler(manifest);
  manifest.root = tiler.add(plants, {0, 0, manifest.root_level});
  manifest.tile_count = tiler.files.size();
  return std::move(tiler.files);
}

}  // namespace aspen::forest
