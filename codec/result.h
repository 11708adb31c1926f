#pragma once

#include <optional>
#include <string>
#include <utility>

namespace aspen {

/// Why something in the runtime failed, in words for a user.
struct Failure {
  std::string message;
};

/// A value, or the reason that there is none. The runtime reports this way because games and
/// WebAssembly build without exceptions.
template <typename T>
class [[nodiscard]] Result {
 public:
  Result(T value) : value_(std::move(value)) {}
  Result(Failure failure) : failure_(std::move(failure)) {}

  explicit operator bool() const { return value_.has_value(); }
  const T& operator*() const { return *value_; }
  const T* operator->() const { return &*value_; }
  [[nodiscard]] const std::string& error() const { return failure_.message; }

 private:
  std::optional<T> value_;
  Failure failure_;
};

}  // namespace aspen
