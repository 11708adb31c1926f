#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "aspen/affine.h"
#include "aspen/authoring/encoder.h"
#include "formats/gltf/gltf_nodes.h"

namespace aspen {

/// One of a document's animations, or several that play together.
class GltfAnimation {
 public:
  /// `nodes` are at rest. Where two animations move the same thing, the later one does.
  GltfAnimation(GltfDocument& document, std::span<const GltfNodeState> nodes,
                std::span<const gltf::Animation* const> animations, std::string name, Notes& notes);

  /// Sets the flag of each node whose weights it moves, or else whose transform.
  void mark(bool of_weights, std::vector<bool>& nodes) const;

  /// Frames from the first key to the last: at `fps`, or else at a rate that hits every key, or else
  /// about 30.
  [[nodiscard]] ClipInfo frames(std::optional<double> fps) const;

  /// `seconds` count from the first key. Before its own first and after its last, a channel holds that key's
  /// value.
  void apply(double seconds, std::span<GltfNodeState> nodes) const;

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

  void add_channels(GltfDocument& document, std::span<const GltfNodeState> nodes,
                    const gltf::Animation* animation);

  std::string name_;
  std::vector<Channel> channels_;
  std::vector<float> key_times_;  ///< Of all channels, rising.
};

/// Those that `options` ask for, or else the first. One that moves nothing is left out.
std::vector<GltfAnimation> read_animations(GltfDocument& document, std::span<const GltfNodeState> nodes,
                                           const ReadOptions& options, Notes& notes);

}  // namespace aspen
