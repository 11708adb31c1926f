set(sources channel.cpp playback.cpp simulation.cpp study.cpp study_report.cpp trace.cpp trial.cpp)
target_sources(aspen_authoring PRIVATE ${sources})
# The decoder takes most of the time, and these build far faster with less optimisation.
set_source_files_properties(${sources} TARGET_DIRECTORY aspen_authoring PROPERTIES ${lightly_optimised})
