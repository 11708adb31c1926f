#include "viewer/wasm/memory_view.h"

namespace aspen::viewer {
namespace {

Bytes given;
std::vector<double> numbers, viewed_numbers;

}  // namespace

const MemoryView* view_of_bytes(const void* data, std::size_t size) {
  static MemoryView view;
  view = {data, size};
  return &view;
}

void put(double number) { numbers.push_back(number); }

void put_text(std::string_view text) {
  put(text.size());
  for (const char letter : text) put(static_cast<unsigned char>(letter));
}

const MemoryView* view_of_numbers() {
  viewed_numbers.swap(numbers);
  numbers.clear();
  return view_of(viewed_numbers);
}

const Bytes& inbox() { return given; }

std::string_view inbox_text() { return {reinterpret_cast<const char*>(given.data()), given.size()}; }

ReplyHead reply_head(unsigned status) {
  std::string_view rest = inbox_text();
  const auto line = [&] {
    const std::string_view text(rest.data(), std::min(rest.find('\n'), rest.size()));
    rest.remove_prefix(std::min(text.size() + 1, rest.size()));
    return text;
  };
  return {status, line(), line(), line(), line(), line(), line()};
}

/// Room for what the page gives next.
ASPEN_EXPORT(inbox) const MemoryView* aspen_inbox(std::size_t size) {
  given.resize(size);
  return view_of(given);
}

}  // namespace aspen::viewer
