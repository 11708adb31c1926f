#pragma once

#include "tools/cli/command.h"

namespace aspen {

// Each declares one subcommand, and is defined in the file of that name.
void add_encode(CLI::App& program);
void add_decode(CLI::App& program);
void add_info(CLI::App& program);
void add_sway(CLI::App& program);
void add_grow(CLI::App& program);
void add_serve(CLI::App& program);
void add_forest(CLI::App& program);
void add_visit(CLI::App& program);
void add_compare(CLI::App& program);
void add_vrml(CLI::App& program);
void add_link_test(CLI::App& program);

}  // namespace aspen
