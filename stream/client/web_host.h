#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "aspen/fetch.h"

namespace aspen {

/// What is asked for with no Range header.
inline constexpr ByteRange whole_file{0, UINT64_MAX};

/// What a client has learned of a web server, and the one rule by which files and stands try again, natively
/// and in a browser. It sees each reply before its client does.
class WebHost {
 public:
  /// One reply, as far as it has come.
  struct Reply {
    bool is_accepted = false;
    bool is_part = false;
    std::uint64_t first = 0;  ///< The place in the file of its first byte.
    std::uint64_t count = 0;  ///< The bytes that have come.
    std::uint64_t due = 0;    ///< Of a part, those that should.
    bool states_range = false;
    /// Why it brings nothing of the file, where the server has said or shown that.
    std::string refusal;
    bool may_pass = true;
    double wait = 0;  ///< The seconds that the server asks for.
    Bytes start;
  };

  explicit WebHost(const FetchOptions& options) : options_(options) {}

  [[nodiscard]] bool is_paused(double now) const { return now < resume_at_; }

  /// False while whole files should be asked for.
  [[nodiscard]] bool takes_ranges() const;
  void give_up_ranges() { takes_ranges_ = false; }
  /// Its ranges, and the sizes in them, are those of compressed bytes.
  [[nodiscard]] bool garbles_ranges() const { return garbles_ranges_; }

  /// These two return false when the client should hang up.
  bool head(Reply& reply, ByteRange asked, const ReplyHead& head);
  bool body(Reply& reply, std::span<const std::byte> bytes);

  /// Gives why the reply has failed, or nothing. `failure` is as FileFetch::end takes it.
  std::string end(const Reply& reply, std::string failure, bool made_progress);

  /// After a failure that may pass. Starts a pause, or else gives the cause for giving up.
  std::optional<std::string> retry(const Reply& reply, ByteRange asked, std::string cause, double now);

  /// Forgets its failures, after it has given up.
  void start_afresh() { retries_ = 0; }

 private:
  bool distrust_ranges();

  FetchOptions options_;
  bool takes_ranges_ = true, garbles_ranges_ = false, was_answered_ = false;
  /// Some range has brought bytes, and some has shown that it was not compressed.
  bool has_had_parts_ = false, has_sound_parts_ = false;
  unsigned retries_ = 0, barren_parts_ = 0;
  std::optional<double> resume_at_;
};

}  // namespace aspen
