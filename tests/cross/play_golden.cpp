// Holds each golden file and stand to its listing, with nothing but the runtime.
// Usage: play_golden FOLDER

#include <cstdio>
#include <exception>

#include "tests/file_contents.h"
#include "tests/golden/listing.h"

int main(int /*count*/, char** words) try {
  namespace fs = std::filesystem;
  int played = 0, wrong = 0;
  for (const fs::directory_entry& entry : fs::directory_iterator(words[1])) {
    fs::path path = entry.path();
    if (!entry.is_directory() && path.extension() != ".aspen") continue;
    const std::string listing = entry.is_directory() ? aspen::listing_of_stand(path)
                                                     : aspen::listing_of_stream(aspen::bytes_of_file(path));
    const std::string difference =
        aspen::first_difference(listing, aspen::contents(path.replace_extension(".txt")));
    ++played;
    if (difference.empty()) continue;
    ++wrong;
    std::printf("%s: %s\n", path.string().c_str(), difference.c_str());
  }
  std::printf("%d played, %d wrong\n", played, wrong);
  return wrong == 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::printf("%s\n", error.what());
  return 1;
}
