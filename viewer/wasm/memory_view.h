#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "codec/entropy/bits.h"
#include "stream/reply_head.h"

// How a module and src/decoder/module.ts pass arrays to each other.

#ifdef __wasm__
#define ASPEN_EXPORT(name) extern "C" __attribute__((export_name(#name), used))
#else
#define ASPEN_EXPORT(name) extern "C"
#endif

namespace aspen::viewer {

/// An array in the module's memory. It is valid until the next call.
struct Lent {
  const void* data;
  std::size_t size;
};

const Lent* lend_bytes(const void* data, std::size_t size);

template <typename Array>
const Lent* lend(const Array& array) {
  return lend_bytes(array.data(), array.size() * sizeof(*array.data()));
}

/// Adds to the doubles that `lend_numbers` lends next.
void put(double number);

/// Lends what was put, and then these.
const Lent* lend_numbers();
template <typename... Numbers>
const Lent* lend_numbers(Numbers... numbers) {
  (put(static_cast<double>(numbers)), ...);
  return lend_numbers();
}

/// What the page gave last.
const Bytes& inbox();
std::string_view inbox_text();
/// The inbox holds ETag, Last-Modified and Content-Range, a line each.
ReplyHead reply_head(unsigned status);

}  // namespace aspen::viewer
