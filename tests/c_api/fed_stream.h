#pragma once

#include <gtest/gtest.h>

#include <memory>
#include <span>
#include <vector>

#include "aspen/aspen.h"
#include "aspen/types.h"

namespace aspen {

using Stream = std::unique_ptr<aspen_stream, decltype(&aspen_destroy)>;

inline Stream fed(std::span<const std::byte> bytes, aspen_status expected = ASPEN_OK,
                  std::uint64_t budget = 0) {
  Stream stream(aspen_create(budget), aspen_destroy);
  EXPECT_EQ(aspen_feed(stream.get(), bytes.data(), bytes.size()), expected) << aspen_error(stream.get());
  return stream;
}

inline float* floats(std::vector<Point>& pose) { return reinterpret_cast<float*>(pose.data()); }

}  // namespace aspen
