#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

namespace aspen::growth {

/// Throws Error with the recipe's name and a line of it before `cause`.
[[noreturn]] void fail_in_recipe(std::string_view recipe, int line, std::string_view cause);

struct Token {
  enum class Kind : std::uint8_t { name, number, sign, end };

  Kind kind = Kind::end;
  std::string_view text;
  double number = 0;
  int line = 0;
};

/// The tokens of one setting or rule, read from left to right.
class Statement {
 public:
  /// `tokens` is not empty.
  Statement(std::string_view recipe, std::vector<Token> tokens);

  /// Past the last token, this is one of kind `end`.
  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const;
  const Token& take();
  /// Takes the next token only if it is `text`.
  bool accept(std::string_view text);
  void expect(std::string_view text);
  /// `what` names the token for an error message.
  const Token& expect(Token::Kind kind, std::string_view what);

  [[noreturn]] void fail(const Token& at, std::string_view cause) const;
  [[noreturn]] void fail_expecting(std::string_view what) const;

 private:
  std::string_view recipe_;
  std::vector<Token> tokens_;
  std::size_t next_ = 0;
};

/// The entry of `table` that has this name, or null.
template <typename Table>
const typename Table::value_type* named(const Table& table, std::string_view name) {
  for (const auto& entry : table) {
    if (entry.name == name) return &entry;
  }
  return nullptr;
}

/// A line that holds `=` or `->` starts a statement, and any other continues one.
/// The statements point into both arguments.
std::vector<Statement> split_statements(std::string_view recipe, std::string_view text);

}  // namespace aspen::growth
