#include "forest/build/instancing.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "animation/geometry/anchor.h"
#include "aspen/authoring/error.h"
#include "forest/build/quantisation.h"
#include "forest/manifest.h"

namespace aspen::forest {
namespace {

constexpr double usual_count = 10, extra_count = 5;
/// Curves go on to here, to show what more representatives would bring.
constexpr std::size_t longest_curve = 20;

/// Makes parameters comparable. Sizes go by ratio, and the rest by twice their standard deviation in the
/// list.
class FeatureSpace {
 public:
  FeatureSpace(const PlantList& list, const std::map<std::string, double>& weights)
      : sizes_(list.has_sizes ? 2 : 0), factors_(list.parameters.size(), 1) {
    const auto count = static_cast<double>(list.plants.size());
    for (std::size_t parameter = sizes_; parameter < factors_.size(); ++parameter) {
      double mean = 0, variance = 0;
      for (std::size_t i = 0; i < list.plants.size(); ++i) mean += list.values_of(i)[parameter] / count;
      for (std::size_t i = 0; i < list.plants.size(); ++i)
        variance += std::pow(list.values_of(i)[parameter] - mean, 2) / count;
      if (variance > 1e-18 * mean * mean + 1e-200) factors_[parameter] = 0.5 / std::sqrt(variance);
    }
    for (const auto& [name, weight] : weights) {
      const auto found = std::ranges::find(list.parameters, name);
      if (found == list.parameters.end()) {
        throw Error(fmt::format("{}: it has no parameter {} to weigh; its parameters are: {}",
                                list.lines.file, excerpt(name), fmt::join(list.parameters, ", ")));
      }
      factors_[found - list.parameters.begin()] *= std::sqrt(weight);
    }
  }

  [[nodiscard]] Features features(std::span<const double> values) const {
    Features result(values.size());
    for (std::size_t i = 0; i < result.size(); ++i)
      result[i] = factors_[i] * (i < sizes_ ? std::log(values[i]) : values[i]);
    return result;
  }

  [[nodiscard]] std::vector<double> values(const Features& features) const {
    std::vector<double> result(features.size());
    for (std::size_t i = 0; i < result.size(); ++i)
      result[i] = i < sizes_ ? std::exp(features[i] / factors_[i]) : features[i] / factors_[i];
    return result;
  }

 private:
  std::size_t sizes_;
  std::vector<double> factors_;
};

/// The plants of one species.
struct Population {
  std::vector<std::uint32_t> plants;
  Cloud cloud;
};

class Chooser {
 public:
  Chooser(const PlantList& list, const std::vector<Habit>& habits, const ScanSizes& scans,
          const InstancingOptions& options)
      : list_(list), habits_(habits), scans_(scans), options_(options), space_(list, options.weights) {}

  Instancing choose() {
    const std::vector<Population> populations = gather();
    std::vector<std::uint32_t> order(populations.size());
    std::iota(order.begin(), order.end(), 0);
    // The most seen go first, so that it is the others that make do with a model which is a little off.
    std::ranges::stable_sort(order, std::greater(),
                             [&](std::uint32_t species) { return result_.fits[species].weight; });
    heaviest_ = result_.fits[order[0]].weight;
    result_.representative_of.resize(list_.plants.size());
    for (const std::uint32_t species : order) {
      represent(species, populations[species]);
      if (result_.models.size() > most_models || result_.representatives.size() > most_representatives) {
        throw Error(
            fmt::format("{}: a stand holds at most {} models and {} representatives; give fewer "
                        "--representatives, or more --sharing",
                        list_.lines.file, most_models, most_representatives));
      }
    }
    return std::move(result_);
  }

 private:
  /// A plant weighs as much as it is tall, so that what is seen from afar is kept more closely.
  std::vector<Population> gather() {
    std::vector<Population> populations(list_.species.size(), {.cloud = {list_.parameters.size()}});
    result_.fits.resize(populations.size());
    for (std::uint32_t i = 0; i < list_.plants.size(); ++i) {
      const ListedPlant& plant = list_.plants[i];
      const Habit& habit = habits_[plant.species];
      const double height =
          list_.has_sizes ? list_.values_of(i)[height_parameter] : habit.height.value_or(10);
      auto& [plants, cloud] = populations[plant.species];
      const Features features = space_.features(list_.values_of(i));
      plants.push_back(i);
      cloud.coordinates.insert(cloud.coordinates.end(), features.begin(), features.end());
      cloud.weights.push_back(height * plant.scale.z * habit.weight);
      result_.fits[plant.species].weight += cloud.weights.back();
      ++result_.fits[plant.species].plants;
    }
    return populations;
  }

  [[nodiscard]] std::size_t count_for(std::uint32_t species) const {
    const SpeciesFit& fit = result_.fits[species];
    if (options_.representatives > 0) return std::min(options_.representatives, fit.plants);
    const double root = std::sqrt(static_cast<double>(fit.plants) * habits_[species].weight);
    const double count =
        root < usual_count ? std::ceil(root) : usual_count + std::round(extra_count * fit.weight / heaviest_);
    return std::min(static_cast<std::size_t>(count), fit.plants);
  }

