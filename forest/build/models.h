#pragma once

#include <cstddef>
#include <string>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/files.h"
#include "aspen/authoring/plants.h"
#include "codec/plant/pool.h"
#include "forest/manifest.h"

namespace aspen::forest {

/// Reads a scanned tree, and stands it on the origin with z up. Throws Error.
Skeleton read_scan(const std::string& path, Notes& notes);

/// Keeps the `most` branches that bear the most wood, and moves the foliage of the rest onto them.
void prune(Skeleton& skeleton, std::size_t most);

double height_of(const Skeleton& skeleton);
/// At breast height, or a third of the way up a plant that is small.
double diameter_of(const Skeleton& skeleton);

struct EncodedModel {
  Bytes file;
  Model model;
  Colour leaf_colour{};
  double diameter = 0;
};

/// `skeleton` stands on the origin with z up. Without tolerances in `options`, they suit a plant among
/// thousands. Throws Error.
EncodedModel encode_model(const Skeleton& skeleton, const SwayOptions& wind, EncodeOptions options,
                          Pooling pooling = {});

}  // namespace aspen::forest
