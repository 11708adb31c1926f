find_package(draco REQUIRED)
find_package(meshoptimizer REQUIRED)
find_package(FastFloat REQUIRED)
find_package(Iconv REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
find_package(pugixml REQUIRED)
find_package(ZLIB REQUIRED)
# Debian's CMake package for libzip fails without programs that are not needed.
find_path(ZIP_INCLUDE_DIR zip.h REQUIRED)
find_library(ZIP_LIBRARY zip REQUIRED)
find_path(MATIO_INCLUDE_DIR matio.h REQUIRED)
find_library(MATIO_LIBRARY matio REQUIRED)
find_path(TURBOJPEG_INCLUDE_DIR turbojpeg.h REQUIRED)
find_library(TURBOJPEG_LIBRARY turbojpeg REQUIRED)

aspen_folders(aspen_authoring io text scans mesh gltf vrml .)
target_include_directories(aspen_authoring SYSTEM PRIVATE ${MATIO_INCLUDE_DIR} ${TURBOJPEG_INCLUDE_DIR} ${ZIP_INCLUDE_DIR})
target_link_libraries(aspen_authoring PRIVATE FastFloat::fast_float Iconv::Iconv nlohmann_json::nlohmann_json ZLIB::ZLIB
                      ${MATIO_LIBRARY} draco::draco meshoptimizer::meshoptimizer PNG::PNG ${TURBOJPEG_LIBRARY}
                      pugixml::pugixml ${ZIP_LIBRARY})
# The JSON library is slow to optimise fully, and a model's time goes to its buffers.
aspen_optimise(aspen_authoring 1 gltf/gltf_model.cpp)

file(GLOB decoders CONFIGURE_DEPENDS vrml/decoders/*.js)
aspen_embed(aspen_authoring formats/vrml/prototypes.h vrml_decoders ${decoders})
