// As docs/embedding.md and docs/datagrams.md have it. Usage: clients http://HOST/FILE udp://HOST/FILE

#include <aspen/authoring.h>

#include "check.h"

int main(int /*count*/, char** words) {
  aspen::HttpClient web;
  aspen::Decoder by_web, by_datagram;
  aspen::HttpStream stream(web, words[1], by_web);
  while (stream.update(aspen::Playhead{}, std::chrono::milliseconds(50)) == aspen::FileFetch::Status::loading)
    continue;
  check(by_web.progress().complete && stream.fetch().problem().empty(), "it comes over HTTP");

  aspen::UdpClient client(words[2]);
  client.set_playhead({.seconds = 0, .waits = false});
  while (!by_datagram.progress().complete) check(client.poll(0.05, by_datagram), "it comes over UDP");

  aspen::Notes notes;
  const aspen::Recording motion = aspen::record(*aspen::decoded_clip(*aspen::download(words[1], {}, notes)));
  std::vector<aspen::Point> frames(motion.points.size());
  aspen::decode_frames(by_datagram, frames, 1);
  check(!frames.empty() && frames == motion.points, "each way gives the same frames");

  aspen::growth::Recipe recipe = aspen::growth::load_recipe("shrub");
  recipe.seed = 7;
  aspen::Source source{"shrub", aspen::growth::grow(recipe)};
  aspen::write_aspen("shrub.aspen", aspen::encode_source(source, {}, {.effort = 1}).bytes);
  aspen::Decoder shrub;
  aspen::read_aspen("shrub.aspen", aspen::every_byte, shrub, notes);
  aspen::export_decoded("shrub.csv", shrub, aspen::PlantStyle::natural, notes);
  check(aspen::skeleton_of(aspen::read_source("shrub.csv", {}, {}, notes)).axes.size() > 10,
        "a shrub comes back");
}
