#include <cstdio>
#include <memory>

#include "aspen/authoring/error.h"
#include "formats/aspen_file.h"
#include "formats/io/file_kind.h"
#include "formats/io/output_file.h"
#include "tools/cli/commands.h"
#include "tools/cli/report.h"
#include "tools/link_test/study_report.h"
#include "tools/link_test/trace.h"

namespace aspen {
namespace {

/// In the units that the flags take.
struct LinkFlags {
  std::filesystem::path input, output, trace;
  bool json = false;
  double rate = 256, round_trip = 100, jitter = 0, queue = 200;
  std::optional<double> loss;
  double burst = 1, reorder = 0, duplicate = 0;
  std::uint32_t trees = 1;
  links::StudyOptions study;
};

links::Link link_of(const LinkFlags& flags, Notes& notes) {
  // A recorded link gets no loss that was not asked for.
  const double loss = flags.loss.value_or(flags.trace.empty() ? 10 : 0);
  const links::Conditions conditions{1000 * flags.rate, flags.round_trip / 1000, loss / 100};
  links::Link link{links::steady(conditions).trace, flags.jitter / 1000, flags.burst, flags.reorder / 100,
                   flags.duplicate / 100,           flags.queue / 1000};
  if (!flags.trace.empty()) {
    TextFile file(flags.trace);
    link.trace = links::read_trace(file, conditions, notes);
  }
  return link;
}

links::Study study_input(LinkFlags& flags, Notes& notes) {
  const std::string name = flags.input.string();
  if (kind_of(flags.input).value_or(FileKind::aspen) != FileKind::aspen)
    throw Error(name + ": link-test plays .aspen files; make one with `aspen encode`");
  flags.study.link = link_of(flags, notes);
  Decoder decoder;
  Bytes bytes;
  read_aspen(flags.input, every_byte, decoder, notes, &bytes);
  ProgressLine progress("simulating");
  flags.study.on_progress = [&progress](double share) { progress.show(share); };
  try {
    return run_study(std::make_shared<links::Avenue>(std::move(bytes), flags.trees), flags.study);
  } catch (const Error& error) {
    throw Error(name + ": " + error.what());
  }
}

void run(LinkFlags& flags) {
  if (!flags.output.empty()) {
    if (flags.output.extension() != ".html")
      throw UsageError(flags.output.string() + ": the report's extension must be .html");
    check_writable(flags.output);
  }
  Notes notes;
  const links::Study study = study_input(flags, notes);
  if (!flags.output.empty()) {
    OutputFile file(flags.output);
    file.write(to_html(study, flags.input.filename().string()));
    file.commit();
  }
  const std::string figures = flags.json ? to_json(study) : to_text(study);
  if (std::fputs(figures.c_str(), stdout) < 0 || std::fflush(stdout) != 0)
    throw Error("the figures cannot be written to standard output");
  print_notes(notes);
}

}  // namespace

void add_link_test(CLI::App& program) {
  const auto flags = std::make_shared<LinkFlags>();
  Command command(program, "link-test", "Play a file through a simulated lossy link, under each scheduler",
                  {"aspen link-test walnut.aspen -o link.html",
                   "aspen link-test walnut.aspen --rate 1000 --rtt 300 --loss 12 --burst 3 --trees 4",
                   "aspen link-test flag.aspen --trace train.csv --json > link.json"});
  command.path("IN", "An .aspen file, or - for standard input", flags->input).required();
  command.path("-o,--output", "An .html report of plots to write", flags->output);
  command.flag("--json", "Print every seed's figures and the curves, in place of the table", flags->json);
  command.number("--trees", "Stream N copies at rising distances (default: 1)", flags->trees, 1, 64);
  command.number("--seeds", "Repeat with N seeds (default: 20)", flags->study.seeds, 1, 1e5);
  command.number("--seed", "The first of them (default: 1)", flags->study.first_seed, 0, 1e15);
  command.heading("The link, alike in both directions");
  command.number("--rate", "Bandwidth in kbit/s (default: 256)", flags->rate, 1, 1e8);
  command.number("--rtt", "Round trip in ms (default: 100)", flags->round_trip, 0, 1e4);
  command.number("--jitter", "Up to N ms more each way (default: 0)", flags->jitter, 0, 1e4);
  command.number("--loss", "Percent lost (default: 10, or 0 with a trace)", flags->loss, 0, 100);
  command.number("--burst", "Mean losses in a row (default: 1, independent)", flags->burst, 1, 1000);
  command.number("--reorder", "Percent that later ones overtake (default: 0)", flags->reorder, 0, 100);
  command.number("--duplicate", "Percent that arrive twice (default: 0)", flags->duplicate, 0, 100);
  command.number("--queue", "The bottleneck's queue in ms (default: 200)", flags->queue, 0, 1e5);
  command.path("--trace", "Rows of seconds, kbit/s[, rtt[, loss]], or a Mahimahi trace", flags->trace)
      .excludes("--rate");
  command.on_run([flags] { run(*flags); });
}

}  // namespace aspen
