#pragma once

#include <functional>
#include <optional>
#include <string>

#include "aspen/authoring/files.h"
#include "formats/vrml/scene.h"

// Coded VRML, as docs/vrml.md specifies it. `name` is for messages. All are safe on any bytes, and throw
// Error.

namespace aspen::vrml {

struct PackOptions {
  /// How far any vertex may move in world space, in metres. Without one, it scales with the scene.
  std::optional<double> tolerance;
  /// Leave CoordinateInterpolators plain, since a browser cannot play them coded.
  bool plain_morphs = false;
  /// Told the share of the work that is done, from 0 to 1.
  std::function<void(double)> on_progress;
};

/// The largest error in each number of a texture coordinate, a colour and a unit normal.
inline constexpr double texture_tolerance = 1e-4, colour_tolerance = 1e-3, normal_tolerance = 5e-3;

struct Packed {
  std::string text;
  double tolerance = 0;
  std::size_t coded_nodes = 0;
};

/// Codes the face sets and interpolators in a file's bytes, and declares their decoders.
Packed pack(std::string bytes, const std::string& name, const PackOptions& options, Notes& notes);

/// Gives plain VRML back.
std::string unpack(std::string bytes, const std::string& name, Notes& notes);

bool is_packed(const Scene& scene);

/// The scene's text, with plain nodes for its coded ones.
std::string unpacked(const Scene& scene);

/// A file's own bytes if they can be parsed as they are, or else, with a note, their plain UTF-8.
std::string editable_text(std::string bytes, const std::string& name, Notes& notes);

}  // namespace aspen::vrml
