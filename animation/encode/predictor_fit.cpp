#include "animation/encode/predictor_fit.h"

#include <Eigen/Core>
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <limits>
#include <numbers>

#include "animation/prediction.h"
#include "codec/lattice.h"
#include "wavelet/coefficient_groups.h"

namespace aspen {
namespace {

/// Coefficients in tolerances, with a column for each axis.
using Signal = Eigen::Matrix<float, Eigen::Dynamic, 3>;
using Axes = Eigen::Matrix3f;

/// Near the present residual, a unit of weighted squared error costs so many bits.
constexpr float bits_per_energy = 0.5F / std::numbers::ln2_v<float>;

// File size varies little around these values.

/// In squared tolerances: guesses at the mean error that the quantiser will leave, the likeliest first; the
/// most that it leaves in one coefficient; and the energy below which a coefficient group is mostly dropped.
constexpr std::array mean_errors{0.3F, 0.18F, 0.42F, 0.24F, 0.12F, 0.36F, 0.55F, 0.08F, 0.8F};
constexpr float highest_level = 8;
constexpr float noise_energy = 3;
/// In bits: a tap with a weight of 0, a rotation, and the saving that makes another pass worth its time.
constexpr float tap_bits = 7.5F;
constexpr float rotation_bits = 20;
constexpr float least_saving = 4;
/// Taps work together, so one is tried once it repays this share of its cost.
constexpr float entry_share = 0.55F;

/// What a residual would cost, by reverse water-filling: coefficient groups above a level pay for each
/// doubling, and those below it use up the error that the bound allows.
class RateModel {
 public:
  RateModel(std::uint32_t frame_count, float mean_error)
      : budget_(mean_error * static_cast<float>(frame_count) / group_size) {}

  float bits(const Signal& residual) {
    energies_ =
        residual.reshaped(group_size, residual.size() / group_size).colwise().squaredNorm().transpose() /
        group_size;
    level_ = budget_ / static_cast<float>(energies_.size());
    for (int i = 0; i < 6; ++i) {
      const float below = (energies_ < level_).select(energies_, 0).sum();
      const auto above = static_cast<float>((energies_ >= level_).count());
      level_ = std::min((budget_ - below) / std::max(above, 0.01F), highest_level);
    }
    const Eigen::ArrayXf ratios = energies_ / level_;
    return group_size * bits_per_energy *
           (ratios.max(1).log().sum() + ratios.min(1).sum() - budget_ / level_);
  }

  /// For each coefficient of the last residual, the root of the weight of its squared error.
  [[nodiscard]] Eigen::VectorXf scales() const {
    return energies_.max(level_).rsqrt().transpose().replicate<group_size, 1>().reshaped();
  }

