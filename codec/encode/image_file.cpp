#include "codec/encode/image_file.h"

#include <zlib.h>

#include <string>

#include "aspen/authoring/error.h"

namespace aspen {
namespace {

constexpr std::string_view png_signature = "\x89PNG\r\n\x1A\n";

std::string big_endian(std::uint32_t value) {
  return {static_cast<char>(value >> 24), static_cast<char>(value >> 16), static_cast<char>(value >> 8),
          static_cast<char>(value)};
}

std::string png_chunk(const std::string& type, const std::string& data) {
  const std::string body = type + data;
  return big_endian(data.size()) + body +
         big_endian(crc32(0, reinterpret_cast<const Bytef*>(body.data()), body.size()));
}

}  // namespace

std::string_view media_type(const Image& image) {
  const std::string_view bytes(reinterpret_cast<const char*>(image.data()), image.size());
  if (bytes.starts_with(png_signature)) return "image/png";
  if (bytes.starts_with("\xFF\xD8\xFF")) return "image/jpeg";
  return bytes.size() > 12 && bytes.starts_with("RIFF") && bytes.substr(8, 4) == "WEBP" ? "image/webp" : "";
}

Image png_of(std::span<const Rgba> pixels, std::uint32_t width) {
  std::vector<Bytef> rows;
  for (std::size_t i = 0; i < pixels.size(); ++i) {
    if (i % width == 0) rows.push_back(0);  // The row has no filter.
    rows.insert(rows.end(), pixels[i].begin(), pixels[i].end());
  }
  uLongf size = compressBound(rows.size());
  std::string packed(size, ' ');
  if (compress(reinterpret_cast<Bytef*>(packed.data()), &size, rows.data(), rows.size()) != Z_OK)
    throw Error("there is no memory to compress an image");
  packed.resize(size);
  const std::string eight_bit_rgba{8, 6, 0, 0, 0};
  const std::string file =
      std::string(png_signature) +
      png_chunk("IHDR", big_endian(width) + big_endian(pixels.size() / width) + eight_bit_rgba) +
      png_chunk("IDAT", packed) + png_chunk("IEND", "");
  const std::span bytes = std::as_bytes(std::span(file));
  return {bytes.begin(), bytes.end()};
}

}  // namespace aspen
