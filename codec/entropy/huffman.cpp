#include "codec/entropy/huffman.h"

#include <functional>
#include <queue>
#include <utility>

namespace aspen {
namespace {

/// Stands for an unused symbol among stored lengths, where its neighbours tend to have long codes.
constexpr int unused = HuffmanCode::longest_code + 1;
constexpr int length_before_first = 3;

/// Huffman's lengths when every count is at least `floor`.
std::vector<std::uint8_t> code_lengths(std::span<const std::uint32_t> counts, std::uint64_t floor) {
  using Subtree = std::pair<std::uint64_t, std::size_t>;
  std::priority_queue<Subtree, std::vector<Subtree>, std::greater<>> lightest;
  for (std::size_t symbol = 0; symbol < counts.size(); ++symbol) {
    if (counts[symbol] > 0) lightest.emplace(std::max<std::uint64_t>(counts[symbol], floor), symbol);
  }
  std::vector<std::size_t> parents(counts.size());
  while (lightest.size() > 1) {
    std::uint64_t weight = 0;
    for (int child = 0; child < 2; ++child, lightest.pop()) {
      weight += lightest.top().first;
      parents[lightest.top().second] = parents.size();
    }
    lightest.emplace(weight, parents.size());
    parents.push_back(0);
  }
  std::vector<std::uint8_t> lengths(counts.size());
  for (std::size_t symbol = 0; symbol < counts.size(); ++symbol) {
    for (std::size_t node = symbol; parents[node] != 0; node = parents[node]) ++lengths[symbol];
  }
  return lengths;
}

}  // namespace

HuffmanCode::HuffmanCode(std::vector<std::uint8_t> lengths) : lengths_(std::move(lengths)) { make_tables(); }

void HuffmanCode::reserve() {
  lengths_.reserve(most_symbols);
  codes_.reserve(most_symbols);
  lookup_.reserve(1 << longest_code);
}

void HuffmanCode::make_tables() {
  codes_.assign(lengths_.size(), 0);
  const unsigned longest = *std::max_element(lengths_.begin(), lengths_.end());
  mask_ = (1U << longest) - 1;
  lookup_.assign(mask_ + 1, {static_cast<std::uint8_t>(lengths_.size() - 1), 0});
  unsigned next = 0;
  for (unsigned length = 1; length <= longest; ++length, next *= 2) {
    for (std::size_t symbol = 0; symbol < lengths_.size(); ++symbol) {
      if (lengths_[symbol] != length) continue;
      for (unsigned bit = 0; bit < length; ++bit) codes_[symbol] |= (next >> bit & 1) << (length - 1 - bit);
      ++next;
      for (std::size_t i = codes_[symbol]; i < lookup_.size(); i += 1U << length) {
        lookup_[i] = {static_cast<std::uint8_t>(symbol), lengths_[symbol]};
      }
    }
  }
}

HuffmanCode HuffmanCode::from_counts(std::span<const std::uint32_t> counts) {
  while (!counts.empty() && counts.back() == 0) counts = counts.first(counts.size() - 1);
  if (counts.empty()) return {};
  for (std::uint64_t floor = 1;; floor += floor / 2 + 1) {
    std::vector<std::uint8_t> lengths = code_lengths(counts, floor);
    if (*std::max_element(lengths.begin(), lengths.end()) <= longest_code)
      return HuffmanCode(std::move(lengths));
  }
}

std::optional<std::uint64_t> HuffmanCode::cost(std::span<const std::uint32_t> counts) const {
  std::uint64_t bits = 0;
  for (std::size_t symbol = 0; symbol < counts.size(); ++symbol) {
    if (counts[symbol] == 0) continue;
    if (symbol >= lengths_.size() || (lengths_[symbol] == 0 && symbol + 1 < lengths_.size()))
      return std::nullopt;
    bits += std::uint64_t{counts[symbol]} * lengths_[symbol];
  }
  return bits;
}

void HuffmanCode::write(BitWriter& writer) const {
  writer.put_gamma(lengths_.size() - 1);
  if (lengths_.size() == 1) return;
  writer.put(mask_ == 0 ? 1 : 0, 1);
  if (mask_ == 0) return;
  int previous = length_before_first;
  // The last length is whatever completes the code.
  for (const std::uint8_t length : std::span(lengths_).first(lengths_.size() - 1)) {
    const int change = (length == 0 ? unused : length) - previous;
    writer.put_gamma(change > 0 ? 2 * change - 1 : -2 * change);
    previous += change;
  }
}

bool HuffmanCode::read(BitReader& reader) {
  const bool is_sound = read_lengths(reader);
  if (!is_sound) lengths_.assign(1, 0);
  make_tables();
  return is_sound;
}

bool HuffmanCode::read_lengths(BitReader& reader) {
  const std::uint32_t last = reader.get_gamma();
  if (last >= most_symbols) return false;
  lengths_.assign(last + 1, 0);
  if (last == 0 || reader.get(1) == 1) return true;
  int length = length_before_first;
  int room = 1 << longest_code;
  for (std::uint32_t symbol = 0; symbol < last; ++symbol) {
    const auto change = static_cast<int>(reader.get_gamma());
    length += change % 2 == 1 ? (change + 1) / 2 : -change / 2;
    if (length < 1 || length > unused) return false;
    if (length == unused) continue;
    lengths_[symbol] = length;
    room -= 1 << (longest_code - length);
  }
  if (room <= 0 || room == 1 << longest_code || !std::has_single_bit<unsigned>(room)) return false;
  lengths_[last] = longest_code - std::countr_zero<unsigned>(room);
  return true;
}

}  // namespace aspen
