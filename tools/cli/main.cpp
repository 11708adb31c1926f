#include "tools/cli/commands.h"

int main(int argc, char** argv) {
  return aspen::run_program(argc, argv, [](CLI::App& program) {
    aspen::add_encode(program);
    aspen::add_decode(program);
    aspen::add_info(program);
    aspen::add_sway(program);
    aspen::add_grow(program);
    aspen::add_serve(program);
    aspen::add_forest(program);
    aspen::add_visit(program);
    aspen::add_compare(program);
    aspen::add_vrml(program);
    aspen::add_link_test(program);
  });
}
