#include "formats/vrml/prototypes.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "formats/io/text_file.h"

namespace aspen::vrml {
namespace {

/// The words of JavaScript, of a browser and of the Script nodes that the decoders use.
constexpr std::string_view fixed_words =
    "let function return if else for while of new Array Set Math from length push pop at map find "
    "slice "
    "sort reverse charCodeAt abs floor min hypot initialize code key keyValue MFInt32 MFFloat MFVec2f "
    "MFVec3f "
    "MFColor MFRotation SFVec2f SFVec3f SFColor SFRotation";
/// In the order of `Model`, from 1.
constexpr std::string_view model_names =
    "FLAG COUNT GATE FACE_SIZE TURN BEHIND AHEAD FRESH DISTANCE RECENT RANK RESIDUAL RESIDUAL_AFTER_HIT";

bool is_word_letter(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
}

/// Drops comments and blanks, and shortens names. It knows only as much JavaScript as decoders/ uses.
class Minifier {
 public:
  explicit Minifier(bool rotates)
      : names_{{"const", "let"}, {"node", "$"}, {"ROTATES", rotates ? "1" : "0"}} {
    for (const std::string_view word : split_words(fixed_words)) names_[word] = word;
    int number = 0;
    for (const std::string_view model : split_words(model_names)) names_[model] = std::to_string(++number);
  }

  void add(std::string_view source) {
    while (!source.empty()) {
      std::size_t size = 1;
      if (source.starts_with("//")) {
        size = source.find('\n');
      } else if (source.starts_with("/*")) {
        size = source.find("*/") + 2;
      } else if (source[0] == '"') {
        size = source.find('"', 1) + 1;
        text_ += fmt::format("'{}'", source.substr(1, size - 2));
      } else if (is_word_letter(source[0])) {
        size = std::ranges::find_if_not(source, is_word_letter) - source.begin();
        add_word(source.substr(0, size));
      } else if (source[0] > ' ') {
        if (source[0] == '}' && text_.ends_with(';')) text_.pop_back();
        if (source.starts_with("=>")) bare_parameter();
        text_ += source[0];
      }
      source.remove_prefix(size);
    }
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  /// A lone parameter before an arrow needs no brackets.
  void bare_parameter() {
    const std::size_t open = text_.rfind('(');
    const std::string inside = text_.substr(open + 1, text_.size() - open - 2);
    if (!inside.empty() && std::ranges::all_of(inside, is_word_letter))
      text_.replace(open, inside.size() + 2, inside);
  }

  void add_word(std::string_view word) {
    constexpr std::string_view letters = "etnraoislcdupfhmgbvwxykjqzETNRAOISLCDUPFHMGBVWXYKJQZ";
    if (!text_.empty() && is_word_letter(text_.back())) text_ += ' ';
    if (word[0] > '9' && !names_.contains(word)) {
      names_[word] = std::string(shortened_ / letters.size(), '_') + letters[shortened_ % letters.size()];
      ++shortened_;
    }
    text_ += word[0] > '9' ? names_[word] : word;
  }

  std::map<std::string_view, std::string> names_;
  std::size_t shortened_ = 0;
  std::string text_;
};

/// The words that the two languages spell differently.
struct Dialect {
  std::string_view field, exposed, in, out, protocol;
};

constexpr Dialect vrml97{"field", "exposedField", "eventIn", "eventOut", "javascript"};
constexpr Dialect x3d{"initializeOnly", "inputOutput", "inputOnly", "outputOnly", "ecmascript"};

std::string script_node(const Dialect& words, std::string_view file, bool rotates) {
  Minifier script(rotates);
  for (const std::string_view name : {std::string_view("range_coder.js"), file})
    script.add(vrml_decoders().at(name));
  return fmt::format(
      "Script {{ directOutput TRUE {0} SFNode $ USE N {0} SFString code IS code url \"{1}:{2}\" }}",
      words.field, words.protocol, script.text());
}

std::string face_set_prototype(const Dialect& words) {
  std::string declared, linked;
  const auto declare = [&](std::string_view access, std::string_view type, std::string_view name,
                           std::string_view value) {
    declared += fmt::format(" {} {} {} {}", access, type, name, value);
    linked += fmt::format(" {0} IS {0}", name);
  };
  for (const std::string_view name : {"coord", "texCoord", "color", "normal"})
    declare(words.exposed, "SFNode", name, "NULL");
  for (const std::string_view name : {"ccw", "convex", "solid", "colorPerVertex", "normalPerVertex"})
    declare(words.field, "SFBool", name, "TRUE");
  declare(words.field, "SFFloat", "creaseAngle", "0");
  return fmt::format(
      "PROTO CodedIndexedFaceSet [ {} SFString code \"\"{} ] {{ DEF N IndexedFaceSet {{{} }} {} }}",
      words.field, declared, linked, script_node(words, "face_set.js", false));
}

}  // namespace

std::string prototype_of(Kind kind, bool is_x3d) {
  const Dialect& words = is_x3d ? x3d : vrml97;
  if (kind == Kind::face_set) return face_set_prototype(words);
  const bool rotates = kind == Kind::orientation_interpolator;
  const bool is_stream = kind == Kind::coordinate_interpolator;
  const std::string_view plain = is_stream ? "Coordinate" : rotates ? "Orientation" : "Position";
  std::string text = fmt::format(
      "PROTO Coded{}Interpolator [ {} SFString code \"\" {} SFFloat set_fraction {} {} value_changed", plain,
      words.field, words.in, words.out,
      is_stream ? "MFVec3f"
      : rotates ? "SFRotation"
                : "SFVec3f");
  // It sends nothing, so that the scene loads and stands still.
  if (is_stream)
    return text + fmt::format(" {} MFFloat key [] ] {{ WorldInfo {{ info \"aspen vrml unpack\" }} }}",
                              words.exposed);
  return text + fmt::format(
                    " ] {{ DEF N {}Interpolator {{ set_fraction IS set_fraction value_changed IS "
                    "value_changed }} {} }}",
                    plain, script_node(words, "interpolator.js", rotates));
}

}  // namespace aspen::vrml
