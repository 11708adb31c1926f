#!/usr/bin/env bash
# Builds the runtime for another system, and plays the golden files there under an emulator.
# Usage: cross_test.sh AArch64|Windows HIGHWAY_SOURCE
system=$1 highway=$2
. "$(dirname "$0")/../install/steps.sh"
[[ -d $highway ]] || { echo "$highway is missing: ./run test fetches it" >&2; exit 1; }
mkdir golden
for file in "$source"/tests/golden/v*/*; do cp -R "$file" "golden/$(basename "${file%/*}")_${file##*/}"; done
count=$(find golden -mindepth 1 -maxdepth 1 \( -type d -o -name '*.aspen' \) | wc -l)

# build_for SYSTEM PROCESSOR C_COMPILER CXX_COMPILER [CMAKE OPTIONS]
build_for() {
  build_project "$source/tests/cross" game -DCMAKE_SYSTEM_NAME="$1" -DCMAKE_SYSTEM_PROCESSOR="$2" \
    -DCMAKE_C_COMPILER="$3" -DCMAKE_CXX_COMPILER="$4" -DCMAKE_BUILD_TYPE=Release -DASPEN_WERROR=ON \
    -DCMAKE_DISABLE_FIND_PACKAGE_hwy=ON -DHIGHWAY_SOURCE="$highway" -DCMAKE_RUNTIME_OUTPUT_DIRECTORY="$scratch/bin" "${@:5}"
}

# play SUFFIX EMULATOR...
play() {
  expect "^$count played, 0 wrong" "${@:2}" "bin/play_golden$1" golden
  expect '[1-9][0-9]* triangles' "${@:2}" "bin/player$1" golden/v1_swaying_plant.aspen
}

case $system in
  AArch64)
    # Here the parent project has fetched Highway.
    build_for Linux aarch64 aarch64-linux-gnu-gcc aarch64-linux-gnu-g++ -DBRINGS_HIGHWAY=ON
    # A processor with NEON alone, and one with SVE too.
    for processor in cortex-a53 max; do play "" qemu-aarch64 -L /usr/aarch64-linux-gnu -cpu "$processor"; done
    ;;
  Windows)
    # Here Aspen fetches it.
    build_for Windows x86_64 x86_64-w64-mingw32-gcc-posix x86_64-w64-mingw32-g++-posix -DCMAKE_EXE_LINKER_FLAGS=-static
    x86_64-w64-mingw32-objdump -p bin/libaspen.dll | sed -n '/Name Pointer\] Table/,/^$/s/.*[0-9]\] //p' | sort |
      diff - <(c_functions)
    export WINEPREFIX=$scratch/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml='
    play .exe wine
    # This waits for the server of that prefix alone, which would otherwise write there while it is removed.
    wineserver --wait
    ;;
  *) exit 2 ;;
esac
