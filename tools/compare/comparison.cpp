#include "tools/compare/comparison.h"

#include <filesystem>
#include <utility>

#include "aspen/authoring/error.h"
#include "codec/encode/format_length.h"

namespace aspen::comparison {
namespace {

constexpr std::array tolerance_scales{0.5, 1.0, 2.0, 4.0, 8.0};
constexpr std::array coarse_scales{4.0, 16.0, 64.0};
constexpr std::array dropped_shares{0.5, 0.75, 0.9, 0.95, 0.98, 0.99};
/// Of the size of Aspen's own stream.
constexpr std::array budget_shares{0.25, 0.5, 0.75};

/// Encoding takes nearly all of the time, so progress counts the encodings.
constexpr double encoding_count = 1 + bases.size() * (prefilters.size() + tolerance_scales.size() - 1 +
                                                      orders.size() - 1 + coarse_scales.size());

class Study {
 public:
  Study(Source source, const Animator& animate, EncodeOptions options, std::optional<std::uint64_t> budget)
      : result_{.name = std::filesystem::path(source.name).filename(), .effort = options.effort},
        order_(options.order),
        on_progress_(std::move(options.on_progress)),
        specimen_(std::move(source), animate, as_first_encoding(options), budget) {
    const Decoder& decoder = specimen_.decoder();
    result_.header = *decoder.header();
    result_.plant = decoder.plant();
    result_.mesh = decoder.mesh();
  }

  void try_prefilters() {
    for (const Basis basis : bases) {
      for (const Prefilter prefilter : prefilters)
        result_.filters.push_back(run({basis, prefilter}, order_, 1));
      const std::span tried = std::span(result_.filters).last(prefilters.size());
      result_.finalists.push_back(
          basis == Basis::wavelet
              ? *std::ranges::find(tried, Method{}, &Trial::method)
              : *std::ranges::min_element(tried, {}, [](const Trial& trial) { return trial.bytes.size(); }));
    }
  }

  void try_tolerances(Notes& notes) {
    for (const Trial& finalist : result_.finalists) {
      for (const double scale : tolerance_scales) {
        try {
          result_.rates.push_back(scale == 1 ? finalist : run(finalist.method, order_, scale));
        } catch (const Error& error) {
          // The user's own tolerance may be the finest that floats allow.
          if (scale >= 1) throw;
          notes.push_back("the " + std::string(name_of(finalist.method.basis)) + " is left out at " +
                          format_length(scale * finalist.tolerance) + ": " + error.what());
        }
      }
    }
  }

  void try_dropping() {
    const Recording& motion = specimen_.motion();
    std::vector<Point> rest;
    if (result_.header.subject == Subject::plant) rest = rest_pose(result_.plant);
    for (const Vec3 vertex : result_.mesh.vertices) rest.push_back(to_point(vertex));
    result_.shown = liveliest_signal(motion);
    const std::span last = motion.frame(motion.info.frame_count - 1);
    result_.original = {.trajectory = trajectory_of(motion, rest, result_.shown),
                        .last_frame = std::vector(last.begin(), last.end())};
    for (const Trial& finalist : result_.finalists) {
      for (Remnant& remnant : drop_coefficients(motion, rest, result_.header.segment_frames, finalist.method,
                                                dropped_shares, result_.shown))
        result_.remnants.push_back(std::move(remnant));
    }
  }

  void try_orders() {
    for (const double share : budget_shares)
      result_.budgets.push_back(std::llround(share * static_cast<double>(result_.finalists[0].bytes.size())));
    for (const Trial& finalist : result_.finalists) {
      for (const Order order : orders) {
        result_.arrivals.push_back(study_arrival(order == order_ ? finalist : run(finalist.method, order, 1),
                                                 specimen_.motion(), result_.budgets));
      }
    }
  }

  void try_prefixes() {
    for (const Trial& finalist : result_.finalists) {
      for (const double scale : coarse_scales) {
        result_.costs.push_back(
            streaming_cost(finalist, specimen_.run_coarse(finalist.method, order_, scale, next_encoding()),
                           specimen_.motion()));
      }
    }
  }

  Comparison finish() { return std::move(result_); }

 private:
  std::function<void(double)> next_encoding() {
    return [this, done = encodings_++](double share) {
      if (on_progress_) on_progress_((done + share) / encoding_count);
    };
  }

  EncodeOptions as_first_encoding(EncodeOptions options) {
    options.transform = wavelets();
    options.on_progress = next_encoding();
    return options;
  }

  Trial run(Method method, Order order, double scale) {
    return specimen_.run(method, order, scale, next_encoding());
  }

  Comparison result_;
  Order order_;
  std::function<void(double)> on_progress_;
  int encodings_ = 0;
  Specimen specimen_;
};

}  // namespace

Comparison compare(Source source, const Animator& animate, EncodeOptions options,
                   std::optional<std::uint64_t> budget, Notes& notes) {
  Study study(std::move(source), animate, std::move(options), budget);
  study.try_prefilters();
  study.try_tolerances(notes);
  study.try_dropping();
  study.try_orders();
  study.try_prefixes();
  return study.finish();
}

}  // namespace aspen::comparison
