#include <fmt/format.h>
#include <gmock/gmock.h>
#include <sys/stat.h>

#include "aspen/authoring/error.h"
#include "tests/stream/http/served_folder.h"

namespace aspen {
namespace {

namespace fs = std::filesystem;

std::string body_of(const Reply& reply) {
  std::string body(reply.body.count, 0);
  body.resize(reply.content.read(reply.body.first, body));
  return body;
}

class SiteTest : public ServedFolder {
 protected:
  [[nodiscard]] Reply get(std::string_view target) const { return site.answer({"GET", target}); }

  Site site = site_of(folder);
};

TEST(RangeHeader, MeansWhatTheExamplesOfRfc9110Say) {
  EXPECT_EQ(parse_range("bytes=0-499", 10'000), (ByteRange{0, 500}));
  EXPECT_EQ(parse_range("bytes=500-999", 10'000), (ByteRange{500, 500}));
  EXPECT_EQ(parse_range("bytes=-500", 10'000), (ByteRange{9500, 500}));
  EXPECT_EQ(parse_range("bytes=9500-", 10'000), (ByteRange{9500, 500}));
}

TEST(RangeHeader, IsCutToTheFile) {
  EXPECT_EQ(parse_range("bytes=5-99999999999999999999999", 10), (ByteRange{5, 5}));
  EXPECT_EQ(parse_range("bytes=-50", 10), (ByteRange{0, 10}));
  EXPECT_EQ(parse_range("bytes=10-", 10), (ByteRange{10, 0}));
  EXPECT_EQ(parse_range("bytes=0-", 0), (ByteRange{0, 0}));
}

TEST(RangeHeader, IsIgnoredWhenMalformedOrMultiple) {
  for (const char* header :
       {"", "bytes=", "bytes=-", "bytes=5-2", "bytes=a-b", "lines=1-2", "bytes=0-1,4-5"}) {
    EXPECT_EQ(parse_range(header, 10), std::nullopt) << header;
  }
}

TEST_F(SiteTest, GivesTheViewerAtTheRoot) {
  const Reply reply = get("/?file=tree.aspen");
  EXPECT_EQ(body_of(reply), "<p>viewer");
  EXPECT_EQ(reply.headers.at("Content-Type"), "text/html; charset=utf-8");
}

TEST_F(SiteTest, CompressesTheViewerOnlyForClientsThatAskForIt) {
  const auto ask = [&](std::string_view target, std::string_view encodings) {
    return site.answer({.method = "GET", .target = target, .accept_encoding = encodings});
  };
  const Reply packed = ask("/", "br;q=1, gzip;q=0.5");
  EXPECT_EQ(packed.headers.at("Content-Encoding"), "gzip");
  EXPECT_TRUE(body_of(packed).starts_with("\x1f\x8b"));
  EXPECT_NE(packed.headers.at("ETag"), get("/").headers.at("ETag"));
  EXPECT_EQ(body_of(ask("/", "gzip;q=0.0, br;q=1")), "<p>viewer");
  EXPECT_TRUE(body_of(ask("/tree.aspen", "gzip")) == tree);
}

TEST_F(SiteTest, GivesAnyRangeOfAFile) {
  std::mt19937 random(2);
  for (int trial = 0; trial < 100; ++trial) {
    const std::size_t first = random() % tree.size(), last = first + random() % tree.size();
    const std::string expected = tree.substr(first, last - first + 1);
    const Reply reply = site.answer({"GET", "/tree.aspen", fmt::format("bytes={}-{}", first, last)});
    ASSERT_EQ(reply.status, 206U);
    ASSERT_TRUE(body_of(reply) == expected);
    ASSERT_EQ(reply.headers.at("Content-Range"),
              fmt::format("bytes {}-{}/100000", first, first + expected.size() - 1));
  }
}

TEST_F(SiteTest, RefusesARangePastTheEnd) {
  const Reply reply = site.answer({"GET", "/tree.aspen", "bytes=100000-"});
  EXPECT_EQ(reply.status, 416U);
  EXPECT_EQ(reply.headers.at("Content-Range"), "bytes */100000");
}

TEST_F(SiteTest, NeverMixesTwoVersionsOfAFile) {
  const Reply before = get("/tree.aspen");
  const std::string etag = before.headers.at("ETag");
  const Request cached{.method = "GET", .target = "/tree.aspen", .if_none_match = etag};
  const Request resumed{.method = "GET", .target = "/tree.aspen", .range = "bytes=5-", .if_range = etag};
  EXPECT_EQ(site.answer(cached).status, 304U);
  EXPECT_EQ(site.answer(resumed).status, 206U);

  write(folder / "new", std::string(tree.size(), 'x'));
  fs::rename(folder / "new", folder / "tree.aspen");
  EXPECT_EQ(site.answer(cached).status, 200U);
  EXPECT_EQ(site.answer(resumed).status, 200U);
  EXPECT_TRUE(body_of(before) == tree);
}

TEST_F(SiteTest, GivesAFileOnlyInTheVersionThatIfMatchNames) {
  const std::string etag = get("/tree.aspen").headers.at("ETag");
  for (const auto& [tags, status] :
       {std::pair(etag, 200U), {"\"a\", " + etag, 200U}, {"*", 200U}, {"\"a\"", 412U}, {"W/" + etag, 412U}})
    EXPECT_EQ(site.answer({.method = "GET", .target = "/tree.aspen", .if_match = tags}).status, status)
        << tags;
}

TEST_F(SiteTest, GivesAForeignHostOnLoopbackOnlyAspensOwnFiles) {
  write(folder / "diary.txt", "private");
  const auto status = [&](std::string_view target, std::string_view host, bool is_on_loopback = true) {
    return site.answer({.method = "GET", .target = target, .host = host, .is_on_loopback = is_on_loopback})
        .status;
  };
  for (const char* own :
       {"localhost:8080", "LOCALHOST.", "a.localhost", "127.0.0.1:80", "[::1]:80", "[::1]", ""})
    EXPECT_EQ(status("/diary.txt", own), 200U) << own;
  for (const char* foreign : {"trees.example", "localhost.example:80", "127.0.0.1.example", "notlocalhost"}) {
    for (const char* target : {"/diary.txt", "/absent.txt", "/diary.txt?.aspen"})
      EXPECT_EQ(status(target, foreign), 403U) << foreign;
    for (const char* target : {"/", "/files.json", "/tree.aspen"})
      EXPECT_EQ(status(target, foreign), 200U) << foreign;
  }
  EXPECT_EQ(status("http://trees.example/diary.txt", "localhost"), 403U);
  EXPECT_EQ(status("/diary.txt", "trees.example", false), 200U);
  site.allow_host("Trees.example");
  EXPECT_EQ(status("/diary.txt", "trees.example:443"), 200U);
  EXPECT_EQ(status("/diary.txt", "other.example"), 403U);
}

TEST_F(SiteTest, AllowsCredentialsOnlyToANamedOrigin) {
  site.allow_origin("http://localhost:5173");
  const Reply preflight =
      site.answer({.method = "OPTIONS", .target = "/tree.aspen", .asked_headers = "authorization"});
  EXPECT_EQ(preflight.headers.at("Access-Control-Allow-Headers"), "authorization");
  EXPECT_EQ(preflight.headers.at("Access-Control-Allow-Credentials"), "true");
  site.allow_origin("*");
  EXPECT_FALSE(get("/tree.aspen").headers.contains("Access-Control-Allow-Credentials"));
}

TEST_F(SiteTest, GivesOutNothingOutsideItsFolder) {
  fs::create_symlink(root / "private.aspen", folder / "link.aspen");
  fs::create_directory_symlink(root, folder / "up");
  const std::string absolute = "/" + (root / "private.aspen").string();
  for (const char* target :
       {"/../private.aspen", "/%2e%2e/private.aspen", "/..%2fprivate.aspen", "/link.aspen",
        "/up/private.aspen", "/a/../../private.aspen", absolute.c_str()}) {
    EXPECT_EQ(get(target).status, 404U) << target;
  }
  EXPECT_EQ(body_of(get("/files.json")), "[\"tree.aspen\"]\n");
}

TEST_F(SiteTest, FollowsALinkThatStaysInside) {
  fs::create_symlink("tree.aspen", folder / "latest.aspen");
  EXPECT_TRUE(body_of(get("/latest.aspen")) == tree);
}

TEST_F(SiteTest, GivesOutNoHiddenFileFolderOrPipe) {
  write(folder / ".git/config", "hidden");
  write(folder / "stand/oak.aspen", "oak");
  fs::create_symlink(".git/config", folder / "config");
  ASSERT_EQ(mkfifo((folder / "pipe").c_str(), 0600), 0);
  for (const char* target : {"/.git/config", "/config", "/stand", "/stand/", "/pipe"}) {
    EXPECT_EQ(get(target).status, 404U) << target;
  }
}

TEST_F(SiteTest, RefusesMalformedAddressesAndOtherMethods) {
  for (const char* target : {"", "tree.aspen", "/%", "/%4", "/%zz", "/tree.aspen%00"}) {
    EXPECT_EQ(get(target).status, 400U) << target;
  }
  EXPECT_EQ(site.answer({"PUT", "/tree.aspen"}).status, 405U);
}

TEST_F(SiteTest, ListsAndGivesFilesWithAwkwardNames) {
  write(folder / "stand/old \"chêne\".aspen", "oak");
  write(folder / "notes.html", "<p>notes");
  EXPECT_EQ(body_of(get("/files.json")), "[\"stand/old \\u0022chêne\\u0022.aspen\", \"tree.aspen\"]\n");
  EXPECT_EQ(body_of(get("/stand/old%20%22ch%C3%AAne%22.aspen")), "oak");
  EXPECT_EQ(get("/notes.html").headers.at("Content-Type"), "application/octet-stream");
}

TEST_F(SiteTest, GivesOneFileWithoutItsNeighbours) {
  write(folder / "other.aspen", "other");
  site = site_of(folder / "tree.aspen");
  EXPECT_TRUE(body_of(get("/tree.aspen")) == tree);
  EXPECT_EQ(get("/other.aspen").status, 404U);
  EXPECT_EQ(body_of(get("/files.json")), "[\"tree.aspen\"]\n");
}

TEST_F(SiteTest, NamesAPathThatIsMissing) {
  EXPECT_THAT([&] { site_of(folder / "elm.aspen"); },
              testing::ThrowsMessage<Error>(testing::HasSubstr("elm.aspen: No such file")));
}

}  // namespace
}  // namespace aspen
