find_path(ASPEN_SODIUM_INCLUDE sodium.h REQUIRED)
find_library(ASPEN_SODIUM sodium REQUIRED)

target_sources(aspen_authoring PRIVATE congestion.cpp delivery.cpp hub.cpp packer.cpp receiver.cpp sender.cpp
               socket.cpp udp_client.cpp udp_download.cpp udp_server.cpp wire.cpp)
target_include_directories(aspen_authoring SYSTEM PRIVATE ${ASPEN_SODIUM_INCLUDE})
target_link_libraries(aspen_authoring PRIVATE ${ASPEN_SODIUM})
# The time goes to the kernel, and these build far faster with less optimisation.
set_source_files_properties(hub.cpp receiver.cpp sender.cpp socket.cpp udp_client.cpp udp_download.cpp udp_server.cpp wire.cpp
                            TARGET_DIRECTORY aspen_authoring PROPERTIES ${lightly_optimised})
