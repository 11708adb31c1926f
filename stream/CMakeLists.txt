aspen_folders(aspen_runtime client)
if(NOT ASPEN_AUTHORING)
  return()
endif()

# Only headers are used, and conda-forge's come with no CMake package.
find_path(ASPEN_BOOST_INCLUDE boost/beast.hpp REQUIRED)
find_package(CURL 7.85 REQUIRED)
find_package(ZLIB REQUIRED)
find_path(ASPEN_SODIUM_INCLUDE sodium.h REQUIRED)
find_library(ASPEN_SODIUM sodium REQUIRED)

aspen_folders(aspen_authoring http udp)
target_include_directories(aspen_authoring SYSTEM PRIVATE ${ASPEN_BOOST_INCLUDE} ${ASPEN_SODIUM_INCLUDE})
target_link_libraries(aspen_authoring PRIVATE CURL::libcurl ZLIB::ZLIB ${ASPEN_SODIUM})
# These are slow to optimise, and a server's time goes to the kernel.
aspen_optimise(aspen_authoring 1 http/http_server.cpp udp/hub.cpp udp/receiver.cpp udp/sender.cpp udp/socket.cpp
               udp/udp_client.cpp udp/udp_download.cpp udp/udp_server.cpp udp/wire.cpp)
