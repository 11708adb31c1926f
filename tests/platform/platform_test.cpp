// These run twice: as they are, and with ASPEN_PORTABLE set. See tests/CMakeLists.txt.

#include <fcntl.h>
#include <gmock/gmock.h>
#include <sys/socket.h>
#include <unistd.h>

#include <random>

#include "platform/files.h"
#include "platform/process.h"
#include "platform/sockets.h"
#include "tests/formats/scratch_folder.h"

namespace aspen::platform {
namespace {

namespace fs = std::filesystem;

std::ptrdiff_t entries_in(const ScratchFolder& folder) {
  return std::distance(fs::directory_iterator(folder.path()), {});
}

TEST(Platform, ANamelessFileIsUnseenUntilItIsNamedAndTheFallbackHasNone) {
  const ScratchFolder folder;
  std::FILE* const file = open_nameless(folder.path());
  if (std::getenv("ASPEN_PORTABLE") != nullptr) {
    EXPECT_EQ(file, nullptr);
    return;
  }
  if (file == nullptr) GTEST_SKIP() << "this file system has no nameless files";
  std::fputs("sap", file);
  EXPECT_EQ(entries_in(folder), 0);
  EXPECT_TRUE(give_name(file, (folder / "named").c_str()));
  std::fclose(file);
  EXPECT_EQ(contents(folder / "named"), "sap");
}

TEST(Platform, FoldersChangePlacesOrStayAsTheyWere) {
  ScratchFolder folder;
  for (const std::string name : {"ash", "elm"}) {
    fs::create_directories(folder / name / "inner");
    folder.write(name + "/inner/name", name);
  }
  fs::create_symlink("nowhere", folder / "ash/link");
  EXPECT_FALSE(sync_folder(folder / "ash"));
  EXPECT_FALSE(swap_folders(folder / "ash", folder / "elm"));
  EXPECT_EQ(contents(folder / "ash/inner/name"), "elm");
  EXPECT_EQ(contents(folder / "elm/inner/name"), "ash");

  EXPECT_EQ(sync_folder(folder / "oak"), std::errc::no_such_file_or_directory);
  EXPECT_EQ(swap_folders(folder / "oak", folder / "elm"), std::errc::no_such_file_or_directory);
  EXPECT_EQ(contents(folder / "elm/inner/name"), "ash");
  EXPECT_EQ(entries_in(folder), 2);
}

TEST(Platform, AnyRangeOfAFileReachesASocketAndAClosedOneRaisesNoSignal) {
  std::mt19937 random(1);
  std::string text(300'000, 0);
  for (char& byte : text) byte = static_cast<char>(random());
  ScratchFolder folder;
  const int file = open(folder.write("file", text).c_str(), O_RDONLY);
  std::array<int, 2> ends{};
  ASSERT_EQ(socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()), 0);
  fcntl(ends[0], F_SETFL, O_NONBLOCK);
  for (int trial = 0; trial < 50; ++trial) {
    const std::size_t offset = random() % text.size(), size = 1 + random() % 100'000;
    const std::ptrdiff_t sent = send_file(ends[0], file, offset, size);
    ASSERT_GT(sent, 0);
    ASSERT_LE(sent, size);
    std::string got(sent, 0);
    ASSERT_EQ(recv(ends[1], got.data(), got.size(), MSG_WAITALL), sent);
    ASSERT_EQ(got, text.substr(offset, sent));
  }
  EXPECT_EQ(send_file(ends[0], file, text.size(), 10), 0);
  close(ends[1]);
  without_sigpipe([&] { EXPECT_EQ(send_file(ends[0], file, 0, 10), -1); });
  close(ends[0]);
  close(file);
}

TEST(Platform, MemoryThatIsFilledShowsInEachMeasure) {
  constexpr std::uint64_t size = 200 << 20;
  const std::uint64_t mapped = mapped_memory(), heap = heap_in_use(), peak = peak_memory(getpid());
  const std::string block(size, 'x');
  EXPECT_NEAR(mapped_memory() - mapped, size, 0.1 * size);
  // The peak so far may have been above what is resident now.
  EXPECT_NEAR(heap_in_use() - heap, size, 0.3 * size);
  EXPECT_NEAR(peak_memory(getpid()) - peak, size, 0.3 * size);
}

}  // namespace
}  // namespace aspen::platform
