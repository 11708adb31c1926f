#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>

#include "aspen/forest.h"
#include "stream/client/web_host.h"

namespace aspen::forest {

/// A stand on any web server, arriving in a client. It is driven as a FileFetch is, and tries again by the
/// same rule. Only the manifest can change, so versions are not checked.
class StandFetch {
 public:
  struct Request {
    std::uint32_t id = 0;
    std::string name;                ///< Beside the manifest. It is empty for the manifest itself.
    std::optional<ByteRange> range;  ///< Without one, ask for the whole file.
  };

  /// The client must outlive this.
  explicit StandFetch(StandClient& client, const FetchOptions& options = {})
      : client_(client), host_(options) {}

  /// The caller makes the request, and must `end` it.
  std::optional<Request> next_request(double now);

  bool head(std::uint32_t id, const ReplyHead& head);
  bool body(std::uint32_t id, std::span<const std::byte> bytes);
  void end(std::uint32_t id, std::string failure, double now);

  /// No request is under way, and none waits for a pause to end.
  [[nodiscard]] bool is_idle() const { return exchanges_.empty() && !awaits_retry_; }
  /// Why requests are failing. It is empty again once one succeeds.
  [[nodiscard]] const std::string& setback() const { return setback_; }
  /// It makes no request until `resume`.
  [[nodiscard]] bool has_given_up() const { return has_given_up_; }
  void resume();
  /// The latest asset that is missing or damaged, and so is not asked for again.
  std::optional<Failure> take_loss() { return std::exchange(loss_, std::nullopt); }
  [[nodiscard]] std::uint64_t received() const { return received_; }

 private:
  struct Exchange {
    Fetch fetch;
    ByteRange asked;
    WebHost::Reply reply;
    Bytes bytes;
  };

  StandClient& client_;
  WebHost host_;
  std::map<std::uint32_t, Exchange> exchanges_;
  std::uint32_t last_id_ = 0;
  std::uint64_t received_ = 0;
  bool awaits_retry_ = false, has_given_up_ = false;
  std::string setback_;
  std::optional<Failure> loss_;
};

/// The file that holds a member, of which 0 is the manifest.
std::string name_of(const StandClient& client, std::uint32_t member);

/// The manifest's size is not known, so it is read to one byte past the most.
std::uint32_t end_of(const Fetch& fetch);

}  // namespace aspen::forest
