#pragma once

#include <functional>
#include <vector>

#include "aspen/authoring/plants.h"
#include "forest/build/instancing.h"
#include "forest/manifest.h"

namespace aspen::forest {

struct StandOptions {
  InstancingOptions instancing;
  /// The most in one model. A plant that has more is pruned.
  std::size_t branches = 1500;
  /// At the top of the tallest model. It always loops. The air over a canopy is rougher than over a field.
  SwayOptions wind{.speed = 12, .turbulence = 0.35, .seconds = 8, .fps = 12};
  /// Its threads and its progress are those of the whole stand.
  EncodeOptions encode{.effort = 3};
  /// No pool is made, so that each model is a file that plays by itself.
  bool own_tables = false;
};

/// A whole stand, in memory.
struct Stand {
  /// Its scales are now those of the instances, relative to their representatives.
  PlantList list;
  Instancing instancing;
  Manifest manifest;
  std::vector<Bytes> assets;
};

/// Chooses representatives, grows and sways their models, and tiles the instances. Throws Error.
Stand make_stand(PlantList list, const SpeciesMap& map, const StandOptions& options, Notes& notes);

}  // namespace aspen::forest
