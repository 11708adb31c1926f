set(here ${CMAKE_CURRENT_LIST_DIR})

# aspen_test_installing(WAY [PROPERTIES...])
function(aspen_test_installing way)
  add_test(NAME Installing.${way} COMMAND ${here}/install_test.sh ${way} ${PROJECT_BINARY_DIR})
  set_tests_properties(Installing.${way} PROPERTIES TIMEOUT 900 COST 100 ${ARGN})
endfunction()

# `./run test` runs those labelled `installing` first, when it has built only what `./run build` does.
# Each that installs writes the build's list of installed files.
aspen_test_installing(Prefix LABELS installing RESOURCE_LOCK manifest)
aspen_test_installing(ProgramsOfRelease1 RESOURCE_LOCK manifest)
aspen_test_installing(FetchContent LABELS installing)
aspen_test_installing(WithoutViewer)
if(ASPEN_FULL_TESTS)
  aspen_test_installing(Deb LABELS installing RESOURCE_LOCK manifest)
  aspen_test_installing(NpmFromGit LABELS installing COST 200)
endif()

aspen_viewer_library(no_viewer)
add_executable(aspen_without_viewer)
target_link_libraries(aspen_without_viewer PRIVATE aspen_commands no_viewer)
add_dependencies(aspen_tests aspen_without_viewer)

# Never built: it gives clang-tidy a compile command for the programs that the tests build as a user would.
add_library(programs_for_lint OBJECT)
aspen_folders(programs_for_lint ../samples/programs compat/v1 compat/v1/samples cross)
target_link_libraries(programs_for_lint PRIVATE aspen::authoring)
