#pragma once

#include <cstddef>
#include <filesystem>

#include "stream/http/site.h"

namespace aspen {

/// Writes the site's pages, its list of files and those files into `folder`, for any web server to give out.
/// Returns the number of files. It replaces an earlier export, but no one else's pages. Throws Error.
std::size_t export_site(const Site& site, const std::filesystem::path& folder);

}  // namespace aspen
