#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>

#include "formats/io/text_file.h"
#include "formats/vrml/preamble.h"

namespace aspen::vrml {
namespace {

struct Scope;

struct Prototype {
  std::vector<Field> defaults;
  std::size_t body = 0;  ///< Just after its opening brace. Zero for an EXTERNPROTO.
  const Scope* scope = nullptr;
};

/// An event of a node, as a ROUTE names it.
struct Port {
  NodeId node = 0;
  std::string_view event;
};

/// The file, or the body of one instance of a PROTO.
struct Scope {
  const Scope* outer = nullptr;
  std::map<std::string_view, NodeId> names;
  std::map<std::string_view, Prototype> prototypes;
  std::map<std::string_view, Field> arguments;
  std::optional<NodeId> instance;
  std::vector<std::size_t> early_routes;  ///< Those that come before a DEF that they name.
};

struct Instance {
  NodeId first = 0;
  std::map<std::string_view, std::vector<Port>> ports;  ///< Where IS leads each of its events.
};

std::string_view bare_event(std::string_view name) {
  if (name.starts_with("set_")) name.remove_prefix(4);
  if (name.ends_with("_changed")) name.remove_suffix(8);
  return name;
}

bool declares_event(std::string_view word) {
  return word == "eventIn" || word == "eventOut" || word == "inputOnly" || word == "outputOnly";
}

bool declares_field(std::string_view word) {
  return word == "field" || word == "exposedField" || word == "initializeOnly" || word == "inputOutput";
}

bool is_numeric(std::string_view token) {
  return !token.empty() &&
         ((token[0] >= '0' && token[0] <= '9') || token[0] == '-' || token[0] == '+' || token[0] == '.');
}

/// It needs no table of fields, because the form of a value shows where the value ends.
class Parser {
 public:
  explicit Parser(Scene& scene) : scene_(scene), lexer_(scene.text) {}

  void run() {
    read_preamble(scene_, lexer_);
    Scope file;
    scene_.roots = statements(file, "");
  }

 private:
  [[noreturn]] void expected(std::string_view what) const {
    const std::string_view token = lexer_.peek();
    if (token == "\"") scene_.fail(lexer_.position(), "a string starts here and never ends");
    scene_.fail(lexer_.position(),
                token.empty()
                    ? fmt::format("the file ends where {} should follow, so it seems to be cut off", what)
                    : fmt::format("{} stands where {} should", excerpt(token), what));
  }

  void expect(std::string_view token) {
    if (!lexer_.accept(token)) expected(fmt::format("`{}`", token));
  }

  std::string_view word(std::string_view what) {
    if (lexer_.peek().find_first_of("{}[]\"") == 0 || lexer_.peek().empty()) expected(what);
    return lexer_.take();
  }

  void spend(std::size_t values) {
    if ((added_ += values) > most_added_values) {
      scene_.fail(lexer_.position(), fmt::format("its PROTOs expand to over {} values", most_added_values));
    }
  }

  void descend() {
    if (++depth_ > deepest_nesting)
      scene_.fail(lexer_.position(), fmt::format("nodes are nested over {} deep", deepest_nesting));
  }

  NodeId add_node(Node node) {
    if (scene_.nodes.size() == most_nodes)
      scene_.fail(node.span.begin, fmt::format("the scene has over {} nodes", most_nodes));
    scene_.nodes.push_back(std::move(node));
    return scene_.nodes.size() - 1;
  }

  [[nodiscard]] NodeId stand_in(NodeId id) const {
    const auto found = instances_.find(id);
    return found != instances_.end() ? found->second.first : id;
  }

  std::vector<NodeId> statements(Scope& scope, std::string_view closing) {
    std::vector<NodeId> nodes;
    while (lexer_.peek() != closing) {
      if (!declaration(scope)) node(scope, nodes, false);
    }
    const Lexer end = lexer_;
    for (const std::size_t start : scope.early_routes) {
      lexer_ = Lexer(scene_.text, start);
      route(scope, true);
    }
    lexer_ = end;
    return nodes;
  }

