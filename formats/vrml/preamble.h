#pragma once

#include <string>

#include "formats/vrml/lexer.h"
#include "formats/vrml/scene.h"

namespace aspen::vrml {

/// Finds the lines of the scene's text, and reads its first line and X3D's PROFILE, COMPONENT, UNIT and META.
/// Leaves `lexer` after them. Throws Error.
void read_preamble(Scene& scene, Lexer& lexer);

/// The number that a token spells, in decimal or hexadecimal. Throws Error if it is none that a float holds.
double number_at(const Scene& scene, std::string_view token, std::size_t offset);

/// Whether two texts are the same words and brackets, whatever their blanks, comments and code pages.
bool same_tokens(std::string_view a, std::string_view b);

}  // namespace aspen::vrml
