#pragma once

#include <cstdint>
#include <vector>

#include "aspen/types.h"
#include "codec/container/section_store.h"
#include "codec/plant/pool.h"

namespace aspen {

/// Grows a plant as its sections arrive.
class PlantDecoder {
 public:
  /// Takes in every section that has become usable, and says whether the plant changed.
  /// A malformed section is reported once, and no branches are read after a malformed one of theirs.
  Result<bool> update(const Header& header, const SectionStore& sections, const Pool* pool,
                      std::uint32_t most_knots = most_radius_knots);

  [[nodiscard]] const Plant& plant() const { return plant_; }

  /// For each tier that has arrived, the number of branches up to its end.
  [[nodiscard]] const std::vector<std::uint32_t>& tier_ends() const { return tier_ends_; }

  /// The branches that were there before the last `update` and that it placed anew, in rising order.
  [[nodiscard]] const std::vector<std::uint32_t>& moved() const { return moved_; }

  [[nodiscard]] bool complete(const Header& header) const { return detailed_count_ == header.tier_count; }

 private:
  bool read_model(const Bytes& bytes, const Pool* pool);
  bool read_instances(const Header& header, const Bytes& bytes);
  bool read_details(std::uint32_t tier, const Bytes& bytes, std::uint32_t most_knots);
  bool read_crown(const Header& header, const SectionStore& sections, bool& is_malformed);
  void place(const Header& header, std::uint64_t refined_tiers);
  [[nodiscard]] std::uint32_t tier_start(std::uint32_t tier) const {
    return tier == 0 ? 0 : tier_ends_[tier - 1];
  }

  Codebook codebook_;
  PlantModel model_;
  std::vector<BranchCode> codes_;
  std::vector<Frame> frames_;
  std::vector<std::uint32_t> tier_ends_, moved_;
  std::vector<bool> detailed_;
  std::uint32_t detailed_count_ = 0;
  std::uint32_t track_count_ = 0;
  std::uint32_t knot_count_ = 0;
  bool failed_ = false, has_tufts_ = false, has_bearers_ = false;
  Plant plant_;
};

}  // namespace aspen