  /// Takes any statement but a node.
  bool declaration(Scope& scope) {
    if (lexer_.peek() == "PROTO" || lexer_.peek() == "EXTERNPROTO") {
      prototype(scope);
    } else if (lexer_.accept("ROUTE")) {
      route(scope, false);
    } else if (lexer_.accept("IMPORT")) {
      std::string_view name = word("a name");
      name.remove_prefix(name.find('.') + 1);
      if (lexer_.accept("AS")) name = word("a name");
      scope.names[name] = add_node({.type = "IMPORT", .span = {lexer_.position(), lexer_.position()}});
    } else if (lexer_.accept("EXPORT")) {
      if (const auto found = scope.names.find(word("a name")); found != scope.names.end())
        scene_.nodes[stand_in(found->second)].exposed = true;
      if (lexer_.accept("AS")) word("a name");
    } else {
      return false;
    }
    return true;
  }

  void prototype(Scope& scope) {
    const std::size_t begin = lexer_.position();
    const bool external = lexer_.take() == "EXTERNPROTO";
    const std::string_view name = word("the PROTO's name");
    Prototype declared{.scope = &scope};
    descend();
    ++prototype_depth_;
    for (expect("["); !lexer_.accept("]");) {
      const bool is_event = declares_event(lexer_.peek());
      if (!is_event && !declares_field(lexer_.peek())) expected("a field's declaration or `]`");
      lexer_.take();
      word("a type");
      Field field{.name = word("a name")};
      if (is_event || external) continue;
      value(scope, field, false);
      declared.defaults.push_back(std::move(field));
    }
    if (Field address; external) {
      value(scope, address, false);
    } else {
      expect("{");
      declared.body = lexer_.taken_end();
      for (std::size_t open = 1; open > 0; lexer_.take()) {
        if (lexer_.peek().empty() || lexer_.peek() == "\"") expected("the PROTO's `}`");
        open += (lexer_.peek() == "{" ? 1 : 0) - (lexer_.peek() == "}" ? 1 : 0);
      }
    }
    --prototype_depth_;
    if (--depth_ == 0) scene_.prototypes.push_back({name, {begin, lexer_.taken_end()}});
    scope.prototypes[name] = std::move(declared);
  }

  /// Takes `node.event`, where blanks may stand around the dot.
  std::pair<std::string_view, std::string_view> route_end() {
    const std::string_view first = word("a node's name");
    const std::size_t dot = first.rfind('.');
    if (dot == std::string_view::npos && !lexer_.peek().starts_with('.')) expected("a dot and an event");
    const std::string_view event =
        dot == std::string_view::npos ? lexer_.take().substr(1) : first.substr(dot + 1);
    return {first.substr(0, dot), event.empty() ? word("an event") : event};
  }

  std::vector<Port> ports(NodeId id, std::string_view event) {
    const auto found = instances_.find(id);
    return found != instances_.end() ? found->second.ports[bare_event(event)]
                                     : std::vector<Port>{{id, bare_event(event)}};
  }

  void route(Scope& scope, bool last_chance) {
    const std::size_t start = lexer_.position();
    const auto [sender, output] = route_end();
    expect("TO");
    const auto [receiver, input] = route_end();
    for (const std::string_view name : {sender, receiver}) {
      if (scope.names.contains(name)) continue;
      if (last_chance)
        scene_.fail(start, fmt::format("a ROUTE names {}, which no DEF defines", excerpt(name)));
      return scope.early_routes.push_back(start);
    }
    const std::vector<Port> inputs = ports(scope.names[receiver], input);
    for (const Port from : ports(scope.names[sender], output)) {
      spend(words_of_a_record * (1 + inputs.size()));
      for (const Port to : inputs) {
        ++scene_.nodes[from.node].routes_out;
        scene_.nodes[to.node].routes_in.push_back(scene_.routes.size());
        scene_.routes.push_back({from.node, from.event, to.node, to.event});
      }
    }
  }

