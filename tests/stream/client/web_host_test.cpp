#include "stream/client/web_host.h"

#include <gmock/gmock.h>

#include <random>

#include "stream/client/reply_headers.h"
#include "stream/http/http_date.h"

namespace aspen {
namespace {

/// The pauses that follow one failure after another, until it gives up. A status of zero is no answer at all.
std::vector<double> pauses_after(const ReplyHead& head) {
  WebHost host({});
  std::vector<double> pauses;
  for (double now = 0;;) {
    WebHost::Reply reply;
    if (head.status != 0) host.head(reply, {0, 100}, head);
    if (!reply.may_pass || host.retry(reply, {0, 100}, host.end(reply, "broken", false), now)) return pauses;
    const double start = now;
    while (host.is_paused(now)) now += 0.25;
    pauses.push_back(now - start);
  }
}

TEST(WebHost, PausesLongerEachTimeAndAsLongAsItIsAsked) {
  using testing::ElementsAre;
  EXPECT_THAT(pauses_after({}), ElementsAre(0.25, 0.5, 1));
  EXPECT_THAT(pauses_after({503}), ElementsAre(0.25, 0.5, 1, 2, 4));
  EXPECT_THAT(pauses_after({.status = 429, .retry_after = "3"}), ElementsAre(3, 3, 3, 3, 4));
  EXPECT_THAT(pauses_after({.status = 429, .retry_after = "60"}), ElementsAre(60, 60, 60, 60, 60));
  EXPECT_THAT(pauses_after({.status = 429, .retry_after = "61"}), ElementsAre());
  EXPECT_THAT(pauses_after({.status = 429, .retry_after = "soon"}), ElementsAre(0.25, 0.5, 1, 2, 4));
  EXPECT_THAT(pauses_after({404}), ElementsAre());
}

TEST(WebHost, TriesTheWholeFileWhereRangesNeverComeAndGoesBackIfThatFailsToo) {
  WebHost host({});
  std::vector<bool> ranged;
  for (int turn = 0; turn < 4; ++turn) {
    ranged.push_back(host.takes_ranges());
    host.retry({}, host.takes_ranges() ? ByteRange{0, 100} : whole_file, "no answer", 10.0 * turn);
  }
  EXPECT_THAT(ranged, testing::ElementsAre(true, true, false, true));
}

TEST(WebHost, CountsTheSecondsBetweenAnyTwoDatesAsTheCLibraryDoes) {
  EXPECT_EQ(http_date(784'111'777), "Sun, 06 Nov 1994 08:49:37 GMT");
  std::mt19937 random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    const std::time_t now = random(), wait = random() >> trial % 32;
    const std::string later = http_date(now + wait), date = http_date(now);
    ASSERT_EQ(seconds_to_wait({.retry_after = later, .date = date}), wait) << date << " " << later;
  }
}

}  // namespace
}  // namespace aspen
