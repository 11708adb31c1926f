#include "formats/io/gzip.h"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>

#include "aspen/authoring/error.h"

namespace aspen {
namespace {

constexpr int gzip_window = 16 + MAX_WBITS;

}  // namespace

Gunzip::Gunzip(std::FILE* file, std::string name)
    : file_(file), name_(std::move(name)), stream_(std::make_unique<z_stream>()) {
  if (inflateInit2(stream_.get(), gzip_window) != Z_OK)
    throw Error(name_ + ": there is no memory to inflate it");
}

Gunzip::~Gunzip() { inflateEnd(stream_.get()); }

std::size_t Gunzip::read(std::span<std::byte> bytes) {
  z_stream& stream = *stream_;
  std::size_t filled = 0;
  while (filled < bytes.size()) {
    if (stream.avail_in == 0) {
      stream.next_in = packed_.data();
      stream.avail_in = std::fread(packed_.data(), 1, packed_.size(), file_);
      packed_bytes_ += stream.avail_in;
    }
    if (!within_member_) {
      // As in gzip itself, zeros may pad the end.
      if (stream.avail_in == 0) break;
      for (; stream.avail_in > 0 && *stream.next_in == 0; --stream.avail_in) ++stream.next_in;
      if (stream.avail_in == 0) continue;
      inflateReset(&stream);
    }
    const auto room = static_cast<uInt>(std::min<std::size_t>(bytes.size() - filled, 1 << 20));
    stream.next_out = reinterpret_cast<Bytef*>(bytes.data() + filled);
    stream.avail_out = room;
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) {
      throw Error(fmt::format("{}: its gzip data is {}; copy or compress it again", name_,
                              status == Z_BUF_ERROR ? "cut off" : "damaged"));
    }
    within_member_ = status != Z_STREAM_END;
    filled += room - stream.avail_out;
    plain_bytes_ += room - stream.avail_out;
    if (plain_bytes_ > most_inflated_bytes(packed_bytes_)) {
      throw Error(fmt::format("{}: it inflates to over {} times its size; if that is right, gunzip it first",
                              name_, most_inflation));
    }
  }
  return filled;
}

}  // namespace aspen
