#include "stream/udp/udp_download.h"

#include <map>

#include "aspen/authoring/clients.h"
#include "aspen/authoring/error.h"
#include "codec/container/chunk.h"
#include "codec/container/header.h"
#include "formats/aspen_file.h"

namespace aspen {

std::unique_ptr<Decoder> download_datagrams(const std::string& url, const DownloadOptions& options,
                                            Notes& notes, Bytes* copy) {
  UdpClient client(url);
  std::map<std::uint32_t, Bytes> chunks;
  std::optional<std::uint64_t> file_size;
  std::uint64_t total = 0;
  bool is_full = false;
  const auto take = [&](const datagram::Parcel& parcel) {
    if (parcel.member != 0) throw Error(url + ": this is a scene of many files; name one of them");
    // The header may come late, and nothing is of use without it.
    const bool fits = total + parcel.bytes.size() <= options.most_bytes;
    is_full = is_full || !fits;
    if (is_full && parcel.number > 0) return;
    chunks[parcel.number].assign(parcel.bytes.begin(), parcel.bytes.end());
    total += parcel.bytes.size();
    if (parcel.number > 0) return;
    const Result<Header> header = read_header(parse_chunk(parcel.bytes).chunk.payload);
    if (!header) throw Error(url + ": " + header.error());
    file_size = header->byte_count;
  };
  const auto has_enough = [&] {
    return client.is_caught_up() || (file_size && (is_full || total >= *file_size));
  };
  // Decoding waits for the end, so that the server never takes a long pause for silence.
  while (!has_enough() && client.poll(0.1, take)) {
    if (file_size && options.on_progress) options.on_progress(std::min(1.0, 1.0 * total / *file_size));
  }
  if (!has_enough()) {
    if (!file_size) throw Error(url + ": " + client.failure());
    notes.push_back(url + ": " + client.failure());
  }

  Bytes bytes;
  for (const auto& [number, chunk] : chunks) bytes.insert(bytes.end(), chunk.begin(), chunk.end());
  bytes.resize(std::min<std::uint64_t>(bytes.size(), options.most_bytes));
  auto decoder = std::make_unique<Decoder>();
  if (const Result<Progress> fed = decoder->feed(bytes); !fed) throw Error(url + ": " + fed.error());
  check_arrival(url, *decoder, bytes.size(), options.most_bytes, notes);
  if (copy != nullptr) *copy = std::move(bytes);
  return decoder;
}

}  // namespace aspen
