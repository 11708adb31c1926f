#include "viewer/wasm/memory_view.h"

namespace aspen::viewer {
namespace {

Bytes given;
std::vector<double> numbers, lent_numbers;

}  // namespace

const Lent* lend_bytes(const void* data, std::size_t size) {
  static Lent lent;
  lent = {data, size};
  return &lent;
}

void put(double number) { numbers.push_back(number); }

const Lent* lend_numbers() {
  lent_numbers.swap(numbers);
  numbers.clear();
  return lend(lent_numbers);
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
  return {status, line(), line(), line()};
}

/// Room for what the page gives next.
ASPEN_EXPORT(inbox) const Lent* aspen_inbox(std::size_t size) {
  given.resize(size);
  return lend(given);
}

}  // namespace aspen::viewer
