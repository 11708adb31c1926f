#include "formats/vrml/rewriter.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "formats/vrml/lexer.h"

namespace aspen::vrml {
namespace {

constexpr std::size_t numbers_a_line = 24;

template <typename Number>
void append(std::string& text, Number value) {
  char letters[32];
  text.append(letters, std::to_chars(letters, letters + sizeof letters, value).ptr);
}

}  // namespace

void append_numbers(std::string& text, std::span<const double> values, std::size_t width) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (i > 0) text += i % numbers_a_line == 0 ? ",\n" : width > 1 && i % width == 0 ? ", " : " ";
    append(text, values[i] + 0.0);  // The sum is never minus zero.
  }
}

void append_indices(std::string& text, std::span<const std::uint32_t> indices,
                    std::span<const std::uint32_t> sizes) {
  for (std::size_t i = 0, run = 0, in_run = 0; i < indices.size(); ++i) {
    if (i > 0) text += i % numbers_a_line == 0 ? '\n' : ' ';
    append(text, indices[i]);
    if (sizes.empty() || ++in_run < sizes[run]) continue;
    text += " -1";
    in_run = 0;
    ++run;
  }
}

void Rewriter::retype(const Node& node, std::string type) {
  replace({node.span.begin, node.span.begin + node.type.size()}, std::move(type));
}

void Rewriter::remove(const Node& node, std::string_view field) {
  for (const Field& candidate : node.fields) {
    if (!same_word(candidate.name, field)) continue;
    Span span = candidate.span;
    // The blanks before it may end a comment, so they go only if another line end follows.
    if (text_[span.end] == '\r' || text_[span.end] == '\n')
      span.begin = text_.find_last_not_of(" \t\r\n", span.begin - 1) + 1;
    replace(span, "");
  }
}

void Rewriter::add(const Node& node, std::string_view field, std::string_view value) {
  const std::size_t inside = Lexer(text_, node.span.begin + node.type.size()).position() + 1;
  replace({inside, inside}, fmt::format(" {} {}", field, value));
}

void Rewriter::add_numbers(const Node& node, std::string_view field, std::span<const double> values,
                           std::size_t width) {
  std::string text = "[";
  append_numbers(text, values, width);
  add(node, field, text + "]");
}

std::string Rewriter::finish() {
  std::stable_sort(edits_.begin(), edits_.end(), [](const Edit& a, const Edit& b) {
    return std::pair(a.span.begin, a.span.end) < std::pair(b.span.begin, b.span.end);
  });
  std::string result;
  std::size_t done = 0;
  for (const Edit& edit : edits_) {
    if (edit.span.begin > done) result += text_.substr(done, edit.span.begin - done);
    result += edit.text;
    done = std::max(done, edit.span.end);
  }
  return result += text_.substr(done);
}

}  // namespace aspen::vrml
