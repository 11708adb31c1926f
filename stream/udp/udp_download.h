#pragma once

#include <memory>
#include <string>

#include "aspen/authoring/clients.h"

namespace aspen {

/// As `download`, from a udp:// address. It takes the most important chunks that fit in `most_bytes`,
/// whatever the frame. `copy`, if given, gets those that have arrived, in the file's order. Throws Error.
std::unique_ptr<Decoder> download_datagrams(const std::string& url, const DownloadOptions& options,
                                            Notes& notes, Bytes* copy = nullptr);

}  // namespace aspen
