#include "codec/mesh/corner_codec.h"

#include "codec/entropy/symbols.h"
#include "codec/lattice.h"
#include "codec/mesh/corner_history.h"

namespace aspen {
namespace {

using Numbers = std::vector<std::uint32_t>;

enum ValueGuess : unsigned { by_parallelogram, by_neighbour, by_last_value, value_guess_count };
enum Table : unsigned { choice_table, run_table, recall_run_table, first_value_table };

constexpr unsigned tables_of(std::uint32_t kind) {
  return first_value_table + value_guess_count * channels_of(kind);
}
constexpr unsigned run_table_of(std::uint32_t choice) { return choice == 1 ? recall_run_table : run_table; }

/// A corner at a vertex that was met before has a choice: 0 for a new value, or 1 more than the age of an
/// old one. Seams are rare, so choices go as runs.
Numbers write_numbers(SymbolWriter& writer, const Mesh& mesh, std::span<const Steps> at_corners,
                      std::vector<Steps>& values) {
  CornerHistory history(mesh.vertices.size());
  Numbers numbers, choices;
  for (std::uint32_t corner = 0; corner < at_corners.size(); ++corner) {
    const std::uint32_t vertex = mesh.faces.indices[corner];
    const unsigned age =
        history.age_of(vertex, [&](std::uint32_t other) { return at_corners[other] == at_corners[corner]; });
    const bool is_new = age == CornerHistory::depth;
    if (history.recall(vertex, 0) != CornerHistory::none) choices.push_back(is_new ? 0 : age + 1);
    numbers.push_back(is_new ? history.add(vertex, corner) : history.recall(vertex, age));
    if (is_new) values.push_back(at_corners[corner]);
  }
  for (std::size_t start = 0, end = 0; start < choices.size(); start = end) {
    while (end < choices.size() && choices[end] == choices[start]) ++end;
    writer.symbol(choice_table, choices[start]);
    writer.number(run_table_of(choices[start]), end - start - 1);
  }
  return numbers;
}

/// Gives the number of values, or CornerHistory::none.
std::uint32_t read_numbers(SymbolReader& reader, const Mesh& mesh, Numbers& numbers) {
  CornerHistory history(mesh.vertices.size());
  std::uint32_t choice = 0, repeats = 0;
  for (const std::uint32_t vertex : mesh.faces.indices) {
    const bool is_met = history.recall(vertex, 0) != CornerHistory::none;
    if (is_met && repeats-- == 0) {
      choice = reader.symbol(choice_table);
      repeats = reader.number(run_table_of(choice));
    }
    numbers.push_back(is_met && choice > 0 ? history.recall(vertex, choice - 1)
                                           : history.add(vertex, numbers.size()));
    if (choice > CornerHistory::depth || numbers.back() == CornerHistory::none) return CornerHistory::none;
  }
  return history.first_corners().size();
}

/// Codes each value at its first corner, from the values around it that are known by then.
template <typename Coder>
void code_values(Coder& coder, const IndexLists& faces, const Numbers& numbers, unsigned channels,
                 std::vector<Steps>& values) {
  // For each value, those before and after it in the latest face that has it.
  Numbers befores(values.size(), CornerHistory::none), afters = befores;
  const std::uint32_t* face = numbers.data();
  std::uint32_t known = 0;
  for (const std::uint32_t size : faces.sizes) {
    for (std::uint32_t corner = 0; corner < size; ++corner) {
      if (face[corner] != known) continue;
      const std::uint32_t before = face[(corner + size - 1) % size], after = face[(corner + 1) % size];
      std::uint32_t opposite = CornerHistory::none;
      if (before < known && after < known) {
        opposite = size == 4                  ? face[(corner + 2) % 4]
                   : afters[before] == after  ? befores[before]
                   : befores[after] == before ? afters[after]
                                              : CornerHistory::none;
      }
      const std::uint32_t neighbour = before < known ? before : after;
      const ValueGuess guess = opposite < known    ? by_parallelogram
                               : neighbour < known ? by_neighbour
                                                   : by_last_value;
      for (unsigned channel = 0; channel < channels; ++channel) {
        std::int32_t expected = known == 0 ? 0 : values[std::min(neighbour, known - 1)][channel];
        if (guess == by_parallelogram) expected += values[after][channel] - values[opposite][channel];
        std::int32_t& value = values[known][channel];
        value = clamp_steps(
            std::int64_t{expected} +
            coder.signed_number(first_value_table + guess * channels + channel, value - expected));
      }
      ++known;
    }
    for (std::uint32_t corner = 0; corner < size; ++corner) {
      afters[face[corner]] = face[(corner + 1) % size];
      befores[face[(corner + 1) % size]] = face[corner];
    }
    face += size;
  }
}

}  // namespace

Bytes write_corners(const Mesh& mesh, std::uint32_t kind) {
  float step = 1;
  const std::vector<Steps> at_corners = corner_values(mesh.appearance, kind, step);
  if (at_corners.empty()) return {};
  SymbolWriter writer;
  if (kind >= corner_uvs) code_float(writer, step);
  std::vector<Steps> values;
  const Numbers numbers = write_numbers(writer, mesh, at_corners, values);
  if (kind != corner_smoothing) code_values(writer, mesh.faces, numbers, channels_of(kind), values);
  return with_own_codebook(writer, tables_of(kind));
}

bool read_corners(const Bytes& bytes, std::uint32_t kind, Mesh& mesh) {
  BitReader bits(bytes);
  const std::optional<Codebook> codebook = read_codebook(bits, tables_of(kind));
  if (!codebook) return false;
  SymbolReader reader(*codebook, bits);
  float step = 1;
  if (kind >= corner_uvs) code_float(reader, step);
  Numbers numbers;
  const std::uint32_t count = read_numbers(reader, mesh, numbers);
  if (count == CornerHistory::none || reader.overrun() || !std::isfinite(step * most_steps)) return false;
  Appearance& appearance = mesh.appearance;
  if (kind == corner_smoothing) {
    appearance.smoothing = std::move(numbers);
    return true;
  }
  std::vector<Steps> values(count);
  code_values(reader, mesh.faces, numbers, channels_of(kind), values);
  if (reader.overrun()) return false;
  std::vector<Steps> at_corners;
  for (const std::uint32_t number : numbers) at_corners.push_back(values[number]);
  set_corner_values(at_corners, kind, step, appearance);
  return true;
}

}  // namespace aspen
