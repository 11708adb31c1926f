# What the tests of installing share. It leaves the caller in a scratch folder.
set -euo pipefail
source=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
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

# quietly COMMAND... shows what the command said only if it fails.
quietly() {
  "$@" >quiet.txt 2>&1 || { cat quiet.txt >&2; exit 1; }
}

# build_project SOURCE BUILD [CMAKE OPTIONS]
build_project() {
  quietly cmake -S "$1" -B "$2" -G Ninja "${@:3}"
  quietly cmake --build "$2" --parallel 2
}

# Makes aspen.git from the working tree, so that what is not committed yet is tested too.
make_repository() {
  git init --quiet --bare --initial-branch=main aspen.git
  local git=(git --git-dir="$scratch/aspen.git" --work-tree="$source" -C "$source")
  "${git[@]}" add --all
  "${git[@]}" -c user.name=test -c user.email=test@localhost commit --quiet --no-verify --no-gpg-sign -m Test
}

# The names that aspen.h declares, sorted.
c_functions() { sed -nE 's/^ASPEN_API .*[ *](aspen_[a-z_]+)\(.*/\1/p' "$source/include/aspen/aspen.h" | sort; }
