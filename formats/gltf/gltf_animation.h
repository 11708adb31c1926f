#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "aspen/authoring/encoder.h"
#include "formats/gltf/gltf_document.h"
#include "formats/mesh/affine.h"

namespace aspen {

/// What an animation can change in a node.
struct GltfNodeState {
  Vec3 translation;
  Quaternion rotation;
  Vec3 scale{1, 1, 1};
  std::vector<double> weights;  ///< One for each morph target of its mesh.
};

/// One of a document's animations.
class GltfAnimation {
 public:
  /// Of `options.clip`, or the first. Without any it changes nothing. `nodes` are at rest.
  GltfAnimation(GltfDocument& document, std::span<const GltfNodeState> nodes, const ReadOptions& options,
                Notes& notes);

  /// Frames from time 0 to the last key: at `fps`, or else at a rate that hits every key, or else about 30.
  [[nodiscard]] ClipInfo frames(std::optional<double> fps) const;

  /// Before its first key and after its last, a channel holds that key's value.
  void apply(double seconds, std::span<GltfNodeState> nodes) const;

  /// The numbers that `apply` works out.
  [[nodiscard]] std::uint64_t width() const;

 private:
  enum class Path : std::uint8_t { translation, rotation, scale, weights };
  enum class Interpolation : std::uint8_t { step, linear, cubic };

  struct Channel {
    std::size_t node = 0;
    Path path = Path::translation;
    Interpolation interpolation = Interpolation::linear;
    std::size_t width = 0;
    std::vector<float> times, values;

    void sample(double seconds, std::span<double> out) const;
  };

  std::vector<Channel> channels_;
  std::vector<float> key_times_;  ///< Of all channels, rising.
};

}  // namespace aspen
