# `./run demo` makes its cloth with this.
add_executable(cloth cloth.cpp)
target_link_libraries(cloth PRIVATE aspen::authoring)
