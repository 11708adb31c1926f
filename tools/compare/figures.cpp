#include "tools/compare/figures.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

namespace aspen::comparison {
namespace {

using Json = nlohmann::ordered_json;

/// To six figures, which hides the noise of floats.
double rounded(double value) { return Json::parse(fmt::format("{:.6g}", value)).get<double>(); }

Json record_of(Method method) {
  return {{"transform", name_of(method.basis)}, {"prefilter", name_of(method.prefilter)}};
}

Json records_of(const std::vector<Trial>& trials) {
  Json records = Json::array();
  for (const Trial& trial : trials) {
    Json& record = records.emplace_back(record_of(trial.method));
    record["order"] = name_of(trial.order);
    record["tolerance"] = rounded(trial.tolerance);
    record["bytes"] = trial.bytes.size();
    record["max_error"] = rounded(trial.errors.largest);
    record["rms_error"] = rounded(trial.errors.rms);
  }
  return records;
}

Json experiments_of(const Comparison& comparison) {
  Json json;
  json["summary"] = records_of(comparison.finalists);
  for (std::size_t i = 0; i < comparison.finalists.size(); ++i) {
    json["summary"][i]["encode_seconds"] = rounded(comparison.finalists[i].encode_seconds);
    json["summary"][i]["decode_seconds"] = rounded(comparison.finalists[i].decode_seconds);
  }
  json["prefilters"] = records_of(comparison.filters);
  json["rates"] = records_of(comparison.rates);
  for (const Remnant& remnant : comparison.remnants) {
    Json& record = json["dropping"].emplace_back(record_of(remnant.method));
    record["dropped"] = remnant.dropped;
    record["max_error"] = rounded(remnant.errors.largest);
    record["rms_error"] = rounded(remnant.errors.rms);
  }
  for (const Arrival& arrival : comparison.arrivals) {
    Json stream = record_of(arrival.method);
    stream["order"] = name_of(arrival.order);
    Json& start = json["first_second"].emplace_back(stream);
    start["bytes"] = arrival.bytes;
    start["bytes_until_within"] = arrival.first_second_within;
    start["bytes_until_final"] = arrival.first_second_final;
    for (const Prefix& prefix : arrival.prefixes) {
      Json& record = json["prefixes"].emplace_back(stream);
      record["bytes"] = prefix.bytes;
      for (const Errors errors : prefix.frames) {
        record["max_error"].push_back(rounded(errors.largest));
        record["rms_error"].push_back(rounded(errors.rms));
      }
    }
  }
  for (const auto& [coarse, prefix_bytes] : comparison.costs)
    json["streaming_cost"].emplace_back(records_of({coarse})[0])["prefix_bytes"] = prefix_bytes;
  return json;
}

constexpr std::array csv_columns{
    "transform",      "prefilter",      "order",       "tolerance",          "dropped",
    "bytes",          "max_error",      "rms_error",   "bytes_until_within", "bytes_until_final",
    "encode_seconds", "decode_seconds", "prefix_bytes"};

/// No cell holds a user's text, so none needs quotes.
std::string csv_cells(const Json& record, std::size_t frame) {
  std::string cells;
  for (const char* column : csv_columns) {
    cells += ',';
    if (!record.contains(column)) continue;
    const Json& value = record[column].is_array() ? record[column][frame] : record[column];
    cells += value.is_string() ? value.get<std::string>() : value.dump();
  }
  return cells;
}

}  // namespace

std::string to_json(const Comparison& comparison) {
  const Header& header = comparison.header;
  Json json;
  json["input"] = comparison.name;
  json["tracks"] = header.track_count;
  json["frames"] = header.frame_count;
  json["fps"] = rounded(header.fps);
  json["segment_frames"] = header.segment_frames;
  json["tolerance"] = rounded(header.motion_tolerance);
  json["effort"] = comparison.effort;
  json.update(experiments_of(comparison));
  // A file's name need not be UTF-8.
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::string to_csv(const Comparison& comparison) {
  std::string csv = "experiment,frame";
  for (const char* column : csv_columns) csv += fmt::format(",{}", column);
  csv += '\n';
  const Json experiments = experiments_of(comparison);
  for (const auto& experiment : experiments.items()) {
    const bool by_frame = experiment.key() == "prefixes";
    for (const Json& record : experiment.value()) {
      for (std::size_t frame = 0; frame < (by_frame ? comparison.header.frame_count : 1); ++frame) {
        csv += fmt::format("{},{}{}\n", experiment.key(), by_frame ? std::to_string(frame) : "",
                           csv_cells(record, frame));
      }
    }
  }
  return csv;
}

}  // namespace aspen::comparison
