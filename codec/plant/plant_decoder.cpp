#include "codec/plant/plant_decoder.h"

#include <utility>

#include "codec/plant/crown_layout.h"
#include "codec/plant/curve_cursor.h"

namespace aspen {

bool PlantDecoder::read_model(const Bytes& bytes, const Pool* pool) {
  BitReader bits(bytes);
  std::optional<Codebook> codebook = read_codebook(bits, shape_table::count, part_of(pool, &Pool::shape));
  if (!codebook) return false;
  SymbolReader reader(*codebook, bits);
  if (!code_model(reader, part_of(pool, &Pool::groups), model_) || reader.overrun()) return false;
  codebook_ = std::move(*codebook);
  return true;
}

bool PlantDecoder::read_instances(const Header& header, const Bytes& bytes) {
  SymbolReader reader(codebook_, BitReader(bytes));
  TierStart tier;
  code_tier_start(reader, tier);
  const std::size_t first = codes_.size();
  if (tier.branch_count == 0 || tier.branch_count > header.branch_count - first) return false;
  codes_.reserve(std::min<std::size_t>(std::bit_ceil(first + tier.branch_count), header.branch_count));
  for (std::uint32_t i = 0; i < tier.branch_count; ++i) {
    Instance instance;
    const Instance* previous = i == 0 ? nullptr : &codes_.back().instance;
    if (!code_instance(reader, header, model_, tier, codes_, previous, track_count_, instance) ||
        reader.overrun()) {
      codes_.resize(first);
      return false;
    }
    codes_.push_back({std::move(instance)});
  }
  tier_ends_.push_back(codes_.size());
  detailed_.push_back(false);
  return true;
}

bool PlantDecoder::read_details(std::uint32_t tier, const Bytes& bytes, std::uint32_t most_knots) {
  SymbolReader reader(codebook_, BitReader(bytes));
  std::vector<Details> all(tier_ends_[tier] - tier_start(tier));
  for (std::size_t i = 0; i < all.size(); ++i) {
    const Instance& instance = codes_[tier_start(tier) + i].instance;
    code_points(reader, model_, instance, all[i].points);
    if (!code_radii(reader, instance, all[i], most_knots - std::min(knot_count_, most_knots)) ||
        reader.overrun())
      return false;
    knot_count_ += all[i].radii.size();
  }
  for (std::size_t i = 0; i < all.size(); ++i) codes_[tier_start(tier) + i].details = std::move(all[i]);
  detailed_[tier] = true;
  ++detailed_count_;
  return true;
}

/// Places the new branches, those of the tiers whose bits are set, and those whose joints have moved.
void PlantDecoder::place(const Header& header, std::uint64_t refined_tiers) {
  plant_.track_count = header.track_count;
  plant_.species = header.species;
  plant_.up = header.up;
  plant_.branches.resize(codes_.size());
  const std::size_t first_new = frames_.size();
  frames_.resize(codes_.size());
  CurveCursor cursor;
  std::uint32_t tier = 0;
  std::size_t first = first_new;
  if (refined_tiers != 0) first = std::min<std::size_t>(first, tier_start(std::countr_zero(refined_tiers)));
  for (std::size_t i = first; i < codes_.size(); ++i) {
    const Instance& instance = codes_[i].instance;
    while (i >= tier_ends_[tier]) ++tier;
    if (i >= first_new) {
      frames_[i] =
          instance_frame(instance, i == 0 ? ground_frame(header.up) : frames_[instance.parent], header.up);
      if (!detailed_[tier]) codes_[i].details = modelled_details(model_, instance);
    }
    const double parameter = i == 0 ? 0 : attachment(instance, codes_[instance.parent].instance);
    const Vec3 start = i == 0 ? to_vec(model_.base) : cursor.point_of(plant_, instance.parent, parameter);
    Branch& branch = plant_.branches[i];
    if (i >= first_new || (refined_tiers >> tier & 1) != 0) {
      branch = place_branch(codes_[i], start, frames_[i], model_.step);
      branch.attachment = parameter;
    } else if (start != branch.points[0]) {
      move_branch(codes_[i], start, frames_[i], model_.step, branch);
    } else {
      continue;
    }
    if (i < first_new) moved_.push_back(i);
  }
}

/// Returns whether it took any section.
bool PlantDecoder::read_crown(const Header& header, const SectionStore& sections, bool& is_malformed) {
  if (header.version == 1 || plant_.branches.empty()) return false;
  const Bytes* tufts = sections.whole({SectionKind::tufts});
  const Bytes* bearers = sections.whole({SectionKind::bearers});
  const bool takes_tufts = tufts != nullptr && !std::exchange(has_tufts_, true);
  const bool takes_bearers =
      bearers != nullptr && has_limbs_for(*bearers, plant_) && !std::exchange(has_bearers_, true);
  if (takes_tufts && !read_tufts(header, *tufts, plant_)) is_malformed = true;
  if (takes_bearers && !read_bearers(*bearers, plant_)) is_malformed = true;
  return takes_tufts || takes_bearers;
}

Result<bool> PlantDecoder::update(const Header& header, const SectionStore& sections, const Pool* pool,
                                  std::uint32_t most_knots) {
  moved_.clear();
  if (failed_ || complete(header)) return false;
  if (codebook_.empty()) {
    const Bytes* bytes = sections.whole({SectionKind::branch_models});
    if (bytes == nullptr) return false;
    failed_ = !read_model(*bytes, pool);
  }
  const std::size_t count_before = codes_.size();
  static_assert(most_tiers <= 64);
  std::uint64_t refined_tiers = 0;
  for (std::uint32_t tier = 0; tier < header.tier_count && !failed_; ++tier) {
    if (tier == tier_ends_.size()) {
      const Bytes* bytes = sections.whole({SectionKind::instances, tier});
      if (bytes == nullptr) break;
      failed_ = !read_instances(header, *bytes);
    }
    const Bytes* bytes = sections.whole({SectionKind::details, tier});
    if (failed_ || detailed_[tier] || bytes == nullptr) continue;
    failed_ = !read_details(tier, *bytes, most_knots);
    refined_tiers |= std::uint64_t{1} << tier;
  }
  place(header, refined_tiers);
  bool has_bad_crown = false;
  const bool changed =
      read_crown(header, sections, has_bad_crown) || refined_tiers != 0 || codes_.size() > count_before;
  if (complete(header)) {
    // They take more memory than the plant.
    codes_ = std::vector<BranchCode>();
    frames_ = std::vector<Frame>();
    codebook_ = Codebook();
  }
  if (failed_) return Failure{"the plant's branches are malformed, or exceed the memory budget"};
  if (has_bad_crown) return Failure{"the plant's tufts or bearers are malformed"};
  return changed;
}

}  // namespace aspen
