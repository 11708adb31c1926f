#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <random>
#include <string>

#include "stream/http/site.h"

namespace aspen {

/// A folder that holds tree.aspen, with a file beside it that must never be given out.
class ServedFolder : public testing::Test {
 protected:
  ServedFolder() {
    std::filesystem::create_directories(folder);
    std::mt19937 random(1);
    for (char& byte : tree) byte = static_cast<char>(random());
    write(folder / "tree.aspen", tree);
    write(root / "private.aspen", "private");
  }
  ~ServedFolder() override { std::filesystem::remove_all(root); }

  static void write(const std::filesystem::path& path, const std::string& content) {
    std::filesystem::create_directories(path.parent_path());
    std::ofstream(path, std::ios::binary) << content;
  }

  static Site site_of(const std::filesystem::path& path) { return {path, {{"index.html", "<p>viewer"}}}; }

  std::filesystem::path root = testing::TempDir() + "aspen-stream-" + std::to_string(getpid());
  std::filesystem::path folder = root / "public";
  std::string tree = std::string(100'000, 0);
};

}  // namespace aspen
