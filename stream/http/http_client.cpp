#include <curl/curl.h>
#include <fmt/format.h>

#include <list>
#include <utility>

#include "aspen/authoring/clients.h"
#include "aspen/authoring/error.h"
#include "stream/http/http_date.h"

namespace aspen {
namespace {

constexpr long most_redirects = 5;

/// Readers are called after libcurl has returned, since no exception may pass through it.
struct Transfer {
  std::unique_ptr<CURL, decltype(&curl_easy_cleanup)> handle{curl_easy_init(), curl_easy_cleanup};
  std::weak_ptr<ReplyReader> reader;
  Bytes unread;
  bool told_head = false;
  std::optional<CURLcode> result;

  [[nodiscard]] std::string header(const char* name) const {
    curl_header* found = nullptr;
    return curl_easy_header(handle.get(), name, 0, CURLH_HEADER, -1, &found) == CURLHE_OK ? found->value : "";
  }

  /// Returns whether the reader wants more.
  bool hand_over(ReplyReader& to) {
    long status = 0;
    curl_easy_getinfo(handle.get(), CURLINFO_RESPONSE_CODE, &status);
    // A head may be whole though its body fails at once. That of a redirect is not the reader's.
    const bool has_head = result && status >= 200 && status / 100 != 3;
    if (unread.empty() && result != CURLE_OK && !has_head) return true;
    if (!std::exchange(told_head, true)) {
      const std::string date = header("Date");
      if (!to.head({static_cast<unsigned>(status), header("ETag"), header("Last-Modified"),
                    header("Content-Range"), header("Content-Encoding"), header("Retry-After"),
                    date.empty() ? http_date(std::time(nullptr)) : date}))
        return false;
    }
    return to.body(std::exchange(unread, {}));
  }
};

std::size_t keep(char* data, std::size_t, std::size_t size, void* transfer) {
  Bytes& unread = static_cast<Transfer*>(transfer)->unread;
  const auto bytes = std::as_bytes(std::span(data, size));
  unread.insert(unread.end(), bytes.begin(), bytes.end());
  return size;
}

std::string describe(CURLcode result) {
  switch (result) {
    case CURLE_OK:
      return "";
    case CURLE_COULDNT_CONNECT:
      return "no server answers there";
    case CURLE_OPERATION_TIMEDOUT:
      return "the server has gone silent";
    case CURLE_PARTIAL_FILE:
    case CURLE_GOT_NOTHING:
    case CURLE_RECV_ERROR:
    case CURLE_SEND_ERROR:
      return "the connection broke off";
    case CURLE_UNSUPPORTED_PROTOCOL:
    case CURLE_WEIRD_SERVER_REPLY:
      return "the server's reply is not HTTP";
    default:
      return curl_easy_strerror(result);
  }
}

}  // namespace

struct HttpClient::State {
  long silence_seconds;
  std::unique_ptr<CURLM, decltype(&curl_multi_cleanup)> multi{curl_multi_init(), curl_multi_cleanup};
  std::list<Transfer> transfers;
  LinkMeter meter;

  void note_results() {
    int left = 0;
    while (const CURLMsg* message = curl_multi_info_read(multi.get(), &left)) {
      for (Transfer& transfer : transfers) {
        if (transfer.handle.get() == message->easy_handle) transfer.result = message->data.result;
      }
    }
  }

  void remove(std::list<Transfer>::iterator transfer) {
    curl_multi_remove_handle(multi.get(), transfer->handle.get());
    transfers.erase(transfer);
    meter.end_request(now());
  }
};

HttpClient::HttpClient(std::chrono::seconds silence) : state_(new State{silence.count()}) {
  if (!state_->multi) throw Error("libcurl cannot start");
}

HttpClient::~HttpClient() {
  while (!state_->transfers.empty()) state_->remove(state_->transfers.begin());
}

void HttpClient::get(const std::string& url, std::optional<ByteRange> range,
                     std::weak_ptr<ReplyReader> reader) {
  Transfer& transfer = state_->transfers.emplace_back();
  transfer.reader = std::move(reader);
  CURL* handle = transfer.handle.get();
  std::string escaped;
  for (const char c : url) escaped += c == ' ' ? std::string("%20") : std::string(1, c);
  curl_easy_setopt(handle, CURLOPT_URL, escaped.c_str());
  curl_easy_setopt(handle, CURLOPT_PROTOCOLS_STR, "http,https");
  curl_easy_setopt(handle, CURLOPT_FOLLOWLOCATION, 1L);
  curl_easy_setopt(handle, CURLOPT_MAXREDIRS, most_redirects);
  curl_easy_setopt(handle, CURLOPT_USERAGENT, "aspen");
  // It asks for no compression, and undoes any that comes all the same.
  curl_easy_setopt(handle, CURLOPT_ACCEPT_ENCODING, "identity");
  curl_easy_setopt(handle, CURLOPT_NOSIGNAL, 1L);
  curl_easy_setopt(handle, CURLOPT_CONNECTTIMEOUT, state_->silence_seconds);
  curl_easy_setopt(handle, CURLOPT_LOW_SPEED_TIME, state_->silence_seconds);
  curl_easy_setopt(handle, CURLOPT_LOW_SPEED_LIMIT, 1L);
  curl_easy_setopt(handle, CURLOPT_WRITEFUNCTION, keep);
  curl_easy_setopt(handle, CURLOPT_WRITEDATA, &transfer);
  // To a proxy, these would name the proxy's own machine.
  const std::string_view host = std::string_view(url).substr(url.find("//") + 2);
  for (const std::string_view own : {"localhost:", "localhost/", "127.0.0.1:", "127.0.0.1/", "[::1]"}) {
    if (host.starts_with(own)) curl_easy_setopt(handle, CURLOPT_PROXY, "");
  }
  if (range) {
    curl_easy_setopt(handle, CURLOPT_RANGE,
                     fmt::format("{}-{}", range->first, range->first + range->count - 1).c_str());
  }
  curl_multi_add_handle(state_->multi.get(), handle);
  state_->meter.begin_request(now());
}

void HttpClient::poll(std::chrono::milliseconds wait) {
  State& state = *state_;
  int running = 0;
  curl_multi_poll(state.multi.get(), nullptr, 0, static_cast<int>(wait.count()), nullptr);
  curl_multi_perform(state.multi.get(), &running);
  state.note_results();
  for (auto next = state.transfers.begin(); next != state.transfers.end();) {
    const auto transfer = next++;
    state.meter.receive(transfer->unread.size(), now());
    const std::shared_ptr<ReplyReader> reader = transfer->reader.lock();
    const bool goes_on = reader && transfer->hand_over(*reader);
    if (goes_on && !transfer->result) continue;
    const std::string failure = goes_on ? describe(*transfer->result) : "";
    state.remove(transfer);
    if (reader) reader->end(failure);
  }
}

const LinkMeter& HttpClient::meter() const { return state_->meter; }

double HttpClient::now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

bool is_http_address(std::string_view text) {
  return text.starts_with("http://") || text.starts_with("https://");
}

}  // namespace aspen
