#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "formats/aspen_file.h"
#include "stream/http/http_stream.h"

namespace aspen {

struct DownloadOptions {
  std::uint64_t most_bytes = every_byte;
  /// Fetch this frame first, and stop once it is final.
  std::optional<std::uint32_t> frame;
  /// Is told the share of the file that has arrived, from 0 to 1.
  std::function<void(double)> on_progress;
};

/// Reads a file from an http:// or https:// address, as `read_aspen` does from a path, and starts again if it
/// changes meanwhile. If the server dies, what has arrived is returned with a note. `copy`, if given, gets
/// the file's bytes up to the first that is missing. Throws Error.
std::unique_ptr<Decoder> download(const std::string& url, const DownloadOptions& options, Notes& notes,
                                  Bytes* copy = nullptr);

}  // namespace aspen
