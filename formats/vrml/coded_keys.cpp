#include "formats/vrml/coded_keys.h"

#include <algorithm>
#include <limits>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/error.h"
#include "codec/lattice.h"
#include "formats/vrml/placement.h"
#include "formats/vrml/tuple_code.h"

namespace aspen::vrml {
namespace {

constexpr std::uint32_t most_key_places = 9;
/// Of a coded CoordinateInterpolator's tolerance, kept back for writing its values as short decimals.
constexpr double printing_share = 0.05;

/// Keys as an exporter made them: frame numbers over a frame count, rounded to so many decimal places.
struct Timing {
  std::uint32_t ticks = 1, places = 0;
  std::vector<std::int64_t> numbers;
};

double key_at(const Timing& timing, std::int64_t number) {
  const double scale = std::pow(10, timing.places);
  return std::floor(static_cast<double>(number) * scale / timing.ticks + 0.5) / scale;
}

bool fit(Timing& timing, std::span<const double> keys) {
  timing.numbers.clear();
  return std::ranges::all_of(keys, [&](double key) {
    timing.numbers.push_back(nearest_step(key * timing.ticks));
    return static_cast<float>(key_at(timing, timing.numbers.back())) == static_cast<float>(key);
  });
}

/// The fewest ticks that give every key's very float.
std::optional<Timing> find_timing(std::span<const double> keys) {
  constexpr std::uint32_t most_tried = 20'000;
  for (Timing decimal; decimal.places <= most_key_places; ++decimal.places, decimal.ticks *= 10) {
    if (!fit(decimal, keys)) continue;
    for (Timing frames{1, decimal.places}; frames.ticks < std::min(decimal.ticks, most_tried);
         ++frames.ticks) {
      if (fit(frames, keys)) return frames;
    }
    return decimal;
  }
  return std::nullopt;
}

void code_keyframes(RangeCoder& coder, Timing& timing, Quantised& values, std::size_t& allowance) {
  const std::vector<Guide> guides =
      path_guides(code_count(coder, Model::count, timing.numbers.size(), allowance));
  timing.ticks = coder.number(Model::count, timing.ticks - 1) + 1;
  timing.places = coder.number(Model::count, timing.places);
  if (timing.places > most_key_places) fail_damaged();
  code_tuples(coder, guides, 1, timing.numbers);
  code_quantised(coder, guides, values);
}

std::optional<std::string> encode(std::span<const double> keys, std::optional<Quantised> values) {
  std::optional<Timing> timing = find_timing(keys);
  if (!timing || !values) return std::nullopt;
  RangeCoder coder;
  std::size_t allowance = SIZE_MAX;
  code_keyframes(coder, *timing, *values, allowance);
  return coder.finish();
}

/// From rotation vectors, whose length is the angle.
std::vector<double> axes_and_angles(std::span<const double> vectors) {
  std::vector<double> values;
  for (std::size_t i = 0; i < vectors.size(); i += 3) {
    const Vec3 vector{vectors[i], vectors[i + 1], vectors[i + 2]};
    const Vec3 axis = normalized(vector);
    values.insert(values.end(), {axis.x, axis.y, axis.z, length(vector)});
  }
  return values;
}

/// Half the angle between two rotations.
double arc(Quaternion a, Quaternion b) {
  const Quaternion chord = a + b * (dot(a, b) < 0 ? 1 : -1);
  return 2 * std::asin(std::sqrt(dot(chord, chord)) / 2);
}

}  // namespace

bool turn_alike(std::span<const double> a, std::span<const double> b, double angle) {
  for (std::size_t i = 0; i < a.size(); i += 4) {
    const std::size_t next = std::min(i + 4, a.size() - 4);
    const Quaternion from = rotation_of(a.subspan(i)), to = rotation_of(a.subspan(next));
    Quaternion other_from = rotation_of(b.subspan(i)), other_to = rotation_of(b.subspan(next));
    if (dot(from, other_from) < 0) other_from = other_from * -1;
    if (dot(to, other_to) < 0) other_to = other_to * -1;
    // Near half a turn, a small change could send the interpolation the other way round.
    if (dot(from, to) * dot(other_from, other_to) <= 0) return false;
    // Two great arcs spread apart between their ends, by at most this secant.
    const double at_ends = std::max(arc(from, other_from), arc(to, other_to));
    if (2 * at_ends > angle * std::cos(arc(from, to) / 2 + at_ends)) return false;
  }
  return true;
}

std::optional<std::string> encode_positions(const Keyframes& frames, double tolerance) {
  return encode(frames.keys, quantise(frames.values, 3, tolerance));
}

Keyframes decode_positions(std::string_view code, std::size_t& allowance) {
  RangeCoder coder(code);
  Timing timing;
  Quantised values;
  code_keyframes(coder, timing, values, allowance);
  Keyframes frames{.values = values.values()};
  for (const std::int64_t number : timing.numbers) frames.keys.push_back(key_at(timing, number));
  return frames;
}

std::optional<std::string> encode_orientations(const Keyframes& frames, double angle) {
  std::vector<double> vectors;
  for (std::size_t i = 0; i < frames.values.size(); i += 4) {
    const double* value = &frames.values[i];
    const Vec3 vector = normalized({value[0], value[1], value[2]}, {}) * value[3];
    vectors.insert(vectors.end(), {vector.x, vector.y, vector.z});
  }
  // Two rotations differ by no more than their vectors do.
  return encode(frames.keys, quantise(vectors, 3, angle, [&](std::span<const double> rounded) {
                  return turn_alike(frames.values, axes_and_angles(rounded), angle);
                }));
}

Keyframes decode_orientations(std::string_view code, std::size_t& allowance) {
  Keyframes frames = decode_positions(code, allowance);
  frames.values = axes_and_angles(frames.values);
  for (double& value : frames.values) value = std::round(value * 1e8) / 1e8;
  return frames;
}

std::optional<std::string> encode_coordinates(std::span<const Vec3> values, std::size_t key_count,
                                              double tolerance) {
  const auto tracks = static_cast<std::uint32_t>(values.size() / key_count);
  Recording recording{{tracks, static_cast<std::uint32_t>(key_count)}};
  for (const Vec3 value : values) recording.points.push_back(to_point(value));
  const Mesh rest{.vertices = {values.begin(), values.begin() + tracks}};
  try {
    const EncodeOptions options{.motion_tolerance = tolerance * (1 - printing_share), .format_version = 1};
    return code_of_bytes(encode_mesh(rest, replay(recording).get(), options).bytes);
  } catch (const Error&) {
    return std::nullopt;  // The tolerance is finer than floats are.
  }
}

std::vector<double> decode_coordinates(std::string_view code, std::size_t& allowance) {
  const Bytes bytes = bytes_of_code(code);
  Decoder decoder;
  // The header comes first, and must be judged before anything is made for it.
  std::span<const std::byte> rest = bytes;
  for (; !rest.empty() && decoder.header() == nullptr; rest = rest.subspan(1)) {
    if (const auto fed = decoder.feed(rest.first(1)); !fed)
      throw Error("its motion does not decode: " + fed.error());
  }
  if (decoder.header() == nullptr) fail_damaged();
  const Header header = *decoder.header();
  if (header.frame_count == 0 || !(header.motion_tolerance > 0)) fail_damaged();
  spend(allowance, 3 * std::uint64_t{header.track_count} * header.frame_count);
  if (const auto fed = decoder.feed(rest); !fed || !fed->complete) fail_damaged();
  const double scale = std::pow(10, std::ceil(-std::log10(printing_share * header.motion_tolerance)));
  std::vector<double> values;
  const Recording recording = record(*decoded_clip(decoder));
  for (const Point point : recording.points) {
    for (const double value : {point.x, point.y, point.z})
      values.push_back(std::round(value * scale) / scale);
  }
  return values;
}

}  // namespace aspen::vrml
