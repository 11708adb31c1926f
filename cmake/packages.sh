# Gets what Aspen needs, from apt or from conda-forge. `run` sources this, under macOS's bash 3.2 too.

apt_runtime="g++ cmake ninja-build libhwy-dev"
apt_program="libeigen3-dev zlib1g-dev libboost-dev libcli11-dev libfmt-dev nlohmann-json3-dev libfast-float-dev
  libmatio-dev libfftw3-dev libsodium-dev libcurl4-openssl-dev libdraco-dev libmeshoptimizer-dev
  libpng-dev libturbojpeg0-dev libzip-dev libpugixml-dev libgeographiclib-dev"
apt_viewer="emscripten zopfli"
command -v npm >/dev/null || apt_viewer+=" npm"
apt_tests="libgtest-dev libgmock-dev nginx-light git procps python3"
apt_bench="libzfp-dev liblzma-dev libbz2-dev nginx-light wrk"
apt_full_tests="$apt_bench clang-format clang-tidy clang libclang-rt-14-dev chromium dpkg-dev file
  firefox-esr xvfb xauth libgl1-mesa-dri libgl1 libegl1 libglfw3-dev libepoxy-dev libstb-dev pkgconf
  g++-aarch64-linux-gnu qemu-user g++-mingw-w64-x86-64-posix wine wine64"

fail() {
  printf '%s\n' "$@" >&2
  exit 1
}

# The system's name and version, such as debian-12.
release() {
  [[ -r /etc/os-release ]] || return 0
  (. /etc/os-release && echo "${ID:-}-${VERSION_ID:-}")
}

# Releases before Debian 12 and Ubuntu 24.04 lack Highway 1.0 or libcurl 7.85.
apt_will_do() {
  command -v apt-get >/dev/null || return 1
  case $(release) in
    debian-[0-9] | debian-1[01] | ubuntu-1[0-9].* | ubuntu-2[0-3].*) return 1 ;;
    debian-* | ubuntu-*) return 0 ;;
  esac
  # A derivative has its own numbers, so its packages are asked.
  apt-cache show libhwy-dev 2>/dev/null | grep '^Version: [1-9]' >/dev/null
}

viewer=${ASPEN_VIEWER:-AUTO}
route=${ASPEN_PACKAGES:-}
if [[ -z $route ]]; then
  if [[ ${CONDA_DEFAULT_ENV:-} != aspen ]] && apt_will_do; then route=apt; else route=conda; fi
fi

install_with_apt() {
  local missing="" as_root="" package
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=" $package"
  done
  [[ -n $missing ]] || return 0
  echo "Installing$missing" >&2
  if ((EUID != 0)); then
    command -v sudo >/dev/null || fail "There is no sudo here. Install those packages as root, or set ASPEN_PACKAGES=conda."
    as_root=sudo
  fi
  $as_root apt-get update -qq >&2
  $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing >&2
}

# make_environment PREFIX PATTERN installs what environment.yml lists, less the lines that match.
make_environment() {
  local manager action=create folder status=0
  manager=$(command -v micromamba || command -v mamba || command -v conda) || fail \
    "On this system Aspen takes its packages from conda-forge, and found no micromamba, mamba or conda." \
    "Install one, or install what environment.yml lists by other means and set ASPEN_PACKAGES=none."
  [[ ! -d $1/conda-meta ]] || action=update
  folder=$(mktemp -d)
  grep -v "$2" environment.yml >"$folder/environment.yml"
  CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true "$manager" env "$action" -q -p "$1" -f "$folder/environment.yml" >&2 || status=$?
  rm -r "$folder"
  return $status
}

# Makes or updates the environment, and activates it. It lies outside the checkout, since what is installed links it.
install_with_conda() {
  [[ ${CONDA_DEFAULT_ENV:-} != aspen ]] || return 0
  local prefix=${ASPEN_CONDA_PREFIX:-${XDG_DATA_HOME:-$HOME/.local/share}/aspen/conda} wanted script
  wanted="$viewer $(cksum <environment.yml)"
  if [[ ! -f $prefix/aspen.txt || $(<"$prefix/aspen.txt") != "$wanted" ]]; then
    echo "Installing what environment.yml lists into $prefix" >&2
    # conda-forge does not have Emscripten for every processor.
    if [[ $viewer == OFF ]] || ! make_environment "$prefix" '^#'; then
      echo "Leaving out the viewer's packages" >&2
      make_environment "$prefix" '# viewer$'
    fi
    echo "$wanted" >"$prefix/aspen.txt"
  fi
  export CONDA_PREFIX=$prefix CONDA_DEFAULT_ENV=aspen PATH=$prefix/bin:$PATH
  set +eu
  for script in "$prefix"/etc/conda/activate.d/*.sh; do [[ ! -f $script ]] || . "$script" >/dev/null; done
  set -eu
}

# install APT_PACKAGES...
install() {
  case $route in
    apt) install_with_apt "$@" ;;
    conda)
      install_with_conda
      export CMAKE_PREFIX_PATH=$CONDA_PREFIX${CMAKE_PREFIX_PATH:+:$CMAKE_PREFIX_PATH}
      ;;
    none) ;;
    *) fail "ASPEN_PACKAGES is '$route': give apt, conda or none." ;;
  esac
}

# fetch_highway_source FOLDER unpacks Debian's source of Highway there. The system's own lists are left alone.
fetch_highway_source() {
  [[ ! -d $1 ]] || return 0
  local work options
  work=$(mktemp -d)
  mkdir -p "$work/lists/partial" "$work/none" "$(dirname "$1")"
  apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) main' 'Origin: Debian' | sort -u >"$work/sources.list"
  [[ -s $work/sources.list ]] || fail "apt has no lists of Debian's packages: run 'apt-get update' as root."
  options=(-qq -o "Dir::Etc::SourceList=$work/sources.list" -o "Dir::Etc::SourceParts=$work/none"
    -o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work" -o "APT::Sandbox::User=$(id -un)")
  (cd "$work" && apt-get "${options[@]}" update && apt-get "${options[@]}" source highway) >/dev/null
  mv "$work"/highway-*/ "$1"
  rm -r "$work"
}
