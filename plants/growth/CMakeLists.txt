include(${PROJECT_SOURCE_DIR}/cmake/embed.cmake)

target_sources(aspen_authoring PRIVATE expression.cpp grow.cpp lsystem.cpp recipe.cpp tokens.cpp turtle.cpp)

file(GLOB recipes CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/samples/*.recipe)
aspen_embed(aspen_authoring growth/sample_recipes.h sample_recipes ${recipes})
