aspen_folders(aspen_runtime client)
if(NOT ASPEN_AUTHORING)
  return()
endif()

find_package(Boost 1.74 REQUIRED)
find_package(CURL 7.85 REQUIRED)
find_package(ZLIB REQUIRED)
find_path(ASPEN_SODIUM_INCLUDE sodium.h REQUIRED)
find_library(ASPEN_SODIUM sodium REQUIRED)

aspen_folders(aspen_authoring http udp)
target_include_directories(aspen_authoring SYSTEM PRIVATE ${ASPEN_SODIUM_INCLUDE})
target_link_libraries(aspen_authoring PRIVATE Boost::headers CURL::libcurl ZLIB::ZLIB ${ASPEN_SODIUM})
# Beast and Asio are slow to optimise, and a server's time goes to the kernel.
aspen_optimise(aspen_authoring 1 http/http_server.cpp udp/socket.cpp)
