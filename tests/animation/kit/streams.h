#pragma once

#include <span>
#include <vector>

#include "aspen/authoring/encoder.h"
#include "aspen/decoder.h"
#include "tests/animation/kit/random_inputs.h"

namespace aspen {

/// A stream, and the motion that went into it.
struct Sample {
  static constexpr double tolerance = 0.002;

  Recording motion;
  Bytes bytes;
  Header header;
};

/// A fitted plant. Noisy motion makes many bytes from few tracks.
Sample plant_sample(std::size_t axis_count, std::uint32_t frame_count, Order order = Order::layers,
                    bool loop = false, Motion motion = Motion::smooth);
Sample mesh_sample(std::size_t vertex_count, std::uint32_t frame_count, Order order = Order::layers,
                   bool loop = false);

/// Each chunk of a sound stream, with its envelope.
std::vector<std::span<const std::byte>> chunks_of(std::span<const std::byte> bytes);

/// Every frame, from what has arrived.
Recording frames_of(const Decoder& decoder);

/// Some segment of the whole stream is played in the exact order.
bool takes_exact_order(const Sample& sample);

/// The pose at a position counted in frames, which is not below 0.
std::vector<Point> pose_at(const Recording& clip, double position);

/// Infinite if the sizes differ or a point is not finite.
double largest_distance(std::span<const Point> a, std::span<const Point> b);
double rms_distance(std::span<const Point> a, std::span<const Point> b);

/// The widest gap between a borne branch's start and its place on its parent.
double widest_joint(const Plant& plant);

}  // namespace aspen