  void use(Scope& scope, std::vector<NodeId>& into, bool in_script) {
    const std::size_t at = lexer_.position();
    const std::string_view name = word("a name");
    const auto found = scope.names.find(name);
    if (found == scope.names.end())
      scene_.fail(at, fmt::format("USE names {}, which no earlier DEF defines", excerpt(name)));
    const NodeId id = stand_in(found->second);
    if (scene_.nodes[id].span.end != 0) return into.push_back(id);
    if (!in_script) scene_.fail(at, fmt::format("{} is used within itself", excerpt(name)));
    scene_.nodes[id].exposed = true;
  }

  void node(Scope& scope, std::vector<NodeId>& into, bool in_script) {
    if (lexer_.accept("NULL")) return;
    if (lexer_.accept("USE")) return use(scope, into, in_script);
    name_next_node(scope);
    const std::size_t begin = lexer_.position();
    if (is_numeric(lexer_.peek())) expected("a node");
    const std::string_view type = word("a node");
    if (!lexer_.accept("{")) {
      if (lexer_.peek().empty()) expected("`{`");
      scene_.fail(begin, fmt::format("{} is neither a value nor a node with `{{` after it", excerpt(type)));
    }
    descend();
    const NodeId id = add_node(
        {.kind = kind_named(type), .type = type, .span = {begin}, .in_prototype = prototype_depth_ > 0});
    body(scope, id);
    if (scene_.nodes[id].kind != Kind::coded) expand(scope, id);
    --depth_;
    scene_.nodes[id].span.end = lexer_.taken_end();
    scene_.children_first.push_back(id);
    into.push_back(stand_in(id));
  }

  void body(Scope& scope, NodeId id) {
    std::optional<std::size_t> stray;
    while (!lexer_.accept("}")) {
      if (declaration(scope)) continue;
      Lexer ahead = lexer_;
      const std::string_view first = ahead.take();
      const bool is_node = first == "DEF" || first == "USE" || ahead.peek() == "{";
      if (!is_node) {
        field(scope, id);
        continue;
      }
      const Kind kind = scene_.nodes[id].kind;
      if (stray || (kind != Kind::transform && kind != Kind::group)) expected("a field's name");
      stray = lexer_.position();
      scene_.slips[{*stray, *stray}] = {"a node with no `children` before it", "children "};
      Field children{.name = "children"};
      node(scope, children.nodes, false);
      scene_.nodes[id].fields.push_back(std::move(children));
    }
    if (stray && std::ranges::count(scene_.nodes[id].fields, "children", &Field::name) > 1)
      scene_.fail(*stray, "this node stands outside its group's `children`");
  }

  /// Takes a node's DEF, if it has one.
  void name_next_node(Scope& scope) {
    for (std::size_t begin = lexer_.position(); lexer_.accept("DEF"); begin = lexer_.position()) {
      const std::string_view name = word("a name");
      scope.names[name] = scene_.nodes.size();
      if (Lexer ahead = lexer_; !ahead.accept("DEF") || ahead.peek() != name) return;
      scene_.slips[{begin, lexer_.taken_end()}] = {"a DEF that is written twice", ""};
    }
  }

