// A file and a stand, each from servers that behave as real ones have.

#include <gmock/gmock.h>

#include "aspen/authoring/clients.h"
#include "forest/build/stand_folder.h"
#include "stream/http/gzip.h"
#include "tests/animation/kit/streams.h"
#include "tests/complaint.h"
#include "tests/forest/stands.h"
#include "tests/formats/scratch_folder.h"
#include "tests/stream/http/mock_host.h"

namespace aspen::forest {
namespace {

using testing::HasSubstr;
using Asked = MockHost::Asked;
using Sent = std::optional<std::string>;

/// Its parameter is whether the visit is to a stand.
class RealHosts : public testing::TestWithParam<bool> {
 protected:
  RealHosts() {
    if (GetParam()) write_stand(folder / "wood", stand_from(inventory(12), quick_options(1)));
    if (!GetParam())
      write_aspen(folder / "oak.aspen", plant_sample(6, 500, Order::layers, false, Motion::noisy).bytes);
  }

  /// Gives what went wrong.
  std::string visit(const MockHost::Mood& mood, const std::string& query = "") {
    const MockHost host(folder.path(), mood);
    std::string outcome = complaint_of([&] {
      GetParam() ? visit_stand(host.url + "wood/" + query) : visit_file(host.url + "oak.aspen" + query);
    });
    requests = host.requests;
    return outcome;
  }

  ScratchFolder folder;
  int requests = 0;

 private:
  void visit_file(const std::string& address) {
    Notes notes;
    Bytes copy;
    EXPECT_TRUE(download(address, {}, notes, &copy)->progress().complete) << testing::PrintToString(notes);
    EXPECT_TRUE(std::string(reinterpret_cast<const char*>(copy.data()), copy.size()) ==
                contents(folder / "oak.aspen"));
  }

  static void visit_stand(const std::string& address) {
    const std::unique_ptr<RemoteStand> stand = RemoteStand::open(address);
    const Viewpoint viewpoint{.eye = {6, -10, 2}};
    while (stand->poll(viewpoint, 0.01)) continue;
    const Census near = census(stand->client(), viewpoint, 50);
    EXPECT_TRUE(near.plants > 10 && near.standing == near.plants);
  }
};

INSTANTIATE_TEST_SUITE_P(For, RealHosts, testing::Bool(),
                         [](const auto& run) { return run.param ? "AStand" : "AFile"; });

TEST_P(RealHosts, NeitherADroppedFirstConnectionNorABusyServerEndsAVisit) {
  EXPECT_EQ(visit([](const Asked& asked) -> Sent {
              if (asked.number == 0) return "";
              if (asked.number == 1) return MockHost::reply(503, "", "<html>Busy");
              return asked.number == 3 ? Sent(MockHost::reply(429, "Retry-After: 1\r\n")) : std::nullopt;
            }),
            "no complaint");
}

TEST_P(RealHosts, AWaitBeyondTheLimitEndsAVisitAtOnce) {
  const std::string dates =
      "Date: Wed, 28 Feb 2024 23:59:00 GMT\r\nRetry-After: Fri, 01 Mar 2024 00:00:00 GMT\r\n";
  EXPECT_THAT(visit([&](const Asked&) { return MockHost::reply(503, dates); }),
              HasSubstr("asks to wait 86460 s, where 60 is the most"));
  EXPECT_EQ(requests, 1);
}

TEST_P(RealHosts, RangesOfCompressedBytesAreNoticedAndTheWholeIsFetched) {
  EXPECT_EQ(visit([](const Asked& asked) {
              return MockHost::ranged(asked, gzipped(asked.file), "Content-Encoding: gzip\r\n");
            }),
            "no complaint");
}

TEST_P(RealHosts, APageOrAPointerInPlaceOfTheFileIsNamed) {
  const std::string page = "\xEF\xBB\xBF\n<!DOCTYPE html><title>Sign in</title>",
                    pointer = "version https://git-lfs.github.com/spec/v1\n";
  EXPECT_THAT(visit([&](const Asked&) { return MockHost::reply(200, "", page); }),
              HasSubstr("this is a web page"));
  EXPECT_EQ(requests, 1);
  EXPECT_THAT(visit([&](const Asked& asked) {
                return asked.path.ends_with(".aspen") ? Sent(MockHost::ranged(asked, pointer)) : std::nullopt;
              }),
              HasSubstr(".aspen: this is a Git LFS pointer"));
}

TEST_P(RealHosts, ASignatureGoesWithEveryRequest) {
  const auto signed_only = [](const Asked& asked) {
    return asked.query == "sig=a%2Fb&exp=9" ? std::nullopt : Sent(MockHost::reply(403, ""));
  };
  EXPECT_EQ(visit(signed_only, "?sig=a%2Fb&exp=9"), "no complaint");
  EXPECT_THAT(visit(signed_only), HasSubstr("status 403"));
  EXPECT_EQ(requests, 1);
}

}  // namespace
}  // namespace aspen::forest
