#!/usr/bin/env bash
# Takes Aspen outside its checkout as a user would, runs it there, and builds programs against it.
# Usage: install_test.sh WAY BUILD_FOLDER
way=$1 build=$2
. "$(dirname "$0")/steps.sh"

# make_tree PROGRAM
make_tree() {
  printf 'id,parent,x,y,z,radius\n1,0,0,0,0,0.1\n2,1,0,0,2,0.06\n3,2,1,0,3,0.01\n4,2,0,0.2,4,0.01\n' >scan.csv
  "$1" encode scan.csv --wind 8 --tolerance 0.1mm -o tree.aspen
  expect '"complete": true' "$1" info tree.aspen --json
}

# serve_tree PROGRAM leaves the server running at $url.
serve_tree() {
  make_tree "$1"
  mkfifo address
  "$1" serve tree.aspen --port 0 >address 2>served.txt &
  server=$!
  read -r url <address
  "$1" decode "${url}tree.aspen" -o fetched.aspen
  cmp tree.aspen fetched.aspen
}

play_tree() {
  expect '[1-9][0-9]* triangles' samples/player tree.aspen
  expect '2 branches, 0\.0 mm' samples/partial_playback tree.aspen
}

# run_installed PREFIX
run_installed() {
  serve_tree "$1/bin/aspen"
  if [[ -f $build/viewer/viewer.js ]] && ! grep -q '^ASPEN_VIEWER:STRING=OFF' "$build/CMakeCache.txt"; then
    "$1/bin/aspen" serve tree.aspen --export site
    test -s site/viewer.js
  fi
  build_project "$1/share/doc/aspen/samples/programs" samples -DCMAKE_PREFIX_PATH="$1"
  play_tree
  expect 'within (0\.[0-9]+|1\.00) mm' samples/encoder rope.aspen
  # The rope's last knot hangs 1.98 m down.
  libraries=$(dirname "$(find "$1" -name 'libaspen.*' | head -n 1)")
  LD_LIBRARY_PATH=$libraries DYLD_LIBRARY_PATH=$libraries \
    expect ' -1\.9(79|80)[0-9]*$' python3 "$1/share/doc/aspen/samples/programs/sample_pose.py" rope.aspen 1.5
}

case $way in
  Prefix)
    quietly cmake --install "$build" --prefix "$scratch/prefix"
    run_installed "$scratch/prefix"
    # Each public header stands alone, with no inner one to be found.
    rm -r prefix/include/aspen/parts
    compiler=$(sed -n 's/^CMAKE_CXX_COMPILER:[A-Z]*=//p' "$build/CMakeCache.txt")
    for header in $(cd "$source/include" && find aspen -name '*.h'); do
      echo "#include <$header>" | "$compiler" -std=c++20 -Wall -Wextra -Werror -fsyntax-only -Iprefix/include -x c++ -
    done
    if [[ -f $libraries/libaspen.so ]]; then
      nm -D --defined-only "$libraries/libaspen.so" | awk '{print $3}' | sort | diff - <(c_functions)
    fi
    ;;
  ProgramsOfRelease1)
    quietly cmake --install "$build" --prefix "$scratch/prefix"
    quietly "$source/tests/compat/v1/run.sh" "$scratch/prefix"
    ;;
  Deb)
    quietly cpack --config "$build/CPackConfig.cmake" -B "$scratch/package"
    expect 'Depends: .*libhwy1' dpkg-deb --info package/aspen_*.deb
    dpkg-deb --extract package/aspen_*.deb root
    run_installed "$scratch/root/usr"
    ;;
  FetchContent)
    make_repository
    # The runtime must build with none of these. The samples are release 1.0's.
    hidden=(-DCMAKE_DISABLE_FIND_PACKAGE_{CURL,Eigen3,fmt,ZLIB}=ON -DASPEN_{EMXX,NPM}=/nowhere --no-warn-unused-cli)
    build_project "$source/tests/compat/v1/samples" samples -DASPEN_GIT_URL="file://$scratch/aspen.git" "${hidden[@]}"
    if grep -Eqi 'boost|fftw|/nowhere' samples/build.ninja; then echo "the runtime's build names more than it needs" >&2; exit 1; fi
    make_tree "$build/aspen"
    play_tree
    ;;
  NpmFromGit)
    make_repository
    echo '{"private": true, "type": "module"}' >package.json
    quietly npm install --prefer-offline --no-audit --no-fund "git+file://$scratch/aspen.git"
    make_tree "$build/aspen"
    cat >play.js <<'SCRIPT'
import { readFileSync } from "node:fs";
import { AspenDecoder } from "aspen-codec";
const decoder = await AspenDecoder.create();
decoder.feed(readFileSync("tree.aspen"));
console.log(`${decoder.branches().length} branches, complete: ${decoder.complete}`);
SCRIPT
    expect '2 branches, complete: true' node play.js
    test -s node_modules/aspen-codec/viewer/dist/three/index.d.ts
    ;;
  WithoutViewer)
    # An empty value is one that CMake does not search for again.
    expect 'built without its viewer' bash -c '"$@" 2>&1' - cmake -S "$source" -B bare -G Ninja -DASPEN_{EMXX,NPM,ZOPFLI}=
    if grep -Eq 'em\+\+|npm|zopfli' bare/build.ninja; then echo "the build still names the viewer's tools" >&2; exit 1; fi
    # That build would take minutes, so the same objects are linked with no viewer.
    serve_tree "$build/tests/aspen_without_viewer"
    expect 'note: .*without its viewer.*Emscripten and npm' cat served.txt
    expect 'without its viewer' python3 -c 'import sys, urllib.request as r; print(r.build_opener(r.ProxyHandler({})).open(sys.argv[1]).read())' "$url"
    if "$build/tests/aspen_without_viewer" serve tree.aspen --export site 2>refused.txt; then exit 1; fi
    expect 'without its viewer' cat refused.txt
    ;;
  *) exit 2 ;;
esac