  void field(Scope& scope, NodeId id) {
    Field field{.span = {lexer_.position()}};
    const bool is_event = declares_event(lexer_.peek());
    if (is_event || declares_field(lexer_.peek())) {
      lexer_.take();
      word("a type");
    }
    if (is_numeric(lexer_.peek())) expected("a field's name or `}`");
    field.name = word("a field's name or `}`");
    const std::string_view name = field.name;
    const std::size_t begin = field.span.begin;
    if (scope.instance && lexer_.accept("IS")) {
      const std::string_view outer = word("a name");
      std::vector<Port>& linked = instances_[*scope.instance].ports[bare_event(outer)];
      for (const Port port : ports(id, name)) linked.push_back(port);
      spend(linked.size());
      const auto argument = scope.arguments.find(outer);
      if (argument == scope.arguments.end()) return;
      field = argument->second;
      spend(size_of(field));
    } else if (is_event) {
      return;
    } else {
      value(scope, field, scene_.nodes[id].kind == Kind::script);
    }
    field.name = name;
    field.span = {begin, lexer_.taken_end()};
    if (scene_.nodes[id].fields.size() == most_fields)
      scene_.fail(begin, fmt::format("a node has over {} fields", most_fields));
    scene_.nodes[id].fields.push_back(std::move(field));
  }

  void value(Scope& scope, Field& field, bool in_script) {
    const bool is_list = lexer_.accept("[");
    do {
      const std::string_view token = lexer_.peek();
      if (is_list && lexer_.accept("]")) return;
      if (token.empty() || token == "\"" || token == "}") expected(is_list ? "a value or `]`" : "a value");
      if (is_numeric(token)) {
        field.numbers.push_back(number_at(scene_, token, lexer_.position()));
        lexer_.take();
      } else if (token[0] == '"') {
        field.strings.push_back(lexer_.take().substr(1, token.size() - 2));
      } else if (same_word(token, "TRUE") || same_word(token, "FALSE")) {
        field.numbers.push_back(same_word(lexer_.take(), "TRUE") ? 1 : 0);
      } else if (!is_list || !declaration(scope)) {
        node(scope, field.nodes, in_script);
      }
    } while (is_list || is_numeric(lexer_.peek()));
  }

  /// If the node is an instance of a PROTO, reads the PROTO's body with the node's fields.
  void expand(const Scope& scope, NodeId id) {
    const Scope* home = &scope;
    while (home != nullptr && !home->prototypes.contains(scene_.nodes[id].type)) home = home->outer;
    if (home == nullptr) return;
    const Prototype& prototype = home->prototypes.at(scene_.nodes[id].type);
    if (prototype.body == 0) return;
    Scope body{.outer = prototype.scope, .instance = id};
    for (const std::vector<Field>* fields : {&prototype.defaults, &std::as_const(scene_.nodes[id].fields)}) {
      for (const Field& argument : *fields) spend(size_of(body.arguments[argument.name] = argument));
    }
    scene_.nodes[id].kind = Kind::instance;
    instances_[id].first = id;
    const Lexer after = lexer_;
    lexer_ = Lexer(scene_.text, prototype.body);
    ++prototype_depth_;
    const std::vector<NodeId> nodes = statements(body, "}");
    --prototype_depth_;
    const std::size_t letters = lexer_.position() - prototype.body;
    lexer_ = after;
    spend(letters / 2);
    if (!nodes.empty()) instances_[id].first = nodes[0];
  }

  static std::size_t size_of(const Field& field) {
    return words_of_a_record + field.numbers.size() + field.strings.size() + field.nodes.size();
  }

  /// A field or a route takes about as much memory as so many numbers.
  static constexpr std::size_t words_of_a_record = 8;
  static constexpr std::size_t most_fields = 1024;

  Scene& scene_;
  Lexer lexer_;
  std::map<NodeId, Instance> instances_;
  std::size_t depth_ = 0, prototype_depth_ = 0, added_ = 0;
};

}  // namespace

Scene parse(std::string_view text, std::string name) {
  Scene scene{.name = std::move(name), .text = text};
  Parser(scene).run();
  for (const Node& node : scene.nodes) {
    if (node.kind == Kind::instance) continue;
    for (const Field& field : node.fields) {
      for (const NodeId held : field.nodes) {
        ++scene.nodes[held].uses;
        if (node.kind == Kind::script) scene.nodes[held].exposed = true;
      }
    }
  }
  return scene;
}

}  // namespace aspen::vrml
