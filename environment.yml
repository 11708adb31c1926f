# All that Aspen's build and its main tests need, from conda-forge. `./run` uses this where it cannot use apt.
name: aspen
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - cxx-compiler
  - cmake >=3.22
  - ninja
  - libhwy
  # The program
  - cli11
  - draco
  - eigen
  - fast_float
  - fftw
  - fmt
  - geographiclib-cpp
  - libboost-headers
  - libcurl
  - libiconv
  - libjpeg-turbo
  - libmatio
  - libpng
  - libsodium
  - libzip
  - meshoptimizer
  - nlohmann_json
  - pugixml
  - zlib
  # `./run` can do without the lines that are marked `viewer`.
  # conda-forge's Emscripten 4.0.9 comes with a Binaryen that is too old to link with it.
  - emscripten 3.1.58  # viewer
  - nodejs  # viewer
  # The tests
  - gmock
  - gtest
  - nginx
