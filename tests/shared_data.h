#pragma once

#include <gtest/gtest.h>

#include <filesystem>

namespace aspen {

/// A file among the real inputs, which are not part of the project.
inline std::filesystem::path shared_data(const std::filesystem::path& name) {
  return std::filesystem::path(ASPEN_SOURCE_DIR) / "../shared/data" / name;
}

/// One of the small inputs in tests/cases.
inline std::filesystem::path test_case(const std::filesystem::path& name) {
  return std::filesystem::path(ASPEN_SOURCE_DIR) / "tests/cases" / name;
}

/// The fixture of tests that read real inputs. It skips them where those are absent.
class SharedData : public testing::Test {
 protected:
  void SetUp() override {
    if (!std::filesystem::exists(shared_data(""))) GTEST_SKIP() << "../shared/data is absent";
  }
};

}  // namespace aspen
