#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "animation/clip.h"
#include "animation/transform.h"
#include "codec/container/header.h"
#include "codec/mesh.h"
#include "codec/plant/plant.h"
#include "codec/skeleton.h"

namespace aspen {

struct Pooling;

/// The order of a file's motion.
enum class Order : std::uint8_t {
  layers,        ///< Layers by importance, each depth-first: any prefix gives the best whole clip.
  depth_first,   ///< One layer: the earliest frames become final first.
  coarse_first,  ///< Wavelet level by wavelet level.
};

struct EncodeOptions {
  /// In metres. Without one, each tolerance scales with the object.
  std::optional<double> shape_tolerance;
  std::optional<double> motion_tolerance;
  /// From 1, the fastest, to 9, the smallest.
  int effort = 5;
  Order order = Order::layers;
  /// 0 uses every core. The bytes are the same for any number.
  unsigned threads = 0;
  /// Only a Decoder that is given the same family can read the result.
  TransformFamily transform = wavelets();
  /// Told the share of the work that is done, from 0 to 1, on the calling thread.
  std::function<void(double)> on_progress;
  /// For the models of a stand, which share their tables.
  const Pooling* pooling = nullptr;
};

/// A whole file, and the errors measured by decoding it. Distances are in metres.
struct Encoded {
  std::vector<std::byte> bytes;
  Header header;
  double shape_error = 0;   ///< The largest, from an input point.
  double radius_error = 0;  ///< The largest, as a share of the input's radius.
  double motion_error = 0;  ///< The largest, over every track and frame.
  double motion_rms = 0;
};

/// Makes the motion of a plant's tracks, relative to the same origin as the plant.
using Animator = std::function<std::unique_ptr<Clip>(const Plant&)>;

// All of these throw Error on input that cannot be coded within the tolerances.

/// Fits Bézier branches to a skeleton. `animate`, if given, moves the plant as it will be decoded.
Encoded encode_plant(const Skeleton& skeleton, const Animator& animate, const EncodeOptions& options);

/// Keeps the skeleton's own points as the tracks of `cache`, in the order of `Axis::vertices`.
Encoded encode_plant(const Skeleton& skeleton, Clip& cache, const EncodeOptions& options);

/// `cache` is null for a still mesh.
Encoded encode_mesh(const Mesh& mesh, Clip* cache, const EncodeOptions& options);

}  // namespace aspen