 private:
  float budget_;
  float level_ = 0;
  Eigen::ArrayXf energies_;
};

float weight_bits(std::int32_t weight) {
  return tap_bits + 1.2F * std::log2(1.0F + static_cast<float>(std::abs(weight)));
}

/// Greedy least squares by Gram and Schmidt's method, which overwrites its arguments. Sets the predictor's
/// taps.
void choose_taps(Eigen::MatrixXf& taps, Eigen::VectorXf& target, std::span<const std::uint32_t> indices,
                 float thrift, Predictor& predictor) {
  const Eigen::Index count = taps.cols();
  const Eigen::VectorXf first_norms = taps.colwise().squaredNorm();
  Eigen::VectorXf norms = first_norms;
  Eigen::VectorXf overlaps = taps.transpose() * target;
  Eigen::MatrixXf factor(Predictor::most_taps, count);
  std::vector<Eigen::Index> chosen;
  std::vector<float> parts;
  while (chosen.size() < Predictor::most_taps) {
    Eigen::Index best = -1;
    float best_gain = 0;
    for (Eigen::Index i = 0; i < count; ++i) {
      if (!(norms[i] > 1e-9F * first_norms[i])) continue;
      const float energy = overlaps[i] * overlaps[i] / norms[i];
      const float gain =
          bits_per_energy * energy - entry_share * thrift * weight_bits(nearest_step(std::sqrt(energy / 12)));
      if (!(gain > best_gain)) continue;
      best = i;
      best_gain = gain;
    }
    if (best < 0) break;
    const Eigen::VectorXf direction = taps.col(best).normalized();
    parts.push_back(direction.dot(target));
    target -= parts.back() * direction;
    for (Eigen::Index i = 0; i < count; ++i) {
      const float part = factor(static_cast<Eigen::Index>(chosen.size()), i) = direction.dot(taps.col(i));
      if (norms[i] == 0) continue;
      taps.col(i) -= part * direction;
      norms[i] = i == best ? 0 : taps.col(i).squaredNorm();
      overlaps[i] = taps.col(i).dot(target);
    }
    chosen.push_back(best);
  }

  // Rounds from the last weight to the first, so that each makes up for those after it.
  predictor.taps.clear();
  float fewest_bits = 0;
  for (const float part : parts) fewest_bits += bits_per_energy * part * part;
  std::vector<Predictor::Tap> rounded(chosen.size());
  for (std::uint32_t precision = 0; precision <= Predictor::finest_precision; ++precision) {
    const double unit = 1.0 / (1U << precision);
    float bits = 0;
    for (auto i = std::ssize(chosen); i-- > 0;) {
      double rest = parts[i];
      for (auto later = i + 1; later < std::ssize(chosen); ++later)
        rest -= factor(i, chosen[later]) * unit * rounded[later].weight;
      rounded[i] = {indices[chosen[i]], nearest_step(rest / (factor(i, chosen[i]) * unit))};
      rest -= factor(i, chosen[i]) * unit * rounded[i].weight;
      bits += static_cast<float>(bits_per_energy * rest * rest) +
              (rounded[i].weight == 0 ? 0 : thrift * weight_bits(rounded[i].weight));
    }
    if (!(bits < fewest_bits)) continue;
    fewest_bits = bits;
    predictor.taps = rounded;
    predictor.precision = precision;
  }
  std::erase_if(predictor.taps, [](const Predictor::Tap& tap) { return tap.weight == 0; });
  if (predictor.taps.empty()) predictor.precision = 0;
  std::sort(predictor.taps.begin(), predictor.taps.end(),
            [](const auto& a, const auto& b) { return a.index < b.index; });
}

/// The smallest rotation that lines the axes up with the residual's principal ones.
std::array<std::int32_t, 3> principal_rotation(const Signal& residual) {
  // Each coefficient group counts alike once it is above the noise, as it does in bits.
  Axes spread = Axes::Zero();
  for (Eigen::Index i = 0; i < residual.rows(); i += group_size) {
    const Axes group = residual.middleRows<group_size>(i).transpose() * residual.middleRows<group_size>(i);
    spread += group / (group.trace() + noise_energy);
  }
  const Axes principal = Eigen::SelfAdjointEigenSolver<Axes>().computeDirect(spread).eigenvectors();
  Axes nearest = Axes::Identity();
  float largest_trace = 0;
  std::array<int, 3> order{0, 1, 2};
  do {
    Axes axes;
    for (int i = 0; i < 3; ++i) axes.col(i) = principal.col(order[i]) * (principal(i, order[i]) < 0 ? -1 : 1);
    if (!(axes.trace() > largest_trace && axes.determinant() > 0)) continue;
    nearest = axes;
    largest_trace = axes.trace();
  } while (std::next_permutation(order.begin(), order.end()));
  const Vec3 axis{nearest(2, 1) - nearest(1, 2), nearest(0, 2) - nearest(2, 0),
                  nearest(1, 0) - nearest(0, 1)};
  return nearest_lattice_point(axis / ((1 + nearest.trace()) * Predictor::rotation_unit));
}

class PredictorFitter {
 public:
  PredictorFitter(const TrackGraph& graph, std::uint32_t node, std::span<float* const> rows,
                  const FitSettings& settings, float mean_error)
      : graph_(graph),
        node_(node),
        rows_(rows),
        settings_(settings),
        size_(static_cast<Eigen::Index>(settings.stride)),
        frame_(graph.frame(node, settings.lean)),
        model_(settings.frame_count, mean_error) {
    scratch_.reshape(1, settings.stride);
  }