  void represent(std::uint32_t species, const Population& population) {
    const Habit& habit = habits_[species];
    SpeciesFit& fit = result_.fits[species];
    const std::size_t wanted = count_for(species);
    const std::vector<Quantiser> quantisers = quantise(population.cloud, std::max(wanted, longest_curve));
    for (const Quantiser& quantiser : quantisers) fit.curve.push_back(std::sqrt(quantiser.distortion));

    std::vector<Features> centres =
        quantisers[habit.is_scanned ? 0 : std::min(wanted, quantisers.size()) - 1].centres;
    const std::size_t distinct = centres.size();
    // Plants that are alike in every parameter still get several models, so that they do not look cloned.
    while (centres.size() < (habit.is_scanned ? habit.models.size() : wanted))
      centres.push_back(Features(centres[centres.size() - distinct]));
    for (std::size_t i = 0; habit.is_scanned && list_.has_sizes && i < centres.size(); ++i) {
      // A mesh has no size of its own, so a species' meshes share its plants by chance.
      if (scans_.contains(habit.models[i]))
        std::ranges::copy(space_.features(scans_.at(habit.models[i])), centres[i].begin());
    }

    const std::vector<std::uint32_t> choices = assign(population, centres);
    std::vector<std::optional<std::uint16_t>> representatives(centres.size());
    const std::size_t first = result_.representatives.size();
    for (std::size_t i = 0; i < choices.size(); ++i) {
      const std::uint32_t choice = choices[i];
      if (!representatives[choice]) {
        representatives[choice] = result_.representatives.size();
        const std::uint32_t model =
            model_for(habit, habit.models[choice % habit.models.size()], centres[choice], first);
        result_.representatives.push_back({species, model, space_.values(centres[choice])});
      }
      result_.representative_of[population.plants[i]] = *representatives[choice];
      fit.distortion += population.cloud.weights[i] * squared_distance(population.cloud[i], centres[choice]);
    }
    fit.representatives = result_.representatives.size() - first;
    fit.distortion = std::sqrt(fit.distortion / fit.weight);
  }

  /// Each plant's nearest centre. Centres that coincide each get a plant, and then share the rest by chance.
  static std::vector<std::uint32_t> assign(const Population& population,
                                           const std::vector<Features>& centres) {
    std::vector<std::vector<std::uint32_t>> twins(centres.size());
    for (std::uint32_t i = 0; i < centres.size(); ++i)
      twins[nearest_centre(centres, centres[i])].push_back(i);
    std::vector<std::uint32_t> choices, served(centres.size());
    choices.reserve(population.plants.size());
    for (std::size_t i = 0; i < population.plants.size(); ++i) {
      const std::size_t centre = nearest_centre(centres, population.cloud[i]), count = twins[centre].size();
      const std::size_t turn = served[centre]++;
      choices.push_back(
          twins[centre]
               [turn < count ? turn : static_cast<std::size_t>(count * scatter(population.plants[i], 1))]);
    }
    return choices;
  }

  /// Finds or adds a model, and moves `centre` to it. The species' representatives start at `first`.
  std::uint32_t model_for(const Habit& habit, const std::string& source, Features& centre,
                          std::size_t first) {
    const double own_height = list_.has_sizes ? 0 : habit.height.value_or(0);
    std::optional<std::uint32_t> best;
    double least = options_.sharing * options_.sharing;
    for (std::uint32_t model = 0; model < result_.models.size(); ++model) {
      if (result_.models[model].source != source) continue;
      if (habit.is_scanned) return model;
      const double error = squared_distance(grown_[model].features, centre);
      if (error < least && grown_[model].height == own_height &&
          std::ranges::count(std::span(result_.representatives).subspan(first), model,
                             &RepresentativePlan::model) == 0)
        std::tie(best, least) = std::pair(model, error);
    }
    if (best) {
      centre = grown_[*best].features;
      return *best;
    }
    ModelPlan& plan = result_.models.emplace_back(ModelPlan{source, habit.is_scanned});
    const std::vector<double> values = space_.values(centre);
    for (std::size_t i = 0; i < values.size(); ++i) plan.constants[list_.parameters[i]] = values[i];
    if (own_height > 0) plan.constants["height"] = own_height;
    grown_.push_back({centre, own_height});
    return result_.models.size() - 1;
  }

  struct Grown {
    Features features;
    double height = 0;  ///< From the species map, where the list has none.
  };

  const PlantList& list_;
  const std::vector<Habit>& habits_;
  const ScanSizes& scans_;
  const InstancingOptions& options_;
  FeatureSpace space_;
  double heaviest_ = 0;
  std::vector<Grown> grown_;  ///< For each model.
  Instancing result_;
};

}  // namespace

Instancing choose_representatives(const PlantList& list, const std::vector<Habit>& habits,
                                  const ScanSizes& scans, const InstancingOptions& options) {
  return Chooser(list, habits, scans, options).choose();
}

double overall_distortion(const std::vector<SpeciesFit>& fits, std::optional<std::size_t> count) {
  double sum = 0, weight = 0;
  for (const SpeciesFit& fit : fits) {
    sum +=
        fit.weight * std::pow(count ? fit.curve[std::min(*count, fit.curve.size()) - 1] : fit.distortion, 2);
    weight += fit.weight;
  }
  return std::sqrt(sum / weight);
}

}  // namespace aspen::forest
