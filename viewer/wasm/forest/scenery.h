#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "aspen/forest.h"
#include "viewer/wasm/forest/figure.h"
#include "viewer/wasm/forest/ground.h"

namespace aspen::viewer {

/// Keeps the atlas in step with what a stand client holds. Whatever arrives or leaves does so gradually.
class Scenery {
 public:
  static constexpr double fading_seconds = 0.8;
  /// The atlas starts with the near ground and the far. Then each representative has two texels.
  static constexpr std::uint32_t representatives_address = 2 * Ground::texel_count;
  static constexpr std::uint32_t texels_in_plant = 4;

  /// A tile in the atlas: one texel of facts, and then its plants in the order that they were read.
  struct Plot {
    std::uint32_t address = 0;
    double shown = 0;  ///< Rises to 1.
  };

  /// A model. Its newer figure grows in while the older shrinks away.
  struct Cast {
    std::optional<Figure> newer, older;
    double progress = 1;
    std::uint32_t chunks = 0;  ///< That the newer was baked from.
    bool has_layers = false;

    /// How far the model is drawn from a figure, and not as a crown.
    [[nodiscard]] double shown() const { return (newer ? progress : 0) + (older ? 1 - progress : 0); }
  };

  /// The client has its manifest, and outlives this. The atlas has room for `budget` bytes, and for the
  /// ground, within the `most_texels` that the GPU allows.
  Scenery(const forest::StandClient& client, std::size_t budget, std::uint32_t most_texels = UINT32_MAX);

  /// Lets `elapsed` seconds pass. It bakes only a few figures in a call, the most needed first.
  void update(Vec3 eye, double elapsed);

  /// Nothing is fading, or waiting to be baked.
  [[nodiscard]] bool is_settled() const { return is_settled_; }
  [[nodiscard]] std::uint32_t atlas_texels() const { return atlas_texels_; }
  [[nodiscard]] std::vector<Texel>& writes() { return atlas_.writes; }

  /// An image that the page must put in a layer of its texture. It stays there, even if its model is evicted.
  struct Layer {
    std::uint32_t index = 0;
    Image image;
  };
  [[nodiscard]] std::uint32_t layer_count() const { return first_layers_.back(); }
  [[nodiscard]] std::vector<Layer>& new_layers() { return new_layers_; }

  [[nodiscard]] const Plot* plot(std::uint32_t tile) const;
  [[nodiscard]] const Cast& cast(std::uint32_t model) const { return casts_[model]; }
  [[nodiscard]] Ground::Place ground_at(Vec3 point) const;

 private:
  void update_plots(double step);
  void add_plot(std::uint32_t index, const forest::Tile& tile);
  void update_casts(double step);
  void recast(std::uint32_t model, const Decoder* decoder);
  void write_representatives();
  void update_ground(Vec3 eye, double elapsed);

  const forest::StandClient& client_;
  const forest::Manifest& manifest_;
  std::uint32_t atlas_texels_;
  Atlas atlas_;
  std::map<std::uint32_t, Plot> plots_;
  std::vector<Cast> casts_;
  std::vector<std::uint32_t> first_layers_{0};  ///< Of each model, and then their count.
  std::vector<Layer> new_layers_;
  Ground near_{4}, far_{40};
  Vec3 eye_;
  bool ground_is_stale_ = true, is_settled_ = false;
  double ground_age_ = 1e9;
};

}  // namespace aspen::viewer
