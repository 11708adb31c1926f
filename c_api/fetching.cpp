// The calls for an engine's own HTTP.

#include "c_api/stream.h"

using namespace aspen;

namespace {

std::string_view text_of(const char* text) { return text != nullptr ? text : ""; }

/// Does `work` on a request that is under way.
template <typename Work>
aspen_status on_request(aspen_stream* stream, std::uint32_t id, bool has_arguments, Work work) {
  return guarded(stream, has_arguments, [&] {
    const std::vector<std::uint32_t>& open = stream->file->open_requests;
    if (std::find(open.begin(), open.end(), id) == open.end())
      return stream->refuse(ASPEN_BAD_ARGUMENT, "request " + std::to_string(id) + " is not under way");
    return stream->changing([&] { return work(*stream->file), ASPEN_OK; });
  });
}

}  // namespace

aspen_status aspen_next_request(aspen_stream* stream, double now, aspen_request* request) {
  return guarded(stream, request != nullptr, [&] {
    SharedFile& file = *stream->file;
    // Copies are all over the clip, and then the file's own order serves them best.
    const bool leads = stream->file.use_count() == 1 && stream->player.clip() == 0;
    const std::optional<RankedRange> next = file.fetch.next_range(
        leads ? std::optional(Playhead{stream->player.time(), stream->player.stalled()}) : std::nullopt,
        file.meter.bytes_per_second(), now);
    if (!next) return stream->refuse(ASPEN_NEEDS_MORE, "there is nothing to ask for now");
    const auto [id, range] = file.fetch.begin(next->range);
    file.open_requests.push_back(id);
    file.meter.begin_request(now);
    *request = {id, range ? range->first : 0, range ? range->count : 0};
    return ASPEN_OK;
  });
}

aspen_status aspen_reply_head(aspen_stream* stream, std::uint32_t id, const aspen_head* head, int* goes_on) {
  return on_request(stream, id, head != nullptr && goes_on != nullptr, [&](SharedFile& file) {
    *goes_on = file.fetch.head(
        id, {head->status, text_of(head->etag), text_of(head->last_modified), text_of(head->content_range),
             text_of(head->content_encoding), text_of(head->retry_after), text_of(head->date)});
  });
}

aspen_status aspen_reply_body(aspen_stream* stream, std::uint32_t id, const void* bytes, std::size_t size,
                              double now, int* goes_on) {
  return on_request(stream, id, (bytes != nullptr || size == 0) && goes_on != nullptr, [&](SharedFile& file) {
    file.meter.receive(size, now);
    *goes_on = file.fetch.body(id, {static_cast<const std::byte*>(bytes), size});
  });
}

aspen_status aspen_reply_end(aspen_stream* stream, std::uint32_t id, const char* failure, double now) {
  return on_request(stream, id, true, [&](SharedFile& file) {
    file.open_requests.erase(std::find(file.open_requests.begin(), file.open_requests.end(), id));
    file.meter.end_request(now);
    file.fetch.end(id, std::string(text_of(failure)), now);
  });
}

aspen_status aspen_get_fetch(aspen_stream* stream, aspen_fetch* fetch) {
  return guarded(stream, fetch != nullptr, [&] {
    const FileFetch& own = stream->file->fetch;
    *fetch = {static_cast<aspen_fetch_state>(own.status()), own.received(),
              (own.problem().empty() ? own.damage() : own.problem()).c_str()};
    return ASPEN_OK;
  });
}
