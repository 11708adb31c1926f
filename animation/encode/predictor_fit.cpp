#include "animation/encode/predictor_fit.h"

#include <Eigen/Core>
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <limits>
#include <numbers>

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
/// most that it leaves in one coefficient; and the energy below which a cell is mostly dropped.
constexpr std::array mean_errors{0.3F, 0.18F, 0.42F, 0.24F, 0.12F, 0.36F, 0.55F, 0.08F, 0.8F};
constexpr float highest_level = 8;
constexpr float noise_energy = 3;
/// In bits: a cue with a weight of 0, a rotation, and the saving that makes another pass worth its time.
constexpr float cue_bits = 7.5F;
constexpr float rotation_bits = 20;
constexpr float least_saving = 4;
/// Cues work together, so one is tried once it repays this share of its cost.
constexpr float entry_share = 0.55F;

/// What a residual would cost, by reverse water-filling: cells above a level pay for each doubling, and
/// those below it use up the error that the bound allows.
class RateModel {
 public:
  RateModel(std::uint32_t frame_count, float mean_error)
      : budget_(mean_error * static_cast<float>(frame_count) / cell_size) {}

  float bits(const Signal& residual) {
    energies_ =
        residual.reshaped(cell_size, residual.size() / cell_size).colwise().squaredNorm().transpose() /
        cell_size;
    level_ = budget_ / static_cast<float>(energies_.size());
    for (int i = 0; i < 6; ++i) {
      const float below = (energies_ < level_).select(energies_, 0).sum();
      const auto above = static_cast<float>((energies_ >= level_).count());
      level_ = std::min((budget_ - below) / std::max(above, 0.01F), highest_level);
    }
    const Eigen::ArrayXf shares = energies_ / level_;
    return cell_size * bits_per_energy * (shares.max(1).log().sum() + shares.min(1).sum() - budget_ / level_);
  }

  /// For each coefficient of the last residual, the root of the weight of its squared error.
  [[nodiscard]] Eigen::VectorXf scales() const {
    return energies_.max(level_).rsqrt().transpose().replicate<cell_size, 1>().reshaped();
  }

 private:
  float budget_;
  float level_ = 0;
  Eigen::ArrayXf energies_;
};

float weight_bits(std::int32_t weight) {
  return cue_bits + 1.2F * std::log2(1.0F + static_cast<float>(std::abs(weight)));
}

/// Greedy least squares by Gram and Schmidt's method, which overwrites its arguments. Sets the predictor's
/// cues.
void choose_cues(Eigen::MatrixXf& cues, Eigen::VectorXf& target, std::span<const std::uint32_t> indices,
                 Predictor& predictor) {
  const Eigen::Index count = cues.cols();
  const Eigen::VectorXf first_norms = cues.colwise().squaredNorm();
  Eigen::VectorXf norms = first_norms;
  Eigen::VectorXf overlaps = cues.transpose() * target;
  Eigen::MatrixXf factor(Predictor::most_cues, count);
  std::vector<Eigen::Index> chosen;
  std::vector<float> parts;
  while (chosen.size() < Predictor::most_cues) {
    Eigen::Index best = -1;
    float best_gain = 0;
    for (Eigen::Index i = 0; i < count; ++i) {
      if (!(norms[i] > 1e-9F * first_norms[i])) continue;
      const float energy = overlaps[i] * overlaps[i] / norms[i];
      const float gain =
          bits_per_energy * energy - entry_share * weight_bits(nearest_step(std::sqrt(energy / 12)));
      if (!(gain > best_gain)) continue;
      best = i;
      best_gain = gain;
    }
    if (best < 0) break;
    const Eigen::VectorXf direction = cues.col(best).normalized();
    parts.push_back(direction.dot(target));
    target -= parts.back() * direction;
    for (Eigen::Index i = 0; i < count; ++i) {
      const float part = factor(static_cast<Eigen::Index>(chosen.size()), i) = direction.dot(cues.col(i));
      if (norms[i] == 0) continue;
      cues.col(i) -= part * direction;
      norms[i] = i == best ? 0 : cues.col(i).squaredNorm();
      overlaps[i] = cues.col(i).dot(target);
    }
    chosen.push_back(best);
  }

  // Rounds from the last weight to the first, so that each makes up for those after it.
  predictor.cues.clear();
  float fewest_bits = 0;
  for (const float part : parts) fewest_bits += bits_per_energy * part * part;
  std::vector<Predictor::Cue> rounded(chosen.size());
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
              (rounded[i].weight == 0 ? 0 : weight_bits(rounded[i].weight));
    }
    if (!(bits < fewest_bits)) continue;
    fewest_bits = bits;
    predictor.cues = rounded;
    predictor.precision = precision;
  }
  std::erase_if(predictor.cues, [](const Predictor::Cue& cue) { return cue.weight == 0; });
  if (predictor.cues.empty()) predictor.precision = 0;
  std::sort(predictor.cues.begin(), predictor.cues.end(),
            [](const auto& a, const auto& b) { return a.index < b.index; });
}

/// The smallest rotation that lines the axes up with the residual's principal ones.
std::array<std::int32_t, 3> principal_rotation(const Signal& residual) {
  // Each cell counts alike once it is above the noise, as it does in bits.
  Axes spread = Axes::Zero();
  for (Eigen::Index i = 0; i < residual.rows(); i += cell_size) {
    const Axes cell = residual.middleRows<cell_size>(i).transpose() * residual.middleRows<cell_size>(i);
    spread += cell / (cell.trace() + noise_energy);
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
      const float bits = model_.bits(residual(predictor)) + predictor_bits(predictor);
      const float saved = fewest_bits - bits;
      if (saved > 0) best = predictor;
      fewest_bits = std::min(fewest_bits, bits);
      return saved;
    };
    for (int pass = 0; pass < settings_.effort.fit_passes; ++pass) {
      float saved = offer(with_new_cues(best));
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
    predict(rows_.data(), settings_.stride, settings_.stride, terms_.shares, terms_.levers, {}, scratch_[0]);
    return {scratch_[0], size_, 3};
  }

  Signal residual(const Predictor& predictor) {
    make_terms(graph_, node_, predictor, terms_);
    terms_.add(Share{node_, -1});
    return predicted().lazyProduct(-to_local(predictor));
  }

  /// Fits cues afresh, weighing each coefficient by what it costs under `predictor`.
  Predictor with_new_cues(Predictor predictor) {
    model_.bits(residual(predictor));
    const Eigen::VectorXf scales = model_.scales();
    predictor.cues.clear();
    Eigen::VectorXf target = residual(predictor).reshaped().cwiseProduct(scales);
    const Axes local = to_local(predictor);
    Eigen::MatrixXf cues(3 * size_, graph_.cue_count);
    std::vector<std::uint32_t> indices;
    for (std::uint32_t cue = 0; cue < graph_.cue_count; ++cue) {
      terms_.clear();
      graph_.add_cue(node_, cue, 1, terms_);
      if (terms_.shares.empty() && terms_.levers.empty()) continue;
      Eigen::Map<Signal>(cues.col(std::ssize(indices)).data(), size_, 3) =
          predicted().lazyProduct(local).cwiseProduct(Eigen::Map<const Signal>(scales.data(), size_, 3));
      indices.push_back(cue);
    }
    cues.conservativeResize(Eigen::NoChange, std::ssize(indices));
    choose_cues(cues, target, indices, predictor);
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
  float bits = (predictor.rotates() ? rotation_bits : 0.0F) + (predictor.cues.empty() ? 0.0F : 3.0F);
  for (const Predictor::Cue& cue : predictor.cues) bits += weight_bits(cue.weight);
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
