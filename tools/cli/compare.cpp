#include <cstdio>
#include <memory>

#include "aspen/authoring/error.h"
#include "formats/io/output_file.h"
#include "tools/cli/commands.h"
#include "tools/cli/input.h"
#include "tools/cli/report.h"
#include "tools/compare/figures.h"
#include "tools/compare/html_report.h"

namespace aspen {
namespace {

struct CompareFlags {
  InputFlags input;
  std::filesystem::path output;
  bool json = false, csv = false;
  EncodeOptions encode;
  std::uint64_t max_bytes = 0;  ///< Zero sets no budget.
};

#ifdef ASPEN_FFTW

comparison::Comparison compare_input(CompareFlags& flags, Notes& notes) {
  flags.input.wind.check_one_speed();
  auto [source, animators] = read_input(flags.input, flags.encode, notes);
  if (!source.more_clips.empty()) throw UsageError("compare takes one clip: pick it with --clip");
  ProgressLine progress("comparing");
  EncodeOptions options = flags.encode;
  options.on_progress = [&progress](double share) { progress.show(share); };
  return comparison::compare(std::move(source), animators.empty() ? Animator{} : animators[0], options,
                             flags.max_bytes > 0 ? std::optional(flags.max_bytes) : std::nullopt, notes);
}

void run(CompareFlags& flags) {
  const bool has_report = !flags.output.empty(), has_figures = flags.json || flags.csv;
  if (!has_report && !has_figures) throw UsageError("give -o REPORT.html, --json or --csv");
  if (has_report) {
    if (flags.output.extension() != ".html")
      throw UsageError(flags.output.string() + ": the report's extension must be .html");
    check_writable(flags.output);
  }
  Notes notes;
  const comparison::Comparison result = compare_input(flags, notes);
  if (has_report) {
    OutputFile file(flags.output);
    file.write(to_html(result));
    file.commit();
  }
  if (has_figures) {
    const std::string figures = flags.json ? to_json(result) : to_csv(result);
    if (std::fputs(figures.c_str(), stdout) < 0 || std::fflush(stdout) != 0)
      throw Error("the figures cannot be written to standard output");
  }
  print_notes(notes);
  for (const comparison::Trial& trial : result.finalists) {
    const std::string method = std::string(name_of(trial.method.basis)) + " on " +
                               std::string(comparison::name_of(trial.method.prefilter));
    std::fprintf(stderr, "%s: %zu bytes\n", method.c_str(), trial.bytes.size());
  }
}

#else

void run(CompareFlags& /*flags*/) {
  throw Error(
      "this build has no compare, because that links FFTW, which is under the GPL: use ./run build, or "
      "configure with -DASPEN_FFTW=ON");
}

#endif

}  // namespace

void add_compare(CLI::App& program) {
  const auto flags = std::make_shared<CompareFlags>();
  Command command(program, "compare", "Measure the wavelet against a DCT and a DFT on one input",
                  {"aspen compare cloth.obj --motion cloth.mdd --tolerance 0.1mm -o cloth.html",
                   "aspen compare walnut.mtg --wind 8 --json > walnut.json"});
  command.path("IN", "Anything that encode takes, with motion", flags->input.path).required();
  command.path("-o,--output", "The .html report to write", flags->output);
  command.flag("--json", "Print the figures as JSON, in metres and seconds", flags->json);
  command.flag("--csv", "Print them as CSV", flags->csv).excludes("--json");
  add_input_flags(command, flags->input);
  add_cache_flag(command, flags->input.cache);
  add_encode_flags(command, flags->encode);
  command.number("--max-bytes", "Compare at the finest tolerance at which the wavelet fits in N bytes",
                 flags->max_bytes, 1, 1e15);
  command.on_run([flags] { run(*flags); });
}

}  // namespace aspen
