#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "aspen/authoring/files.h"
#include "aspen/types.h"

namespace aspen::vrml {

inline constexpr std::size_t deepest_nesting = 256;
inline constexpr std::size_t most_nodes = std::size_t{1} << 21;
/// Of the numbers and words that PROTOs or coded nodes may add to a scene.
inline constexpr std::size_t most_added_values = std::size_t{1} << 26;

/// The types of node that Aspen tells apart.
enum class Kind : std::uint8_t {
  unknown,
  inert,     ///< It draws nothing and holds nothing that is drawn.
  instance,  ///< Of a PROTO. Wherever one is used, the first node of its body stands in for it.
  group,
  transform,
  choice,
  detail_levels,
  shape,
  viewpoint,
  script,
  face_set,
  line_set,
  point_set,
  triangle_set,
  box,
  cone,
  cylinder,
  sphere,
  elevation_grid,
  extrusion,
  coordinate,
  texture_coordinate,
  colour,
  normal,
  time_sensor,
  scalar_interpolator,
  position_interpolator,
  orientation_interpolator,
  coordinate_interpolator,
  coded,
};

Kind kind_named(std::string_view type);

/// Whether two names are the same but for letter case.
bool same_word(std::string_view a, std::string_view b);

using NodeId = std::uint32_t;

/// A stretch of the scene's text.
struct Span {
  std::size_t begin = 0, end = 0;
};

struct Field {
  std::string_view name;
  Span span;                              ///< Of its name and value.
  std::vector<double> numbers;            ///< TRUE is 1 and FALSE is 0.
  std::vector<std::string_view> strings;  ///< Without their quotes, and with their escapes.
  std::vector<NodeId> nodes;
};

struct Node {
  Kind kind = Kind::unknown;
  std::string_view type;
  Span span;  ///< From its type to its closing brace.
  std::vector<Field> fields;
  bool in_prototype = false;  ///< Its text is part of a PROTO's declaration.
  bool exposed = false;       ///< A script or another scene may read it and change it.
  std::uint32_t uses = 0;     ///< The fields that hold it.
  std::uint32_t routes_out = 0;
  std::vector<std::uint32_t> routes_in;

  /// The last of that name, in any letter case, or null.
  [[nodiscard]] const Field* find(std::string_view name) const;
};

/// Events are named without `set_` and `_changed`.
struct Route {
  NodeId from = 0;
  std::string_view output;
  NodeId to = 0;
  std::string_view input;
};

struct Declaration {
  std::string_view name;
  Span span;
};

/// A break of the grammar that browsers refuse, but that has one sensible reading.
struct Slip {
  std::string_view cause, mend;
};

/// A parsed file. It points into its text, which must outlive it.
struct Scene {
  std::string name;
  std::string_view text;
  bool is_x3d = false;
  bool allows_scripts = true;
  double metres = 1, radians = 1;  ///< In one of the file's units.
  /// The ends of the lines after which a COMPONENT and a PROTO may be put.
  std::size_t profile_end = 0, header_end = 0;
  std::vector<Node> nodes;
  std::vector<NodeId> roots;
  std::vector<NodeId> children_first;  ///< Every node, after all that it holds.
  std::vector<Route> routes;
  std::vector<Declaration> prototypes;                        ///< Those at the top level.
  std::map<std::pair<std::size_t, std::size_t>, Slip> slips;  ///< By the stretch of text to mend.
  std::vector<std::size_t> line_starts;

  /// "name, line N".
  [[nodiscard]] std::string place(std::size_t offset) const;
  /// One note for each kind of slip, which were mended.
  void note_slips(Notes& notes) const;
  [[noreturn]] void fail(std::size_t offset, std::string_view cause) const;

  // These give a field's value, and throw Error if it has the wrong form.

  /// Whole tuples of `width`. Empty where the field is absent.
  [[nodiscard]] std::span<const double> numbers(const Node& node, std::string_view field,
                                                std::size_t width = 1) const;
  /// Exactly `count`. Empty where the field is absent.
  [[nodiscard]] std::span<const double> exactly(const Node& node, std::string_view field,
                                                std::size_t count) const;
  [[nodiscard]] double number(const Node& node, std::string_view field, double fallback) const;
  [[nodiscard]] bool flag(const Node& node, std::string_view field, bool fallback) const;
  [[nodiscard]] Vec3 vector(const Node& node, std::string_view field, Vec3 fallback) const;
  [[nodiscard]] std::vector<Vec3> vectors(const Node& node, std::string_view field) const;
  /// Null where the field is absent or NULL.
  [[nodiscard]] const Node* child(const Node& node, std::string_view field) const;

  /// What a grouping node holds, under any of the names that the field has had.
  [[nodiscard]] static std::span<const NodeId> children(const Node& node);
  /// The nodes that send to `input` of `node`, in the order of their ROUTEs.
  [[nodiscard]] std::vector<const Node*> senders(const Node& node, std::string_view input) const;
  [[nodiscard]] NodeId id(const Node& node) const { return static_cast<NodeId>(&node - nodes.data()); }
};

/// Parses VRML97 or classic X3D, and expands its PROTOs. Safe on any bytes. Throws Error.
Scene parse(std::string_view text, std::string name);

}  // namespace aspen::vrml
