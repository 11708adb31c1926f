#pragma once

#include <span>
#include <string>
#include <vector>

#include "formats/vrml/scene.h"

namespace aspen::vrml {

/// Appends numbers in their shortest exact form, with a comma after each tuple and a line end after some.
void append_numbers(std::string& text, std::span<const double> values, std::size_t width);

/// Appends runs of indices, each ended by -1. Without sizes they are one run with no end.
void append_indices(std::string& text, std::span<const std::uint32_t> indices,
                    std::span<const std::uint32_t> sizes);

/// Changes parts of a scene's text, and keeps every other byte.
class Rewriter {
 public:
  explicit Rewriter(const Scene& scene) : text_(scene.text) {}

  /// Spans must not overlap.
  void replace(Span span, std::string text) { edits_.push_back({span, std::move(text)}); }
  void retype(const Node& node, std::string type);
  /// Takes out every field of that name, and leaves no empty line.
  void remove(const Node& node, std::string_view field);
  /// Puts a field first in the node.
  void add(const Node& node, std::string_view field, std::string_view value);
  void add_numbers(const Node& node, std::string_view field, std::span<const double> values,
                   std::size_t width);

  std::string finish();

 private:
  struct Edit {
    Span span;
    std::string text;
  };

  std::string_view text_;
  std::vector<Edit> edits_;
};

}  // namespace aspen::vrml
