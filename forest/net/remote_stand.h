#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "forest/stand_client.h"

namespace aspen::forest {

/// A stand client that is fed over HTTP, over UDP or from a folder.
class RemoteStand {
 public:
  /// `address` is that of a stand's folder or manifest: http://, https://, udp:// or a path. Waits for the
  /// manifest. Throws Error.
  static std::unique_ptr<RemoteStand> open(const std::string& address,
                                           std::size_t budget = StandClient::default_budget);
  virtual ~RemoteStand() = default;

  /// Fetches for this viewpoint, which is relative to the stand's origin, and waits up to `seconds` for news.
  /// Call it for each frame. Returns false once all that the view needs is here. Throws Error when something
  /// cannot be had; what has arrived stays.
  bool poll(const Viewpoint& viewpoint, double seconds);

  [[nodiscard]] const StandClient& client() const { return visit_; }
  /// Of chunks, without the protocol's own.
  [[nodiscard]] std::uint64_t received() const { return received_; }

 protected:
  RemoteStand(std::string address, std::size_t budget) : address_(std::move(address)), visit_(budget) {}

  /// Returns false if nothing is awaited. There is no viewpoint until the manifest has arrived.
  virtual bool exchange(const std::optional<Viewpoint>& viewpoint, double seconds) = 0;
  void check(const std::optional<Failure>& failure) const;

  std::string address_;  ///< Of the folder, with its last slash.
  StandClient visit_;
  std::uint64_t received_ = 0;
};

/// The plants in view within some distance.
struct Census {
  std::size_t plants = 0;
  std::size_t standing = 0;       ///< Those of them whose model has come far enough to sway.
  std::size_t missing_tiles = 0;  ///< Which may hold more.
};

/// `viewpoint` is that of the client's last look, and `distance` is at most `near_field`.
Census census(const StandClient& client, const Viewpoint& viewpoint, double distance);

}  // namespace aspen::forest
