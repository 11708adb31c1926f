#include "codec/entropy/symbols.h"

namespace aspen {

void write_codebook(const Codebook& codebook, BitWriter& writer, const Codebook* pooled) {
  for (std::size_t table = 0; table < codebook.size(); ++table) {
    const bool is_pooled = pooled != nullptr && codebook[table] == (*pooled)[table];
    if (pooled != nullptr) writer.put(is_pooled ? 1 : 0, 1);
    if (!is_pooled) codebook[table].write(writer);
  }
}

std::optional<Codebook> read_codebook(BitReader& reader, unsigned table_count, const Codebook* pooled) {
  Codebook codebook(table_count);
  if (!read_codebook_in_place(reader, pooled, codebook)) return std::nullopt;
  return codebook;
}

bool read_codebook_in_place(BitReader& reader, const Codebook* pooled, Codebook& codebook) {
  for (std::size_t table = 0; table < codebook.size(); ++table) {
    if (pooled != nullptr && reader.get(1) == 1) {
      codebook[table] = (*pooled)[table];
    } else if (!codebook[table].read(reader)) {
      return false;
    }
    if (reader.overrun()) return false;
  }
  return true;
}

std::uint32_t SymbolWriter::bits(unsigned count, std::uint32_t value) {
  for (unsigned done = 0; done < count; done += 16) {
    const auto part = static_cast<std::uint8_t>(std::min(count - done, 16U));
    tokens_.push_back({static_cast<std::uint16_t>(value >> done), 0, part});
  }
  return value;
}

std::uint32_t SymbolWriter::uniform(std::uint32_t count, std::uint32_t value) {
  const unsigned width = std::bit_width(count | 1) - 1;
  const std::uint64_t short_codes = (std::uint64_t{2} << width) - count;
  if (value < short_codes) return bits(width, value);
  bits(width, (value + short_codes) / 2);
  bits(1, (value + short_codes) % 2);
  return value;
}

std::uint32_t SymbolWriter::number(unsigned table, std::uint32_t value) {
  const unsigned size = symbol(table, NumberClass::of(value));
  bits(NumberClass::extra_bits(size), value - NumberClass::lowest(size));
  return value;
}

std::int32_t SymbolWriter::signed_number(unsigned table, std::int32_t value) {
  const std::uint32_t magnitude = std::abs(value);
  const unsigned size = NumberClass::of(magnitude);
  symbol(table, value > 0 ? 2 * size - 1 : 2 * size);
  bits(NumberClass::extra_bits(size), magnitude - NumberClass::lowest(size));
  return value;
}

std::vector<std::size_t> SymbolWriter::write(const Codebook& codebook, BitWriter& writer) const {
  std::vector<std::size_t> sizes;
  for (std::size_t i = 0;; ++i) {
    while (sizes.size() < marks_.size() && marks_[sizes.size()] == i) sizes.push_back(writer.size());
    if (i == tokens_.size()) return sizes;
    const Token token = tokens_[i];
    if (token.plain_bits > 0) {
      writer.put(token.value, token.plain_bits);
    } else {
      codebook[token.table].put(writer, token.value);
    }
  }
}

SymbolCounts count_symbols(std::span<const SymbolWriter> sections, unsigned table_count) {
  SymbolCounts counts(table_count);
  for (const SymbolWriter& section : sections) {
    for (const SymbolWriter::Token token : section.tokens_) {
      if (token.plain_bits == 0) ++counts[token.table][token.value];
    }
  }
  return counts;
}

void add_counts(const SymbolCounts& counts, SymbolCounts& total) {
  total.resize(counts.size());
  for (std::size_t table = 0; table < counts.size(); ++table) {
    for (std::size_t symbol = 0; symbol < HuffmanCode::most_symbols; ++symbol)
      total[table][symbol] += counts[table][symbol];
  }
}

Codebook make_codebook(const SymbolCounts& counts, const Codebook* pooled) {
  Codebook codebook;
  for (std::size_t table = 0; table < counts.size(); ++table) {
    HuffmanCode& code = codebook.emplace_back(HuffmanCode::from_counts(counts[table]));
    const std::optional<std::uint64_t> borrowed =
        pooled != nullptr ? (*pooled)[table].cost(counts[table]) : std::nullopt;
    if (!borrowed) continue;
    BitWriter own;
    code.write(own);
    if (*borrowed <= own.bit_count() + *code.cost(counts[table])) code = (*pooled)[table];
  }
  return codebook;
}

Bytes with_own_codebook(const SymbolWriter& symbols, unsigned table_count) {
  const Codebook codebook = make_codebook(count_symbols({&symbols, 1}, table_count));
  BitWriter writer;
  write_codebook(codebook, writer);
  symbols.write(codebook, writer);
  return writer.finish();
}

}  // namespace aspen
