#pragma once

#include <algorithm>
#include <cstddef>
#include <string_view>

namespace aspen::vrml {

/// Cuts VRML text into words, strings with their quotes, and single brackets. Commas count as blanks.
class Lexer {
 public:
  explicit Lexer(std::string_view text, std::size_t start = 0) : text_(text), end_(start) {
    if (start == 0 && text.starts_with("\uFEFF")) end_ = 3;
    take();
  }

  /// Empty at the end of the text. A string that is never closed is a lone quote.
  [[nodiscard]] std::string_view peek() const { return text_.substr(begin_, end_ - begin_); }
  /// Where the token that `peek` shows begins.
  [[nodiscard]] std::size_t position() const { return begin_; }
  /// Where the last token that was taken ends.
  [[nodiscard]] std::size_t taken_end() const { return taken_end_; }

  std::string_view take() {
    const std::string_view token = peek();
    taken_end_ = end_;
    begin_ = after_blanks(end_);
    end_ = token_end(begin_);
    return token;
  }

  bool accept(std::string_view token) {
    if (peek() != token) return false;
    take();
    return true;
  }

 private:
  static bool is_blank(char letter) { return static_cast<unsigned char>(letter) <= ' ' || letter == ','; }
  static bool is_bracket(char letter) {
    return letter == '{' || letter == '}' || letter == '[' || letter == ']';
  }

  [[nodiscard]] std::size_t after_blanks(std::size_t at) const {
    while (at < text_.size() && (is_blank(text_[at]) || text_[at] == '#'))
      at = text_[at] == '#' ? std::min(text_.find_first_of("\r\n", at), text_.size()) : at + 1;
    return at;
  }

  [[nodiscard]] std::size_t token_end(std::size_t begin) const {
    if (begin == text_.size()) return begin;
    std::size_t at = begin + 1;
    if (text_[begin] == '"') {
      while (at < text_.size() && text_[at] != '"') at += text_[at] == '\\' ? 2 : 1;
      return at < text_.size() ? at + 1 : begin + 1;
    }
    if (is_bracket(text_[begin])) return at;
    while (at < text_.size() && !is_blank(text_[at]) && !is_bracket(text_[at]) && text_[at] != '"' &&
           text_[at] != '#') {
      ++at;
    }
    return at;
  }

  std::string_view text_;
  std::size_t begin_ = 0, end_, taken_end_ = 0;
};

}  // namespace aspen::vrml
