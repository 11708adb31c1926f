#include "tools/bench/inputs.h"

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/files.h"
#include "aspen/authoring/plants.h"
#include "formats/aspen_file.h"
#include "formats/scans/plant_sampling.h"
#include "tools/bench/report.h"
#include "tools/bench/sheet.h"

namespace aspen::bench {
namespace {

constexpr std::array species{"broadleaf", "spruce", "willow"};

struct Cache {
  const char* name;
  const char* extension;
  double tolerance;
  QuotedSizes quoted;
};

constexpr std::array caches{Cache{"walnut_gusts", ".pc2", 0.002, {1'391'826, 1'545'928, 5'972'055}},
                            Cache{"sapling", ".pc2", 0.002, {572'827, 455'792, 2'663'475}},
                            Cache{"tablecloth", ".mdd", 0.0001, {133'601, 36'135, 523'995}},
                            Cache{"flag", ".pc2", 0.001, {374'943, 377'858, 905'458}}};

std::filesystem::path data(const std::string& name) { return ASPEN_SOURCE_DIR "/../shared/data/" + name; }

Skeleton grown(const std::string& name) { return growth::grow(growth::load_recipe(name)); }

Skeleton digitized(const std::string& name) {
  Notes notes;
  return skeleton_of(read_source(data("plants/" + name), {}, {}, notes));
}

MovingInput read_cache(const Cache& cache) {
  const std::string stem = std::string("motion/") + cache.name;
  Notes notes;
  Source source = read_source(data(stem + ".obj"), data(stem + cache.extension), {}, notes);
  return {cache.name, std::move(source.shape), record(*source.motion), cache.tolerance, cache.quoted};
}

/// Bakes the default wind into a cache, so that every codec gets the same points.
MovingInput grow_and_sway(const std::string& name) {
  const Plant plant = fitted_plant(grown(name), 0.005);
  return {"grown " + name, track_skeleton(plant), record(*sway(plant, {})), 0.002};
}

}  // namespace

Inputs::Inputs(bool prefers_grown) : are_real_(!prefers_grown && std::filesystem::exists(data(""))) {}

MovingInput& Inputs::moving(std::size_t index) {
  while (moving_.size() <= index)
    moving_.push_back(are_real_ ? read_cache(caches[moving_.size()])
                                : grow_and_sway(species[moving_.size()]));
  return moving_[index];
}

std::vector<MovingInput*> Inputs::played() {
  if (made_.empty()) {
    const Mesh mesh = sheet(100'000);
    made_.push_back({"100,000 vertices", mesh, record(*ripples(mesh, 160)), 0.001});
    if (are_real_) made_.push_back(grow_and_sway(species[0]));
  }
  if (!are_real_) return {&moving(0), &made_[0]};
  return {&moving(0), &moving(3), &made_[1], &made_[0]};
}

const std::vector<Tree>& Inputs::trees() {
  if (!trees_.empty()) return trees_;
  if (are_real_) {
    trees_ = {{"walnut", digitized("noylum2.mtg"), {89'964, 69'659, 30'833, 32'438, 34'950, 39'102}},
              {"apple tree", digitized("agraf.mtg"), {17'980, 12'395, 6'606, 6'864, 7'152, 7'381}}};
  } else {
    trees_ = {{"grown broadleaf", grown("broadleaf")}, {"grown willow", grown("willow")}};
  }
  trees_.push_back({"grown spruce", grown("spruce"), {228'504, 132'758, 68'618, 68'831, 69'326, 69'964}});
  return trees_;
}

Bytes encode(const MovingInput& input, EncodeOptions options) {
  options.motion_tolerance = options.motion_tolerance.value_or(input.tolerance);
  Source source{input.name, input.shape, replay(input.motion)};
  options.keeps_face_order = false;  // As the program has it.
  return encode_source(source, {}, options).bytes;
}

const Bytes& encoded(MovingInput& input) {
  if (input.encoded.empty()) verify(input, input.encoded = encode(input, {}));
  return input.encoded;
}

const Baseline& baseline(MovingInput& input) {
  if (!input.baseline) {
    Baseline& made = input.baseline.emplace();
    made.encoding_time = processor_time([&] { made.packed = delta_xz(input.motion, input.tolerance); });
  }
  return *input.baseline;
}

void decode(const Bytes& bytes, std::span<Point> frames, unsigned threads) {
  Decoder decoder;
  feed_whole(bytes, decoder);
  decode_frames(decoder, frames, threads);
}

void verify(const MovingInput& input, const Bytes& bytes) {
  std::vector<Point> frames(input.motion.points.size());
  decode(bytes, frames, 0);
  verify("Aspen on " + input.name, frames, input.motion.points, input.tolerance);
}

Plant fitted_plant(const Skeleton& skeleton, double tolerance) {
  Decoder decoder;
  feed_whole(encode_plant(skeleton, Animator{}, {.shape_tolerance = tolerance}).bytes, decoder);
  return decoder.plant();
}

}  // namespace aspen::bench
