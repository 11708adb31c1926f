#pragma once

#include <string>
#include <vector>

#include "tools/bench/inputs.h"

// Each prints its tables, and throws Error if a codec misses its bound.

namespace aspen::bench {

void report_size(Inputs& inputs);
void report_effort(Inputs& inputs);
void report_packets(Inputs& inputs);

void report_gltfpack(Inputs& inputs);
void report_rig_times(Inputs& inputs);
void report_trees(Inputs& inputs);

void report_shape(Inputs& inputs);
void report_reading(Inputs& inputs);
void report_detail_bits(Inputs& inputs);

void report_prefixes(Inputs& inputs);
void report_first_limbs(Inputs& inputs);
void report_first_looks(Inputs& inputs);

void report_decoding(Inputs& inputs);
void report_webassembly(Inputs& inputs);
void report_playback(Inputs& inputs);
void report_playheads(Inputs& inputs);
void report_scenes(Inputs& inputs);
void report_sway(Inputs& inputs);

void report_links(Inputs& inputs);
void report_schedulers(Inputs& inputs);
void report_udp(Inputs& inputs);
void report_visit(Inputs& inputs);
void report_http_load(Inputs& inputs);

void report_vrml(Inputs& inputs);
void report_stand(Inputs& inputs);
void report_stands(Inputs& inputs);
/// Builds one of the latter's stands, as a job.
void stand_job(const std::string& list, const std::string& folder);

void report_scale(Inputs& inputs);
void report_large(Inputs& inputs);

/// Those two start this program again with this flag, so that each job's memory is measured alone.
inline constexpr const char* job_flag = "--job";
/// Takes the words after the flag.
void run_job(const std::vector<std::string>& words);

}  // namespace aspen::bench
