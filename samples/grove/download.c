/* Stands for an engine's own HTTP. It makes one request at a time and waits for it, which an engine would
 * not. */
#include "download.h"

#include <curl/curl.h>
#include <stdio.h>
#include <string.h>

typedef struct {
  aspen_stream* stream;
  CURL* curl;
  uint32_t id;
  double now;
  int has_head, goes_on;
} Reply;

static void give_head(Reply* reply) {
  static const char* const names[] = {"ETag",        "Last-Modified", "Content-Range", "Content-Encoding",
                                      "Retry-After", "Date"};
  char values[6][256] = {{0}};
  long status = 0;
  curl_easy_getinfo(reply->curl, CURLINFO_RESPONSE_CODE, &status);
  if (reply->has_head || status == 0) return;
  for (int i = 0; i < 6; ++i) {
    struct curl_header* header;
    if (curl_easy_header(reply->curl, names[i], 0, CURLH_HEADER, -1, &header) == CURLHE_OK)
      snprintf(values[i], sizeof values[i], "%s", header->value);
  }
  const aspen_head head = {(uint32_t)status, values[0], values[1], values[2],
                           values[3],        values[4], values[5]};
  aspen_reply_head(reply->stream, reply->id, &head, &reply->goes_on);
  reply->has_head = 1;
}

static size_t give_body(char* bytes, size_t size, size_t count, void* context) {
  Reply* reply = context;
  give_head(reply);
  if (reply->goes_on)
    aspen_reply_body(reply->stream, reply->id, bytes, size * count, reply->now, &reply->goes_on);
  return reply->goes_on ? size * count : 0;
}

static void make_request(aspen_stream* stream, const char* address, aspen_request request, double now) {
  static CURL* curl;
  char range[48];
  if (!curl) curl = curl_easy_init();
  Reply reply = {stream, curl, request.id, now, 0, 1};
  snprintf(range, sizeof range, "%llu-%llu", (unsigned long long)request.first,
           (unsigned long long)(request.first + request.count - 1));
  curl_easy_setopt(curl, CURLOPT_URL, address);
  curl_easy_setopt(curl, CURLOPT_RANGE, request.count > 0 ? range : NULL);
  curl_easy_setopt(curl, CURLOPT_FOLLOWLOCATION, 1L);
  /* It asks for no compression, and undoes any that comes all the same. */
  curl_easy_setopt(curl, CURLOPT_ACCEPT_ENCODING, "identity");
  curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, give_body);
  curl_easy_setopt(curl, CURLOPT_WRITEDATA, &reply);
  const CURLcode outcome = curl_easy_perform(curl);
  give_head(&reply);
  aspen_reply_end(stream, request.id,
                  outcome == CURLE_OK || !reply.goes_on ? NULL : curl_easy_strerror(outcome), now);
}

static int feed_file(aspen_stream* stream, const char* path) {
  static int is_fed;
  char bytes[1 << 16];
  if (is_fed) return 0;
  FILE* file = fopen(path, "rb");
  if (!file) return perror(path), -1;
  is_fed = 1;
  for (size_t size; is_fed && (size = fread(bytes, 1, sizeof bytes, file)) > 0;)
    is_fed = aspen_feed(stream, bytes, size) == ASPEN_OK;
  fclose(file);
  return is_fed ? 0 : (fprintf(stderr, "%s: %s\n", path, aspen_error(stream)), -1);
}

int download_some(aspen_stream* stream, const char* address, double now) {
  aspen_request request;
  aspen_fetch fetch;
  if (!strstr(address, "://")) return feed_file(stream, address);
  if (aspen_next_request(stream, now, &request) == ASPEN_OK) make_request(stream, address, request, now);
  aspen_get_fetch(stream, &fetch);
  if (fetch.problem[0] != 0 && fetch.state != ASPEN_FETCH_LOADING)
    return fprintf(stderr, "%s: %s\n", address, fetch.problem), -1;
  return fetch.state == ASPEN_FETCH_LOADING;
}
