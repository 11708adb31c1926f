#include <utility>

#include "aspen/authoring/clients.h"

namespace aspen {

class HttpStream::Reader : public ReplyReader {
 public:
  Reader(HttpStream& stream, std::uint32_t id) : stream_(stream), id_(id) {}

  bool head(const ReplyHead& head) override { return stream_.fetch_.head(id_, head); }

  bool body(std::span<const std::byte> bytes) override {
    const std::uint64_t offset = stream_.fetch_.offset(id_), before = stream_.fetch_.received();
    const bool goes_on = stream_.fetch_.body(id_, bytes);
    // What was refused may not be the file's.
    if (stream_.on_bytes && (goes_on || stream_.fetch_.received() > before)) stream_.on_bytes(offset, bytes);
    return goes_on;
  }

  void end(const std::string& failure) override {
    stream_.fetch_.end(id_, failure, HttpClient::now());
    std::erase_if(stream_.readers_, [this](const auto& reader) { return reader.get() == this; });
  }

 private:
  HttpStream& stream_;
  std::uint32_t id_;
};

HttpStream::HttpStream(HttpClient& client, std::string url, Decoder& decoder, const FetchOptions& options)
    : client_(client), url_(std::move(url)), fetch_(decoder, options) {}

FileFetch::Status HttpStream::update(std::optional<Playhead> playhead, std::chrono::milliseconds wait) {
  while (const std::optional<RankedRange> next = next_range(playhead)) request(next->range);
  if (fetch_.status() == FileFetch::Status::loading) client_.poll(wait);
  return fetch_.status();
}

std::optional<RankedRange> HttpStream::next_range(std::optional<Playhead> playhead) const {
  return fetch_.next_range(playhead, client_.meter().bytes_per_second(), HttpClient::now());
}

void HttpStream::request(ByteRange range) {
  const FileFetch::Request request = fetch_.begin(range);
  readers_.push_back(std::make_shared<Reader>(*this, request.id));
  client_.get(url_, request.range, readers_.back());
}

}  // namespace aspen
