#include "formats/gltf/gltf_model.h"

#include <fmt/format.h>

#include <climits>
#include <cmath>
#include <nlohmann/json.hpp>

#include "formats/gltf/gltf_fields.h"
#include "formats/io/text_file.h"

namespace aspen::gltf {
namespace {

using Json = nlohmann::json;

/// glTF itself goes 8 deep.
constexpr int deepest_json = 64;
/// A file with many faults of one kind would otherwise get a note for each.
constexpr std::size_t most_notes = 8;

void check_depth(std::string_view json) {
  int depth = 0;
  for (std::size_t at = 0; at < json.size(); ++at) {
    if (json[at] == '"') {
      for (++at; at < json.size() && json[at] != '"'; ++at) at += json[at] == '\\' ? 1 : 0;
    } else if (json[at] == '{' || json[at] == '[') {
      if (++depth > deepest_json) throw Error(fmt::format("its JSON nests more than {} deep", deepest_json));
    } else if (json[at] == '}' || json[at] == ']') {
      --depth;
    }
  }
}

/// Fills structs from JSON, and knows the way to the value at hand.
class Reader {
 public:
  explicit Reader(Notes& notes) : notes_(notes), first_note_(notes.size()) {}

  void read(const Json& json, bool& value) {
    expect(json.is_boolean(), "true or false");
    value = json.get<bool>();
  }
  void read(const Json& json, double& value) {
    expect(json.is_number(), "a number");
    value = json.get<double>();
  }
  void read(const Json& json, int& value) { value = static_cast<int>(whole(json, INT_MIN, INT_MAX)); }
  void read(const Json& json, std::size_t& value) {
    value = static_cast<std::size_t>(whole(json, 0, UINT32_MAX));
  }
  void read(const Json& json, std::string& value) {
    expect(json.is_string(), "a string");
    value = json.get<std::string>();
  }

  void read(const Json& json, Attributes& values) {
    expect(json.is_object(), "an object");
    for (auto item = json.begin(); item != json.end(); ++item)
      read_at("." + excerpt(item.key()), item.value(), values[item.key()]);
  }

  template <std::size_t Size>
  void read(const Json& json, std::array<double, Size>& values) {
    expect(json.is_array() && json.size() == Size, fmt::format("{} numbers", Size));
    for (std::size_t i = 0; i < Size; ++i) read_at(fmt::format("[{}]", i), json[i], values[i]);
  }

  template <typename Item>
  void read(const Json& json, std::vector<Item>& items) {
    expect(json.is_array(), "an array");
    for (std::size_t i = 0; i < json.size(); ++i)
      read_at(fmt::format("[{}]", i), json[i], items.emplace_back());
  }

  template <typename Item>
  void read(const Json& json, std::optional<Item>& item) {
    read(json, item.emplace());
  }

  template <typename Struct>
  void read(const Json& json, Struct& value) {
    // Some exporters write an object that has only defaults as null.
    expect(json.is_object() || json.is_null(), "an object");
    fields(value, [&](std::string_view path, auto member, Need need) {
      const std::size_t known = place_.size();
      try {
        if (const Json* found = find(json, path, need)) read(*found, value.*member);
      } catch (const Error& error) {
        if (need != cosmetic) throw;
        if (notes_.size() - first_note_ < most_notes)
          notes_.push_back(std::string(error.what()) + ", so it is left out");
        value.*member = Struct{}.*member;
      }
      place_.resize(known);
    });
  }

 private:
  void expect(bool holds, std::string_view what) const {
    if (!holds)
      throw Error(fmt::format("{} should be {}", place_.empty() ? "its JSON" : place_.substr(1), what));
  }

  /// JSON has one kind of number, so 68.0 is as whole as 68.
  [[nodiscard]] double whole(const Json& json, double least, double most) const {
    const double value = json.is_number() ? json.get<double>() : NAN;
    expect(value == std::floor(value), "a whole number");
    expect(value >= least && value <= most, least < 0 ? "within 32 bits" : "from 0 to 4,294,967,295");
    return value;
  }

  /// Null where the property is absent or null. It adds the path to the place.
  const Json* find(const Json& object, std::string_view path, Need need) {
    const Json* json = &object;
    for (std::size_t first = 0; first < path.size();) {
      const std::string key(path.substr(first, path.find('/', first) - first));
      first += key.size() + 1;
      expect(json->is_object() || json->is_null(), "an object");
      place_ += '.' + key;
      const auto found = json->find(key);
      if (found == json->end() || found->is_null()) {
        expect(need != required, "given");
        return nullptr;
      }
      json = &*found;
    }
    return json;
  }

  template <typename Value>
  void read_at(const std::string& step, const Json& json, Value& value) {
    place_ += step;
    read(json, value);
    place_.resize(place_.size() - step.size());
  }

  Notes& notes_;
  std::size_t first_note_;
  std::string place_;  ///< Such as `.nodes[3].mesh`.
};

template <typename Value>
Json json_of(const Value& value) {
  if constexpr (requires { fields(value, 0); }) {
    Json object = Json::object();
    static const Value defaults{};
    fields(value, [&](const char* path, auto member, Need need) {
      Json json = json_of(value.*member);
      if (need == required || json != json_of(defaults.*member))
        object[Json::json_pointer(std::string("/") + path)] = std::move(json);
    });
    return object;
  } else if constexpr (requires { value.has_value(); }) {
    return value ? json_of(*value) : Json();
  } else if constexpr (requires { fields(value[0], 0); }) {
    Json array = Json::array();
    for (const auto& item : value) array.push_back(json_of(item));
    return array;
  } else {
    return value;
  }
}

}  // namespace

void read_json(std::string_view json, Model& model, Notes& notes) {
  check_depth(json);
  Json parsed;
  try {
    parsed = Json::parse(json);
  } catch (const Json::exception& failure) {
    // The message starts with the library's own code, and may go on to quote the file.
    std::string_view cause = failure.what();
    cause.remove_prefix(cause.find("] ") + 2);
    throw Error(std::string(cause.substr(0, std::min(cause.find("; last read"), std::size_t{160}))));
  }
  Reader(notes).read(parsed, model);
}

std::string write_json(const Model& model) {
  return json_of(model).dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace aspen::gltf
