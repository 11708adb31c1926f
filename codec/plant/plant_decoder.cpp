#include "codec/plant/plant_decoder.h"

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

void PlantDecoder::place(const Header& header, std::size_t first_branch) {
  plant_.track_count = header.track_count;
  plant_.species = header.species;
  plant_.up = header.up;
  plant_.branches.resize(codes_.size());
  std::uint32_t tier = 0;
  for (std::size_t i = first_branch; i < codes_.size(); ++i) {
    const Instance& instance = codes_[i].instance;
    while (i >= tier_ends_[tier]) ++tier;
    if (i == frames_.size()) {
      frames_.push_back(
          instance_frame(instance, i == 0 ? ground_frame(header.up) : frames_[instance.parent], header.up));
      if (!detailed_[tier]) codes_[i].details = modelled_details(model_, instance);
    }
    const double parameter = i == 0 ? 0 : attachment(instance, codes_[instance.parent].instance);
    const Vec3 start = i == 0 ? to_vec(model_.base) : point_at(plant_.branches[instance.parent], parameter);
    plant_.branches[i] = place_branch(codes_[i], start, frames_[i], model_.step);
    plant_.branches[i].attachment = parameter;
  }
}

Result<bool> PlantDecoder::update(const Header& header, const SectionStore& sections, const Pool* pool,
                                  std::uint32_t most_knots) {
  if (failed_ || complete(header)) return false;
  if (codebook_.empty()) {
    const Bytes* bytes = sections.whole({SectionKind::branch_models});
    if (bytes == nullptr) return false;
    failed_ = !read_model(*bytes, pool);
  }
  std::size_t first_changed = codes_.size();
  for (std::uint32_t tier = 0; tier < header.tier_count && !failed_; ++tier) {
    if (tier == tier_ends_.size()) {
      const Bytes* bytes = sections.whole({SectionKind::instances, tier});
      if (bytes == nullptr) break;
      failed_ = !read_instances(header, *bytes);
    }
    const Bytes* bytes = sections.whole({SectionKind::details, tier});
    if (failed_ || detailed_[tier] || bytes == nullptr) continue;
    failed_ = !read_details(tier, *bytes, most_knots);
    first_changed = std::min<std::size_t>(first_changed, tier_start(tier));
  }
  place(header, first_changed);
  if (failed_) return Failure{"the plant's branches are malformed, or exceed the memory budget"};
  return first_changed < codes_.size();
}

}  // namespace aspen
