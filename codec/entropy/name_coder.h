#pragma once

#include <array>
#include <string>

#include "codec/entropy/arithmetic_coder.h"

namespace aspen {

/// Codes a run of names, which in a model tend to differ in a few digits.
class NameCoder {
 public:
  explicit NameCoder(ArithmeticCoder& coder) : coder_(coder) {}

  /// A name is cut after `longest` bytes, or at a zero.
  std::string code(const std::string& name, std::size_t longest);

 private:
  ArithmeticCoder& coder_;
  std::string last_;
  /// By a hash of three letters, the one that came next.
  std::array<std::uint8_t, 4096> successors_{};
  std::array<BitModel, 16> hits_;
  std::array<BitModel, 512> letters_;
};

}  // namespace aspen
