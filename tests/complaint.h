#pragma once

#include <string>

#include "aspen/authoring/error.h"

namespace aspen {

/// The message of the Error that `action` throws.
template <typename Action>
std::string complaint_of(Action action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "no complaint";
}

}  // namespace aspen
