#include <gmock/gmock.h>

#include "aspen/authoring/clients.h"
#include "aspen/authoring/error.h"
#include "stream/http/static_site.h"
#include "tests/animation/kit/streams.h"
#include "tests/stream/http/served_folder.h"
#include "tools/bench/kit/nginx.h"

namespace aspen {
namespace {

using bench::Nginx;
using Status = FileFetch::Status;
using testing::Each;
using testing::ElementsAre;
using testing::Field;
using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr std::chrono::milliseconds a_moment{5};

class Downloading : public ServedFolder {
 protected:
  Downloading() { write_aspen(folder / "oak.aspen", sample.bytes); }
  void SetUp() override { ASSERT_GT(sample.bytes.size(), 20'000); }

  const Sample sample = plant_sample(6, 500, Order::layers, false, Motion::noisy);
  std::optional<Nginx> nginx{std::in_place, folder, root / "nginx"};
  Notes notes;
  Bytes copy;
};

TEST_F(Downloading, GetsTheFileFromNginxInRanges) {
  EXPECT_TRUE(download(nginx->url("oak.aspen"), {}, notes, &copy)->progress().complete);
  EXPECT_EQ(copy, sample.bytes);
  EXPECT_THAT(notes, ElementsAre());
  const std::vector<Nginx::Logged> log = nginx->take_log();
  EXPECT_GE(log.size(), 2);
  EXPECT_THAT(log, Each(Field(&Nginx::Logged::status, 206)));
}

TEST_F(Downloading, GetsTheFileFromAServerThatIgnoresRanges) {
  download(nginx->url("whole/oak.aspen"), {}, notes, &copy);
  EXPECT_EQ(copy, sample.bytes);
  EXPECT_THAT(nginx->take_log(), ElementsAre(Field(&Nginx::Logged::status, 200)));
}

TEST_F(Downloading, ReadsOnlyThePrefixThatIsAskedFor) {
  for (const char* path : {"oak.aspen", "whole/oak.aspen"}) {
    download(nginx->url(path), {.most_bytes = 20'000}, notes, &copy);
    EXPECT_EQ(copy, Bytes(sample.bytes.begin(), sample.bytes.begin() + 20'000));
    EXPECT_THAT(notes.back(), HasSubstr("partial, with 20000 of"));
  }
}

TEST_F(Downloading, ResumesFromAServerThatHasRestarted) {
  HttpClient client;
  Decoder decoder;
  HttpStream stream(client, nginx->url("slow/oak.aspen"), decoder, {.first_pause = 0.05, .most_retries = 10});
  while (stream.fetch().received() == 0) stream.update({}, a_moment);
  const std::uint16_t port = nginx->port();
  nginx.reset();
  for (int i = 0; i < 5; ++i) ASSERT_EQ(stream.update({}, a_moment), Status::loading);
  nginx.emplace(folder, root / "nginx", true, port);
  while (stream.update({}, a_moment) == Status::loading) continue;
  EXPECT_TRUE(decoder.progress().complete) << stream.fetch().problem();
}

TEST_F(Downloading, SaysThatItsServerHasDiedAndKeepsWhatItHas) {
  HttpClient client;
  Decoder decoder;
  HttpStream stream(client, nginx->url("oak.aspen"), decoder, {.first_pause = 0.001});
  while (decoder.plant().branches.empty()) stream.update({}, a_moment);
  nginx.reset();
  while (stream.update({}, a_moment) == Status::loading) continue;
  EXPECT_EQ(stream.fetch().status(), Status::failed);
  EXPECT_EQ(stream.fetch().problem(), "no server answers there");
  EXPECT_EQ(frames_of(decoder).info.frame_count, 500);
}

TEST_F(Downloading, StartsAgainWhenTheFileChanges) {
  const Bytes other = plant_sample(7, 500, Order::layers, false, Motion::noisy).bytes;
  bool is_replaced = false;
  const auto replace = [&](double) {
    if (!std::exchange(is_replaced, true)) write_aspen(folder / "oak.aspen", other);
  };
  download(nginx->url("oak.aspen"), {.on_progress = replace}, notes, &copy);
  EXPECT_EQ(copy, other);
  EXPECT_THAT(notes, ElementsAre(HasSubstr("the file changed on the server")));
}

TEST_F(Downloading, NamesWhatIsWrong) {
  write(folder / "empty.aspen", "");
  for (const auto& [path, cause] : {std::pair{"elm.aspen", "elm.aspen: the server has no such file"},
                                    {"tree.aspen", "this is not an Aspen stream"},
                                    {"empty.aspen", "it is empty"}}) {
    const std::string url = nginx->url(path);
    EXPECT_THAT([&] { download(url, {}, notes); }, ThrowsMessage<Error>(HasSubstr(cause)));
  }
}

using Exporting = ServedFolder;

TEST_F(Exporting, WritesThePagesTheListAndTheFilesAlone) {
  write(folder / "stand/ash.aspen", "ash");
  write(folder / "diary.txt", "private");
  const std::string page = R"(<meta name="generator" content="Aspen" />)";
  const Site site(folder, {{"index.html", page}, {"viewer.js", "script"}});
  for (int round = 0; round < 2; ++round) EXPECT_EQ(export_site(site, root / "site"), 2);
  std::map<std::string, std::string> written;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(root / "site")) {
    if (!entry.is_regular_file()) continue;
    std::ifstream file(entry.path(), std::ios::binary);
    written[entry.path().lexically_relative(root / "site")] = {std::istreambuf_iterator(file), {}};
  }
  const std::map<std::string, std::string> expected{{"index.html", page},
                                                    {"viewer.js", "script"},
                                                    {"files.json", "[\"stand/ash.aspen\", \"tree.aspen\"]\n"},
                                                    {"stand/ash.aspen", "ash"},
                                                    {"tree.aspen", tree}};
  EXPECT_TRUE(written == expected);
}

TEST_F(Exporting, LeavesSomeoneElsesSiteAlone) {
  write(root / "blog/index.html", "my blog");
  EXPECT_THAT([&] { export_site(site_of(folder), root / "blog"); },
              ThrowsMessage<Error>(HasSubstr("index.html: it is not Aspen's")));
  EXPECT_EQ(std::filesystem::file_size(root / "blog/index.html"), 7);
}

}  // namespace
}  // namespace aspen