  Predictor fit() {
    Predictor best;
    float fewest_bits = model_.bits(residual(best));
    const auto offer = [&](const Predictor& predictor) {
      const float bits = model_.bits(residual(predictor)) + settings_.thrift * predictor_bits(predictor);
      const float saved = fewest_bits - bits;
      if (saved > 0) best = predictor;
      fewest_bits = std::min(fewest_bits, bits);
      return saved;
    };
    for (int pass = 0; pass < settings_.effort.fit_passes; ++pass) {
      float saved = offer(with_new_taps(best));
      Predictor turned = best;
      turned.rotation = {};
      turned.rotation = principal_rotation(residual(turned));
      if (turned.rotation != best.rotation) saved = std::max(saved, offer(turned));
      if (!(saved > least_saving)) break;
    }
    return best;
  }

 private:
  /// Maps rows in metres to the predictor's axes, in tolerances.
  [[nodiscard]] Axes to_local(const Predictor& predictor) const {
    return Axes(residual_axes(frame_, predictor).data()) / settings_.tolerance;
  }

  Eigen::Map<const Signal> predicted() {
    predict(rows_.data(), settings_.stride, settings_.stride, terms_.scalars, terms_.matrices, {},
            scratch_[0]);
    return {scratch_[0], size_, 3};
  }

  Signal residual(const Predictor& predictor) {
    make_terms(graph_, node_, predictor, terms_);
    terms_.add(ScalarTerm{node_, -1});
    return predicted().lazyProduct(-to_local(predictor));
  }

  /// Fits taps afresh, weighing each coefficient by what it costs under `predictor`.
  Predictor with_new_taps(Predictor predictor) {
    model_.bits(residual(predictor));
    const Eigen::VectorXf scales = model_.scales();
    predictor.taps.clear();
    Eigen::VectorXf target = residual(predictor).reshaped().cwiseProduct(scales);
    const Axes local = to_local(predictor);
    Eigen::MatrixXf taps(3 * size_, graph_.tap_count);
    std::vector<std::uint32_t> indices;
    for (std::uint32_t tap = 0; tap < graph_.tap_count; ++tap) {
      terms_.clear();
      graph_.add_tap(node_, tap, 1, terms_);
      if (terms_.scalars.empty() && terms_.matrices.empty()) continue;
      Eigen::Map<Signal>(taps.col(std::ssize(indices)).data(), size_, 3) =
          predicted().lazyProduct(local).cwiseProduct(Eigen::Map<const Signal>(scales.data(), size_, 3));
      indices.push_back(tap);
    }
    taps.conservativeResize(Eigen::NoChange, std::ssize(indices));
    choose_taps(taps, target, indices, settings_.thrift, predictor);
    return predictor;
  }

  const TrackGraph& graph_;
  std::uint32_t node_;
  std::span<float* const> rows_;
  const FitSettings& settings_;
  Eigen::Index size_;
  Frame frame_;
  RateModel model_;
  CoefficientRows scratch_;
  Terms terms_;
};

}  // namespace

float predictor_bits(const Predictor& predictor) {
  float bits = (predictor.rotates() ? rotation_bits : 0.0F) + (predictor.taps.empty() ? 0.0F : 3.0F);
  for (const Predictor::Tap& tap : predictor.taps) bits += weight_bits(tap.weight);
  return bits;
}

std::vector<Predictor> fit_predictors(const TrackGraph& graph, std::uint32_t node,
                                      std::span<float* const> rows, const FitSettings& settings) {
  std::vector<Predictor> rivals;
  for (const float error : std::span(mean_errors).first(settings.effort.predictors)) {
    Predictor predictor = PredictorFitter(graph, node, rows, settings, error).fit();
    if (std::find(rivals.begin(), rivals.end(), predictor) == rivals.end())
      rivals.push_back(std::move(predictor));
  }
  return rivals;
}

}  // namespace aspen
