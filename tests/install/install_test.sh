#!/usr/bin/env bash
# Takes Aspen outside its checkout as a user would, runs it there, and builds the samples against it.
# Usage: install_test.sh Prefix|Deb|FetchContent BUILD_FOLDER
set -euo pipefail
source=$(cd "$(dirname "$0")/../.." && pwd)
way=$1 build=$2
scratch=$(mktemp -d)
server=
trap '[[ -z $server ]] || kill "$server"; rm -rf "$scratch"' EXIT
trap 'echo "failed at line $LINENO" >&2' ERR
cd "$scratch"

# expect PATTERN COMMAND...
expect() {
  "${@:2}" >said.txt
  grep -Eq "$1" said.txt || { echo "'${*:2}' did not say '$1', but:" >&2; cat said.txt >&2; exit 1; }
}

# build_samples FOLDER [CMAKE OPTIONS]
build_samples() {
  cmake -S "$1" -B samples -G Ninja "${@:2}" >/dev/null
  cmake --build samples
}

run_main_job() {
  printf 'id,parent,x,y,z,radius\n1,0,0,0,0,0.1\n2,1,0,0,2,0.06\n3,2,1,0,3,0.01\n4,2,0,0.2,4,0.01\n' >scan.csv
  "$1" encode scan.csv --wind 8 --tolerance 0.1mm -o tree.aspen
  expect '"complete": true' "$1" info tree.aspen --json
}

run_installed() {
  run_main_job "$1/bin/aspen"
  mkfifo address
  "$1/bin/aspen" serve tree.aspen --port 0 >address &
  server=$!
  read -r url <address
  "$1/bin/aspen" decode "${url}tree.aspen" -o fetched.aspen
  cmp tree.aspen fetched.aspen
  "$1/bin/aspen" serve tree.aspen --export site
  test -s site/viewer.js

  build_samples "$1/share/doc/aspen/samples/programs" -DCMAKE_PREFIX_PATH="$1"
  expect 'within (0\.[0-9]+|1\.00) mm' samples/encoder rope.aspen
  # The rope's last knot hangs 1.98 m down.
  LD_LIBRARY_PATH=$(dirname "$(find "$1" -name libaspen.so.1)") \
    expect ' -1\.9(79|80)[0-9]*$' python3 "$1/share/doc/aspen/samples/programs/sample_pose.py" rope.aspen 1.5
}

case $way in
  Prefix)
    cmake --install "$build" --prefix "$scratch/prefix" >/dev/null
    run_installed "$scratch/prefix"
    ;;
  Deb)
    cpack --config "$build/CPackConfig.cmake" -B "$scratch/package" >/dev/null
    expect 'Depends: .*libhwy1' dpkg-deb --info package/aspen_*.deb
    dpkg-deb --extract package/aspen_*.deb root
    run_installed "$scratch/root/usr"
    ;;
  FetchContent)
    # A repository of the working tree, so that what is not committed yet is tested too.
    git init --quiet --bare --initial-branch=main aspen.git
    git=(git --git-dir="$scratch/aspen.git" --work-tree="$source" -C "$source")
    "${git[@]}" add --all
    "${git[@]}" -c user.name=test -c user.email=test@localhost commit --quiet --no-verify --no-gpg-sign -m Test
    # The runtime must build with none of these.
    hidden=(-DCMAKE_DISABLE_FIND_PACKAGE_{Boost,CURL,Eigen3,fmt,ZLIB}=ON -DASPEN_{EMXX,NPM}=/nowhere --no-warn-unused-cli)
    build_samples "$source/samples/programs" -DASPEN_GIT_URL="file://$scratch/aspen.git" "${hidden[@]}"
    if grep -Eqi 'boost|fftw|/nowhere' samples/build.ninja; then echo "the runtime's build names more than it needs" >&2; exit 1; fi
    run_main_job "$build/aspen"
    ;;
esac
expect '[1-9][0-9]* triangles' samples/player tree.aspen
expect '2 branches, 0\.0 mm' samples/partial_playback tree.aspen
