#include "tools/cli/command.h"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <new>

#include "formats/io/text_file.h"
#include "formats/text/units.h"
#include "tools/cli/report.h"

namespace aspen {
namespace {

constexpr int failure_status = 1;
constexpr int usage_status = 2;

/// Newer versions of CLI11 reflow a footer as prose, which would break an example across lines.
class VerbatimFooter : public CLI::Formatter {
 public:
  std::string make_footer(const CLI::App* /*command*/) const override { return {}; }

  std::string make_help(const CLI::App* command, std::string name, CLI::AppFormatMode mode) const override {
    const std::string help = Formatter::make_help(command, std::move(name), mode);
    return fmt::format("{}\n\n{}\n", help.substr(0, help.find_last_not_of('\n') + 1), command->get_footer());
  }
};

int report_usage(const CLI::App& program, const std::string& problem) {
  std::string chosen;
  for (const CLI::App* command = &program; !command->get_subcommands().empty();) {
    command = command->get_subcommands()[0];
    chosen += command->get_name() + " ";
  }
  fmt::print(stderr, "aspen: {}\nSee `aspen {}--help`.\n", problem, chosen);
  return usage_status;
}

}  // namespace

bool Argument::given() const { return option_->count() > 0; }

Argument Argument::required() {
  option_->required();
  return *this;
}

Argument Argument::needs(const std::string& flag) {
  option_->needs(command_->get_option(flag));
  return *this;
}

Argument Argument::excludes(const std::string& flag) {
  option_->excludes(command_->get_option(flag));
  return *this;
}

Command::Command(CLI::App& program, const std::string& name, const std::string& summary,
                 const std::vector<std::string>& examples)
    : command_(program.add_subcommand(name, summary)), heading_(program.option_defaults()->get_group()) {
  std::string footer = examples.size() == 1 ? "Example:" : "Examples:";
  for (const std::string& example : examples) footer += fmt::format("\n  {}", example);
  command_->footer(footer);
}

CLI::App& Command::as_group() { return *command_->require_subcommand(1); }

Argument Command::value(const std::string& names, const std::string& placeholder, const std::string& help,
                        const std::function<void(const std::string&)>& take) {
  const auto take_or_explain = [take, name = names.substr(names.rfind(',') + 1)](const std::string& given) {
    try {
      take(given);
    } catch (const UsageError& expected) {
      throw UsageError(fmt::format("{} takes {}, and not {}", name, expected.what(), excerpt(given)));
    }
  };
  CLI::Option* option = command_->add_option_function<std::string>(names, take_or_explain, help);
  return {*command_, *option->type_name(placeholder)->group(heading_)};
}

Argument Command::values(const std::string& names, const std::string& placeholder, const std::string& help,
                         const std::function<void(const std::vector<std::string>&)>& take) {
  CLI::Option* option = command_->add_option(
      names, [take](const CLI::results_t& given) { return take(given), true; }, help);
  return {
      *command_,
      *option->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)->type_name(placeholder)->group(heading_)};
}

Argument Command::flag(const std::string& names, const std::string& help, const std::function<void()>& take) {
  return {*command_, *command_->add_flag_callback(names, take, help)->group(heading_)};
}

Argument Command::flag(const std::string& names, const std::string& help, bool& target) {
  return flag(names, help, [&target] { target = true; });
}

Argument Command::text(const std::string& names, const std::string& placeholder, const std::string& help,
                       std::string& target) {
  return value(names, placeholder, help, [&target](const std::string& given) { target = given; });
}

Argument Command::path(const std::string& names, const std::string& help, std::filesystem::path& target) {
  return value(names, "FILE", help, [&target](const std::string& given) {
    if (given.empty()) throw UsageError("a file's name");
    target = given;
  });
}

Argument Command::length(const std::string& names, const std::string& help, std::optional<double>& metres) {
  return value(names, "LENGTH", help, [&metres](const std::string& given) {
    metres = parse_length(given);
    if (!metres || *metres <= 0) throw UsageError("a length above zero, such as 2mm, 0.5cm or 0.002");
  });
}

Argument Command::choice(const std::string& names, const std::string& help,
                         const std::vector<std::string>& words,
                         const std::function<void(std::size_t)>& take) {
  const std::string listed = CLI::detail::join(words, "|");
  return value(names, listed, help, [words, take, listed](const std::string& given) {
    const auto found = std::find(words.begin(), words.end(), lower_case(given));
    if (found == words.end()) throw UsageError("one of " + listed);
    take(static_cast<std::size_t>(found - words.begin()));
  });
}

void Command::on_run(std::function<void()> run) {
  command_->callback([preparations = preparations_, action = std::move(run)] {
    for (const auto& prepare : preparations) prepare();
    action();
  });
}

double Command::number_between(const std::string& given, double low, double high, bool whole) {
  const std::optional<double> number = parse_number(given);
  if (!number || !(*number >= low && *number <= high) || (whole && *number != std::floor(*number))) {
    throw UsageError(fmt::format("a {}number from {} to {}", whole ? "whole " : "", low, high));
  }
  return *number;
}

int run_program(int argc, const char* const* argv, void (*add_commands)(CLI::App&)) {
  CLI::App program(
      "Aspen turns a tree and its motion in the wind into one small file that plays as it arrives.", "aspen");
  try {
    program.set_version_flag("--version", "aspen " ASPEN_VERSION);
    program.require_subcommand(0, 1);
    program.formatter(std::make_shared<VerbatimFooter>());
    program.get_formatter()->column_width(34);
    add_commands(program);
    program.footer("Example:\n  aspen encode tree.mtg --wind 8 --seconds 20 --loop -o tree.aspen");
    program.parse(argc, argv);
    if (program.get_subcommands().empty()) {
      fmt::print(stderr, "{}", program.help());
      return usage_status;
    }
    if (std::fflush(stdout) != 0) throw std::runtime_error("cannot write to standard output");
    return 0;
  } catch (const CLI::Success& request) {
    return program.exit(request);
  } catch (const CLI::ParseError& error) {
    return report_usage(program, error.what());
  } catch (const UsageError& error) {
    return report_usage(program, error.what());
  } catch (const std::bad_alloc&) {
    std::fputs("aspen: there is not enough memory for this input\n", stderr);
  } catch (const std::exception& error) {
    fmt::print(stderr, "aspen: {}\n", printable(error.what()));
  }
  return failure_status;
}

}  // namespace aspen
