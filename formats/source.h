#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <variant>

#include "animation/clip.h"
#include "animation/encode/encoder.h"
#include "codec/mesh.h"
#include "codec/skeleton.h"
#include "formats/read_options.h"

namespace aspen {

/// What there is to encode.
struct Source {
  std::string name;  ///< For messages.
  std::variant<Skeleton, Mesh> shape;
  std::unique_ptr<Clip> motion;  ///< Of the shape's own points, or null.
};

/// Reads any file that Aspen reads, by its extension. `cache` is empty, or names an MDD or PC2 file that
/// moves the shape's vertices. A cache by itself is a cloud of points. Throws Error.
Source read_source(const std::filesystem::path& path, const std::filesystem::path& cache, ReadOptions options,
                   Notes& notes);

/// `animate`, if given, moves a plant in place of the source's own motion. Throws Error.
Encoded encode_source(Source& source, const Animator& animate, const EncodeOptions& options);

/// The plant of a source. Throws Error if it holds a mesh.
const Skeleton& skeleton_of(const Source& source);

std::uint64_t point_count(const Source& source);

}  // namespace aspen
