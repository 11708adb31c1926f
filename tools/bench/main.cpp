#include <fmt/format.h>

#include <array>
#include <cstdio>
#include <exception>

#include "codec/encode/parallel.h"
#include "tools/bench/sections.h"

namespace aspen::bench {
namespace {

struct Section {
  std::string_view name, summary;
  void (*report)(Inputs&);
};

constexpr std::array sections{
    Section{"size", "bytes beside the peers'", report_size},
    Section{"packets", "what wavelet packets would save", report_packets},
    Section{"gltfpack", "bytes and errors of glTF models, beside gltfpack's", report_gltfpack},
    Section{"rig", "time to encode and to play a rig, beside baking it", report_rig_times},
    Section{"trees", "artists' trees in the wind, and the time to rig them", report_trees},
    Section{"shape", "bytes of still plants", report_shape},
    Section{"read", "time to read a scan, and one ten times as long", report_reading},
    Section{"bits", "the counterpart of Mondet et al.'s table", report_detail_bits},
    Section{"prefix", "error from part of a file", report_prefixes},
    Section{"limbs", "bytes before the trunk and main limbs sway", report_first_limbs},
    Section{"looks", "bytes before an artist's tree is recognised and sways", report_first_looks},
    Section{"decode", "time beside the peers', on one thread and two", report_decoding},
    Section{"wasm", "WebAssembly against native decoding", report_webassembly},
    Section{"playback", "a player's heap, its worst frame, and what each way of playing costs",
            report_playback},
    Section{"playheads", "1, 50 and 1,000 players of one file", report_playheads},
    Section{"scenes", "a frame through C, and clones and instances in three.js, beside release 1.0",
            report_scenes},
    Section{"encode", "each effort beside delta + xz", report_effort},
    Section{"links", "first motion, stalls and fairness on simulated links", report_links},
    Section{"greedy", "Mondet et al.'s four trees, under each scheduler", report_schedulers},
    Section{"udp", "a lossy relay, and 200 clients, on real sockets", report_udp},
    Section{"visit", "the requests and bytes that a viewer costs", report_visit},
    Section{"http", "the server under 1,000 clients, beside nginx", report_http_load},
    Section{"vrml", "gzipped bytes of packed scenes", report_vrml},
    Section{"stand", "a forest's bytes, and those of its first view", report_stand},
    Section{"stands", "building and viewing a million plants, beside 100,000", report_stands},
    Section{"scale", "time and memory for ten times the frames or tracks", report_scale},
    Section{"sway", "the simulation's time against the clip's", report_sway}};

int print_usage(FILE* out, int status) {
  fmt::print(out,
             "usage: aspen_bench [--grown] [--large] [SECTION...]\n"
             "Prints Markdown tables: those of the sections named, or else of all.\n"
             "  --grown   use grown trees even where ../shared/data is there\n"
             "  --large   code 100,000 vertices over 1,000 frames, which takes minutes\n");
  for (const Section& section : sections) fmt::print(out, "  {:9} {}\n", section.name, section.summary);
  return status;
}

int run(const std::vector<std::string>& words) {
  if (!words.empty() && words[0] == job_flag) {
    run_job({words.begin() + 1, words.end()});
    return 0;
  }
  bool grown = false;
  bool large = false;
  std::vector<Section> chosen;
  for (const std::string& word : words) {
    const auto* const section = std::ranges::find(sections, word, &Section::name);
    if (section != sections.end()) {
      chosen.push_back(*section);
    } else if (word == "--grown" || word == "--large") {
      (word == "--grown" ? grown : large) = true;
    } else {
      return word == "--help" ? print_usage(stdout, 0) : print_usage(stderr, 2);
    }
  }
  if (chosen.empty()) chosen.assign(sections.begin(), sections.end());
  Inputs inputs(grown);
  fmt::print("Measured on {} cores, with {}.\n", thread_count(0),
             inputs.are_real() ? "the inputs in ../shared/data" : "grown trees");
  for (const Section& section : chosen) section.report(inputs);
  if (large) report_large(inputs);
  return 0;
}

}  // namespace
}  // namespace aspen::bench

int main(int argc, char** argv) {
  try {
    return aspen::bench::run({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "aspen_bench: %s\n", error.what());
    return 1;
  }
}
