// As docs/embedding.md has it: an engine's own HTTP drives the runtime. Usage: fetch FILE.aspen

#include <aspen/runtime.h>

#include <fstream>
#include <iterator>

#include "check.h"

int main(int /*count*/, char** words) {
  std::ifstream file(words[1], std::ios::binary);
  const std::vector<char> content(std::istreambuf_iterator<char>(file), {});
  const std::span bytes = std::as_bytes(std::span(content));

  aspen::Decoder decoder;
  aspen::Player player(decoder);
  player.set_policy(aspen::Policy::wait);
  aspen::FileFetch fetch(decoder, {.most_retries = 1});
  aspen::LinkMeter meter;
  for (int turn = 0; fetch.status() == aspen::FileFetch::Status::loading; ++turn) {
    const std::optional<aspen::RangePlanner::Wish> wish =
        fetch.wish(aspen::Playhead{player.time()}, meter.bytes_per_second(), turn);
    check(wish.has_value(), "there is more to ask for");
    const auto [id, range] = fetch.begin(wish->range);
    const std::span part =
        bytes.subspan(range->first, std::min<std::size_t>(range->count, bytes.size() - range->first));
    const std::string place = "bytes " + std::to_string(range->first) + "-" +
                              std::to_string(range->first + part.size() - 1) + "/" +
                              std::to_string(bytes.size());
    meter.begin_request(turn);
    if (fetch.head(id, {.status = 206, .etag = "\"1\"", .content_range = place})) fetch.body(id, part);
    meter.receive(part.size(), turn + 1);
    meter.end_request(turn + 1);
    fetch.end(id, "", turn + 1);
    player.advance(0.1);
  }
  check(decoder.progress().complete && fetch.received() == bytes.size(), "all has arrived");
  check(aspen::parse_chunk(bytes).chunk.section.kind == aspen::SectionKind::header, "the header is first");
  aspen::Plant posed = decoder.plant();
  aspen::apply_pose(posed, player.pose());
  const std::optional<aspen::Mesh> bark = aspen::tube_mesh(decoder.plant(), posed, 0.01);
  check(bark && !aspen::surface_of(*bark).triangles.empty(), "it has bark");
}
