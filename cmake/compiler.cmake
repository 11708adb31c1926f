# The options for all of Aspen's own code. Encoder and decoder derive the same tables from doubles, so no compiler
# may fuse a multiplication with an addition.
if(MSVC)
  add_compile_options(/W2 /utf-8 /fp:precise $<$<CXX_COMPILER_ID:Clang>:/clang:-ffp-contract=off>
                      $<$<BOOL:${ASPEN_WERROR}>:/WX>)
else()
  add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers -ffp-contract=off -fno-math-errno
                      $<$<BOOL:${ASPEN_WERROR}>:-Werror>)
endif()

# Parsing these takes about half of a typical file's time, so the larger targets precompile them.
set(common_headers <algorithm> <array> <bit> <charconv> <cmath> <cstring> <deque> <filesystem> <functional> <map>
    <memory> <numbers> <numeric> <optional> <set> <span> <string> <unordered_map> <variant> <vector>)
