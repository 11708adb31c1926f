#pragma once

#include <filesystem>
#include <vector>

#include "tools/cli/flags.h"

namespace aspen {

/// All that says what to encode, and how it moves.
struct InputFlags {
  std::filesystem::path path, cache;
  ReadOptions read;
  RiggingOptions plant;
  WindFlags wind;
};

struct Input {
  Source source;
  /// One for each wind, if it is a plant. A mesh in wind has been rigged, and has its clips as its own
  /// motion.
  std::vector<Animator> animators;
};

/// Declares the flags for reading, for the plant and for wind.
void add_input_flags(Command& command, InputFlags& flags);

/// A clip loops if it ends within the motion tolerance of `encode`.
Input read_input(const InputFlags& flags, const EncodeOptions& encode, Notes& notes);

std::vector<Animator> animators_for(const WindFlags& wind);

}  // namespace aspen
