#include "plants/growth/tokens.h"

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "aspen/authoring/error.h"

namespace aspen::growth {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

Token first_token(std::string_view recipe, std::string_view text, int line) {
  if (is_letter(text[0])) {
    const auto in_name = [](char c) { return is_letter(c) || is_digit(c); };
    return {Token::Kind::name, {text.begin(), std::find_if_not(text.begin(), text.end(), in_name)}, 0, line};
  }
  if (is_digit(text[0]) || (text[0] == '.' && text.size() > 1 && is_digit(text[1]))) {
    double number = 0;
    const auto [end, problem] = fast_float::from_chars(text.data(), text.data() + text.size(), number);
    const std::string_view digits(text.data(), end);
    if (problem != std::errc() || !std::isfinite(number))
      fail_in_recipe(recipe, line, fmt::format("{} is out of range", digits));
    return {Token::Kind::number, digits, number, line};
  }
  for (const std::string_view pair : {"->", "<=", ">=", "==", "!="}) {
    if (text.starts_with(pair)) return {Token::Kind::sign, pair, 0, line};
  }
  if (std::string_view("+-*/\\^&$~[]()<>=:,").find(text[0]) == std::string_view::npos) {
    std::size_t size = 1;
    while (size < text.size() && (text[size] & 0xC0) == 0x80) ++size;  // The rest of a UTF-8 character.
    const bool is_control = static_cast<unsigned char>(text[0]) < ' ';
    const std::string what = is_control ? "a control character" : fmt::format("'{}'", text.substr(0, size));
    fail_in_recipe(recipe, line, what + " has no meaning in a recipe");
  }
  return {Token::Kind::sign, text.substr(0, 1), 0, line};
}

std::vector<Token> split_line(std::string_view recipe, std::string_view text, int line) {
  std::vector<Token> tokens;
  for (;;) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\r"), text.size()));
    if (text.empty() || text[0] == '#') return tokens;
    tokens.push_back(first_token(recipe, text, line));
    text.remove_prefix(tokens.back().text.size());
  }
}

}  // namespace

void fail_in_recipe(std::string_view recipe, int line, std::string_view cause) {
  throw Error(fmt::format("{}, line {}: {}", recipe, line, cause));
}

Statement::Statement(std::string_view recipe, std::vector<Token> tokens)
    : recipe_(recipe), tokens_(std::move(tokens)) {
  tokens_.push_back({.line = tokens_.back().line});
}

const Token& Statement::peek(std::size_t ahead) const {
  return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
}

const Token& Statement::take() {
  const Token& token = peek();
  ++next_;
  return token;
}

bool Statement::accept(std::string_view text) {
  if (peek().text != text) return false;
  ++next_;
  return true;
}

void Statement::expect(std::string_view text) {
  if (!accept(text)) fail_expecting(fmt::format("'{}'", text));
}

const Token& Statement::expect(Token::Kind kind, std::string_view what) {
  if (peek().kind != kind) fail_expecting(what);
  return take();
}

void Statement::fail(const Token& at, std::string_view cause) const {
  fail_in_recipe(recipe_, at.line, cause);
}

void Statement::fail_expecting(std::string_view what) const {
  const Token& found = peek();
  fail(found, found.kind == Token::Kind::end ? fmt::format("expected {}, but the line ends", what)
                                             : fmt::format("expected {}, but found '{}'", what, found.text));
}

std::vector<Statement> split_statements(std::string_view recipe, std::string_view text) {
  std::vector<Statement> statements;
  std::vector<Token> open;
  const auto close = [&] {
    if (!open.empty()) statements.emplace_back(recipe, std::exchange(open, {}));
  };
  const auto defines = [](const Token& token) { return token.text == "=" || token.text == "->"; };
  for (int line = 1; !text.empty(); ++line) {
    const std::string_view content = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(content.size() + 1, text.size()));
    const std::vector<Token> tokens = split_line(recipe, content, line);
    if (std::any_of(tokens.begin(), tokens.end(), defines)) {
      close();
    } else if (open.empty() && !tokens.empty()) {
      fail_in_recipe(recipe, line, "expected a setting, such as 'seed = 1', or a rule, such as 'A -> F(1)'");
    }
    open.insert(open.end(), tokens.begin(), tokens.end());
  }
  close();
  return statements;
}

}  // namespace aspen::growth
