#pragma once

#include <string_view>

namespace aspen {

/// What the head of an HTTP reply says. A header that is absent, or that a browser hides, is empty.
struct ReplyHead {
  unsigned status = 0;
  std::string_view etag, last_modified, content_range;
};

}  // namespace aspen
