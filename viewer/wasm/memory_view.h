#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "aspen/fetch.h"
#include "codec/entropy/bits.h"

// How a module and src/decoder/module.ts pass arrays to each other.

#ifdef __wasm__
#define ASPEN_EXPORT(name) extern "C" __attribute__((export_name(#name), used))
#else
#define ASPEN_EXPORT(name) extern "C"
#endif

namespace aspen::viewer {

/// An array in the module's memory. It is valid until the next call.
struct MemoryView {
  const void* data;
  std::size_t size;
};

const MemoryView* view_of_bytes(const void* data, std::size_t size);

template <typename Array>
const MemoryView* view_of(const Array& array) {
  return view_of_bytes(array.data(), array.size() * sizeof(*array.data()));
}

/// Adds to the doubles that `view_of_numbers` gives next.
void put(double number);

/// Its length, and then its bytes.
void put_text(std::string_view text);

/// A view of what was put, and then of these.
const MemoryView* view_of_numbers();
template <typename... Numbers>
const MemoryView* view_of_numbers(Numbers... numbers) {
  (put(static_cast<double>(numbers)), ...);
  return view_of_numbers();
}

/// What the page gave last.
const Bytes& inbox();
std::string_view inbox_text();
/// The inbox holds the headers of a ReplyHead in its order, a line each.
ReplyHead reply_head(unsigned status);

}  // namespace aspen::viewer
