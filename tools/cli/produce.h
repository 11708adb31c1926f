#pragma once

#include <filesystem>

#include "aspen/authoring/files.h"
#include "tools/cli/flags.h"

namespace aspen {

/// Throws now if `output` is of no kind that Aspen writes, cannot take `style`, or cannot be written.
void check_output(const std::filesystem::path& output, PlantStyle style);

/// Notes what the stream lacks of its source.
void note_losses(const Source& source, const Encoded& encoded, Notes& notes);

/// Encodes `source`, swaying it if `wind` has a speed, and writes what the extension of `output` names: the
/// stream, or anything that `aspen decode` makes of it. Then prints `notes`, and for a stream its summary.
/// For a grown plant: `produce({"willow", std::move(skeleton)}, ...)`.
void produce(Source source, const WindFlags& wind, EncodeOptions options, const std::filesystem::path& output,
             PlantStyle style = PlantStyle::natural, Notes notes = {});

}  // namespace aspen
