// HTTP's headers, once Boost.Beast or libcurl has parted them: a request's for the server, and a reply's for
// the clients.

#include <algorithm>
#include <vector>

#include "aspen/decoder.h"
#include "forest/stand_fetch.h"
#include "stream/http/site.h"
#include "tests/fuzz/targets.h"

namespace aspen::fuzz {
namespace {

/// It holds a file that is not Aspen's own.
const Site& served_site() {
  static const Site site = [] {
    Site made(ASPEN_SOURCE_DIR "/tests/golden/v1", {{"index.html", "<p>viewer"}});
    made.allow_origin("http://localhost");
    return made;
  }();
  return site;
}

void ask_server(const std::vector<std::string_view>& lines) {
  const Reply reply = served_site().answer(
      {lines[0], lines[1], lines[2], lines[3], lines[4], lines[5], lines[6], lines[7], lines[8], true});
  require(
      reply.body.first <= reply.content.size() && reply.body.count <= reply.content.size() - reply.body.first,
      "a reply lies within its file");
  for (const auto& [name, value] : reply.headers)
    require(value.find_first_of("\r\n") == std::string::npos, "a header is one line");
  const Reply foreign = served_site().answer(
      {.method = "GET", .target = lines[1], .host = "other.example", .is_on_loopback = true});
  const bool names_host = lines[1].find("://") != std::string_view::npos;
  static const std::uint64_t private_size = served_site().open("packed.wrl")->size();
  require(names_host || foreign.content.size() != private_size, "a foreign host gets only Aspen's files");
}

void answer_clients(const std::vector<std::string_view>& lines) {
  constexpr std::array statuses{206U, 200U, 416U, 429U, 206U, 404U};
  const Input body = std::as_bytes(std::span(lines[15]));
  Decoder decoder;
  FileFetch file(decoder);
  forest::StandClient client;
  forest::StandFetch stand(client);
  for (std::size_t turn = 0; turn < 4; ++turn) {
    const double now = 100.0 * turn;
    const ReplyHead head{statuses[(body.size() + turn) % statuses.size()],
                         lines[9],
                         lines[10],
                         lines[11],
                         lines[12],
                         lines[13],
                         lines[14]};
    const auto drive = [&](auto& fetch, std::uint32_t id) {
      if (fetch.head(id, head)) fetch.body(id, body);
      fetch.end(id, "", now);
    };
    if (const auto next = file.next_range({}, 0, now)) drive(file, file.begin(next->range).id);
    const auto request = stand.next_request(now);
    if (request) drive(stand, request->id);
    require(request || stand.is_idle(), "no pause is longer than a minute");
  }
}

}  // namespace

void http(Input input) {
  // A line for each field of a Request, then for each of a ReplyHead, and then a body.
  std::vector<std::string_view> lines(16);
  std::string_view rest = text_of(input);
  for (std::string_view& line : lines) {
    line = rest.substr(0, &line == &lines.back() ? rest.size() : rest.find('\n'));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
  }
  ask_server(lines);
  answer_clients(lines);
}

}  // namespace aspen::fuzz
