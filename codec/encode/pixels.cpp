#include "codec/encode/pixels.h"

#include <png.h>
#include <turbojpeg.h>

#include <memory>

#include "aspen/authoring/error.h"
#include "codec/colour.h"
#include "codec/encode/image_file.h"

namespace aspen {
namespace {

constexpr std::uint32_t longest_side = 8192;

using Jpeg = std::unique_ptr<void, decltype(&tjDestroy)>;

bool make_room(Pixels& pixels, std::uint32_t width, std::uint32_t height) {
  if (std::min(width, height) == 0 || std::max(width, height) > longest_side) return false;
  pixels = {width, height, std::vector<Rgba>(std::size_t{width} * height)};
  return true;
}

bool read_png(const Image& image, Pixels& pixels) {
  png_image png{.version = PNG_IMAGE_VERSION};
  const std::unique_ptr<png_image, decltype(&png_image_free)> freed(&png, png_image_free);
  if (png_image_begin_read_from_memory(&png, image.data(), image.size()) == 0) return false;
  png.format = PNG_FORMAT_RGBA;
  return make_room(pixels, png.width, png.height) &&
         png_image_finish_read(&png, nullptr, pixels.rows.data(), 0, nullptr) != 0;
}

bool read_jpeg(const Image& image, Pixels& pixels) {
  const Jpeg jpeg(tjInitDecompress(), tjDestroy);
  const auto* bytes = reinterpret_cast<const unsigned char*>(image.data());
  int width = 0, height = 0, sampling = 0, space = 0;
  return tjDecompressHeader3(jpeg.get(), bytes, image.size(), &width, &height, &sampling, &space) == 0 &&
         make_room(pixels, width, height) &&
         tjDecompress2(jpeg.get(), bytes, image.size(), pixels.rows[0].data(), width, 0, height, TJPF_RGBA,
                       TJFLAG_LIMITSCANS) == 0;
}

/// Sums light, and not its codes.
class Mixture {
 public:
  void add(Rgba pixel) {
    static const std::array linear = [] {
      std::array<double, 256> table{};
      for (std::size_t code = 0; code < table.size(); ++code) table[code] = srgb_to_linear(code);
      return table;
    }();
    light_ += Vec3{linear[pixel[0]], linear[pixel[1]], linear[pixel[2]]} * pixel[3];
    opacity_ += pixel[3];
    ++count_;
  }
  [[nodiscard]] Vec3 colour() const { return light_ / std::max(opacity_, 1.0); }
  [[nodiscard]] Rgba pixel() const {
    const auto [red, green, blue] = srgb_of(colour());
    return {red, green, blue, to_byte(opacity_ / 255 / count_)};
  }

 private:
  Vec3 light_;
  double opacity_ = 0, count_ = 0;
};

}  // namespace

std::optional<Pixels> pixels_of(const Image& image) {
  Pixels pixels;
  const std::string_view type = media_type(image);
  if (type == "image/png" ? read_png(image, pixels) : type == "image/jpeg" && read_jpeg(image, pixels))
    return pixels;
  return std::nullopt;
}

Vec3 mean_colour(const Pixels& pixels) {
  Mixture all;
  for (const Rgba pixel : pixels.rows) all.add(pixel);
  return all.colour();
}

Pixels shrunk(Pixels pixels, std::uint32_t most) {
  while (std::max(pixels.width, pixels.height) > most) {
    Pixels half{(pixels.width + 1) / 2, (pixels.height + 1) / 2};
    for (std::uint32_t y = 0; y < pixels.height; y += 2) {
      for (std::uint32_t x = 0; x < pixels.width; x += 2) {
        Mixture four;
        for (const std::size_t row : {y, std::min(y + 1, pixels.height - 1)}) {
          for (const std::size_t column : {x, std::min(x + 1, pixels.width - 1)})
            four.add(pixels.rows[row * pixels.width + column]);
        }
        half.rows.push_back(four.pixel());
      }
    }
    pixels = std::move(half);
  }
  const auto [red, green, blue] = srgb_of(mean_colour(pixels));
  for (Rgba& pixel : pixels.rows) pixel = pixel[3] == 0 ? Rgba{red, green, blue, 0} : pixel;
  return pixels;
}

Image jpeg_of(const Pixels& pixels) {
  constexpr int quality = 85;
  const Jpeg jpeg(tjInitCompress(), tjDestroy);
  const auto width = static_cast<int>(pixels.width), height = static_cast<int>(pixels.height);
  unsigned long size = tjBufSize(width, height, TJSAMP_420);
  Image image(size);
  auto* bytes = reinterpret_cast<unsigned char*>(image.data());
  if (tjCompress2(jpeg.get(), pixels.rows[0].data(), width, 0, height, TJPF_RGBX, &bytes, &size, TJSAMP_420,
                  quality, TJFLAG_NOREALLOC) != 0)
    throw Error(std::string("an image cannot be compressed: ") + tjGetErrorStr2(jpeg.get()));
  image.resize(size);
  return image;
}

}  // namespace aspen
