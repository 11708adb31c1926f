#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "aspen/authoring/plants.h"
#include "forest/build/species_map.h"

// Deussen's approximate instancing: a few representatives stand for all plants of a species.

namespace aspen::forest {

struct InstancingOptions {
  /// For each species that has so many plants. Zero gives 10 to 15, and fewer to a species of under 100.
  std::size_t representatives = 0;
  /// Representatives of different species share a model where their parameters are within this distance.
  double sharing = 0.15;
  /// Factors on the squared differences of parameters, by name.
  std::map<std::string, double> weights;
};

/// One plant to grow, or one scan to read.
struct ModelPlan {
  std::string source;
  bool is_scanned = false;
  growth::Constants constants;
};

struct RepresentativePlan {
  std::uint32_t species = 0, model = 0;
  /// The parameters that its model has, in the list's order.
  std::vector<double> values;
};

/// How well a species is stood for. A distortion is the weighted root mean square of the distances between
/// plants and their representatives. Sizes count by their logarithms, so 0.1 is about 10%.
struct SpeciesFit {
  std::size_t plants = 0, representatives = 0;
  double weight = 0;
  /// With one representative, two, and so on.
  std::vector<double> curve;
  /// With those that it has, once models are shared.
  double distortion = 0;
};

struct Instancing {
  std::vector<ModelPlan> models;
  std::vector<RepresentativePlan> representatives;
  std::vector<std::uint16_t> representative_of;  ///< For each plant.
  std::vector<SpeciesFit> fits;                  ///< For each species.
};

/// The height and the diameter of each scanned tree, by its path.
using ScanSizes = std::map<std::string, std::array<double, 2>>;

/// The list's sizes have been filled in. Throws Error if a stand could not hold the result.
Instancing choose_representatives(const PlantList& list, const std::vector<Habit>& habits,
                                  const ScanSizes& scans, const InstancingOptions& options);

/// The distortion of the whole list when every species has at most `count` representatives, or if that is
/// empty, those that it was given.
double overall_distortion(const std::vector<SpeciesFit>& fits, std::optional<std::size_t> count);

}  // namespace aspen::forest
