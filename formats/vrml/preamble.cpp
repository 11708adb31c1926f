#include "formats/vrml/preamble.h"

#include <fmt/format.h>

#include <charconv>
#include <limits>

#include "formats/io/text_file.h"

namespace aspen::vrml {
namespace {

void find_lines(Scene& scene) {
  const std::string_view text = scene.text;
  scene.line_starts = {0};
  for (std::size_t i = 0; i + 1 < text.size(); ++i) {
    if (text[i] == '\n' || (text[i] == '\r' && text[i + 1] != '\n')) scene.line_starts.push_back(i + 1);
  }
}

/// Reads the line that names the format, which may stand anywhere among the first comments.
void read_signature(Scene& scene, const Lexer& lexer) {
  const std::string comments = lower_case(scene.text.substr(0, lexer.position()));
  const std::size_t at = std::min(comments.find("#vrml"), comments.find("#x3d"));
  if (at == std::string::npos) {
    scene.fail(0, lexer.peek().starts_with('<')
                      ? "this is XML; save the scene in X3D's classic encoding (.x3dv) or as VRML97"
                      : "a scene starts with `#VRML V2.0 utf8` or `#X3D V3.0 utf8`, and this has neither");
  }
  scene.header_end = scene.profile_end = std::min(comments.find_first_of("\r\n", at), comments.size());
  scene.is_x3d = comments[at + 1] == 'x';
  const std::vector<std::string_view> words =
      split_words(std::string_view(comments).substr(at, scene.header_end - at));
  if (!scene.is_x3d && words.size() > 1 && words[1].starts_with("v1"))
    scene.fail(at, "this is VRML 1.0, which is another language; export the scene as VRML97 (2.0)");
}

void read_unit(Scene& scene, Lexer& lexer) {
  const std::string_view quantity = lexer.take();
  lexer.take();  // Its name.
  const std::size_t at = lexer.position();
  const double factor = number_at(scene, lexer.take(), at);
  if (factor <= 0) scene.fail(at, "a UNIT must be above zero");
  if (quantity == "length") scene.metres = factor;
  if (quantity == "angle") scene.radians = factor;
}

bool is_ascii(std::string_view word) {
  return std::all_of(word.begin(), word.end(), [](unsigned char letter) { return letter < 0x80; });
}

}  // namespace

void read_preamble(Scene& scene, Lexer& lexer) {
  find_lines(scene);
  read_signature(scene, lexer);
  while (scene.is_x3d) {
    if (lexer.accept("PROFILE")) {
      const std::string_view profile = lexer.take();
      scene.allows_scripts = profile == "Immersive" || profile == "Full";
      scene.profile_end = lexer.taken_end();
    } else if (lexer.accept("COMPONENT")) {
      std::string_view part = lexer.take();
      scene.allows_scripts = scene.allows_scripts || part.starts_with("Scripting");
      // Blanks may stand on either side of the colon before the level.
      if (part.find(':') == std::string_view::npos) part = lexer.take();
      if (part.ends_with(':')) lexer.take();
    } else if (lexer.accept("UNIT")) {
      read_unit(scene, lexer);
    } else if (lexer.accept("META")) {
      lexer.take();
      lexer.take();
    } else {
      break;
    }
    scene.header_end = lexer.taken_end();
  }
}

double number_at(const Scene& scene, std::string_view token, std::size_t offset) {
  std::optional<double> value = parse_number(token);
  if (token.starts_with("0x") || token.starts_with("0X")) {
    std::uint32_t whole = 0;
    const auto [end, error] = std::from_chars(token.data() + 2, token.data() + token.size(), whole, 16);
    if (error == std::errc() && end == token.data() + token.size()) value = whole;
  }
  if (!value) scene.fail(offset, fmt::format("{} is not a number", excerpt(token)));
  if (!(std::abs(*value) <= std::numeric_limits<float>::max()))
    scene.fail(offset, fmt::format("{} is not a finite 32-bit number", excerpt(token)));
  return *value;
}

bool same_tokens(std::string_view a, std::string_view b) {
  for (Lexer first(a), second(b);;) {
    const std::string_view one = first.take();
    const std::string_view other = second.take();
    if (one.empty() || other.empty()) return one == other;
    const bool both_strings = one[0] == '"' && other[0] == '"';
    if (one != other && !both_strings && (is_ascii(one) || is_ascii(other))) return false;
  }
}

}  // namespace aspen::vrml
