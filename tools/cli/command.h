#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

// CLI11 takes half a minute to compile and lint, so only command.cpp includes it.
namespace CLI {
class App;
class Option;
}  // namespace CLI

namespace aspen {

/// A command line that makes no sense. The program ends with status 2, and with 1 for any other exception.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A flag or a positional argument that has been declared.
class Argument {
 public:
  Argument(CLI::App& command, CLI::Option& option) : command_(&command), option_(&option) {}

  [[nodiscard]] bool given() const;

  Argument required();
  /// `flag` must have been declared already.
  Argument needs(const std::string& flag);
  Argument excludes(const std::string& flag);

 private:
  CLI::App* command_;
  CLI::Option* option_;
};

/// Declares a subcommand. `names` is `IN` for a positional argument, or `-o,--output` for a flag.
/// Targets must live until the command has run, so they usually sit in a shared_ptr that `on_run` captures.
class Command {
 public:
  /// `examples` are whole command lines, shown by --help.
  Command(CLI::App& program, const std::string& name, const std::string& summary,
          const std::vector<std::string>& examples);

  /// Makes this a command that needs a subcommand of its own. Declare those on the result.
  CLI::App& as_group();

  /// Lists the flags declared from now on under this heading.
  void heading(std::string text) { heading_ = std::move(text); }

  /// `take` gets the text, and throws a UsageError that says what it expected instead.
  Argument value(const std::string& names, const std::string& placeholder, const std::string& help,
                 const std::function<void(const std::string&)>& take);

  /// A flag that may be given many times.
  Argument values(const std::string& names, const std::string& placeholder, const std::string& help,
                  const std::function<void(const std::vector<std::string>&)>& take);

  Argument flag(const std::string& names, const std::string& help, const std::function<void()>& take);
  Argument flag(const std::string& names, const std::string& help, bool& target);
  Argument text(const std::string& names, const std::string& placeholder, const std::string& help,
                std::string& target);
  Argument path(const std::string& names, const std::string& help, std::filesystem::path& target);
  /// Above zero, with a unit or in metres.
  Argument length(const std::string& names, const std::string& help, std::optional<double>& metres);

  /// `Target` is any type of number, or an optional one.
  template <typename Target>
  Argument number(const std::string& names, const std::string& help, Target& target, double low,
                  double high) {
    return value(names, "N", help, [&target, low, high](const std::string& given) {
      using Number = typename decltype(std::optional(target))::value_type;
      target = static_cast<Number>(number_between(given, low, high, std::is_integral_v<Number>));
    });
  }

  /// Takes one of `words`, and tells `take` its index.
  Argument choice(const std::string& names, const std::string& help, const std::vector<std::string>& words,
                  const std::function<void(std::size_t)>& take);

  /// For flags that depend on each other. `prepare` is called once all are parsed. Declare it before
  /// `on_run`.
  void before_run(std::function<void()> prepare) { preparations_.push_back(std::move(prepare)); }
  void on_run(std::function<void()> run);

  /// Throws a UsageError that says what it expected instead.
  static double number_between(const std::string& given, double low, double high, bool whole);

 private:
  CLI::App* command_;
  std::string heading_;
  std::vector<std::function<void()>> preparations_;
};

/// Parses the command line, runs the subcommand that it names, reports any failure, and returns the status.
int run_program(int argc, const char* const* argv, void (*add_commands)(CLI::App&));

}  // namespace aspen
