#include "stream/http/gzip.h"

#define ZLIB_CONST
#include <zlib.h>

#include <new>

namespace aspen {

bool accepts_gzip(std::string_view header) {
  const std::size_t start = header.find("gzip");
  if (start == std::string_view::npos) return false;
  const std::string_view entry = header.substr(start, header.find(',', start) - start);
  return entry.find('=') == std::string_view::npos ||
         entry.find_first_of("123456789") != std::string_view::npos;
}

std::string gzipped(std::string_view text) {
  constexpr int window_with_gzip_header = MAX_WBITS + 16;
  z_stream stream{};
  if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, window_with_gzip_header, MAX_MEM_LEVEL,
                   Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
  std::string packed(deflateBound(&stream, text.size()), 0);
  stream.next_in = reinterpret_cast<const Bytef*>(text.data());
  stream.avail_in = text.size();
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = packed.size();
  deflate(&stream, Z_FINISH);  // It cannot fail with this much room.
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

}  // namespace aspen
