#pragma once

#include <span>
#include <string>

#include "aspen/authoring/files.h"

namespace aspen {

std::vector<std::string> clip_names(const Decoder& decoder);

/// The clip that `wanted` names: exactly, or else in any letter case, or else by its number from 1. Throws an
/// Error that names `file` and lists the clips.
std::size_t find_clip(std::span<const std::string> names, const std::string& wanted, const std::string& file);

/// The clips that `options` ask for, each once. Where they ask for none it is the first, with a note if there
/// are others.
std::vector<std::size_t> choose_clips(std::span<const std::string> names, const ReadOptions& options,
                                      const std::string& file, Notes& notes);

}  // namespace aspen
