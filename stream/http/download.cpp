#include <map>

#include "aspen/authoring/clients.h"
#include "aspen/authoring/error.h"
#include "formats/aspen_file.h"

namespace aspen {
namespace {

constexpr int most_attempts = 3;

/// Joins a file's pieces, which come in any order, up to the first gap.
class Prefix {
 public:
  void add(std::uint64_t offset, std::span<const std::byte> piece) {
    if (Bytes& kept = waiting_[offset]; piece.size() > kept.size()) kept.assign(piece.begin(), piece.end());
    while (!waiting_.empty() && waiting_.begin()->first <= bytes.size()) {
      const auto next = waiting_.extract(waiting_.begin());
      const std::size_t known = std::min<std::size_t>(bytes.size() - next.key(), next.mapped().size());
      bytes.insert(bytes.end(), next.mapped().begin() + static_cast<std::ptrdiff_t>(known),
                   next.mapped().end());
    }
  }

  Bytes bytes;

 private:
  std::map<std::uint64_t, Bytes> waiting_;
};

bool has_frame(const Decoder& decoder, std::uint32_t frame) {
  const Header& header = *decoder.header();
  return frame < header.frame_count &&
         frame % header.segment_frames < decoder.segment_progress(frame / header.segment_frames).final_frames;
}

/// Returns true if it stopped because the frame is final.
bool run(HttpStream& stream, const Decoder& decoder, const DownloadOptions& options) {
  std::optional<Playhead> playhead;
  while (stream.update(playhead, std::chrono::milliseconds(50)) == FileFetch::Status::loading &&
         stream.fetch().damage().empty()) {
    const Header* header = decoder.header();
    if (header == nullptr) continue;
    if (options.on_progress) options.on_progress(1.0 * stream.fetch().received() / header->byte_count);
    // A mesh's faces and images are no part of a frame's being final, and may come last.
    if (!options.frame || header->frame_count == 0) continue;
    if (header->subject == Subject::plant && has_frame(decoder, *options.frame)) return true;
    playhead = {(*options.frame + 0.5) / header->fps, true};
  }
  return false;
}

}  // namespace

std::unique_ptr<Decoder> download(const std::string& url, const DownloadOptions& options, Notes& notes,
                                  Bytes* copy) {
  HttpClient client;
  for (int attempt = 1;; ++attempt) {
    auto decoder = std::make_unique<Decoder>();
    decoder->set_memory_budget(memory_budget(std::nullopt));
    Prefix prefix;
    HttpStream stream(client, url, *decoder, {.most_bytes = options.most_bytes});
    if (copy != nullptr)
      stream.on_bytes = [&](std::uint64_t offset, auto bytes) { prefix.add(offset, bytes); };
    const bool has_enough = run(stream, *decoder, options);
    if (stream.fetch().status() == FileFetch::Status::changed) {
      if (attempt == most_attempts) throw Error(url + ": the file keeps changing on the server");
      notes.push_back(url + ": " + stream.fetch().problem() + ", so it was read again");
      continue;
    }
    if (!stream.fetch().damage().empty()) refuse_stream(url, stream.fetch().damage());
    if (stream.fetch().status() == FileFetch::Status::failed) {
      if (decoder->header() == nullptr) throw Error(url + ": " + stream.fetch().problem());
      notes.push_back(url + ": " + stream.fetch().problem());
    }
    if (!has_enough) check_arrival(url, *decoder, stream.fetch().received(), options.most_bytes, notes);
    if (copy != nullptr) {
      *copy = std::move(prefix.bytes);
      copy->resize(std::min<std::uint64_t>(copy->size(), stream.fetch().received()));
    }
    return decoder;
  }
}

}  // namespace aspen
