// The calls for drawing: levels of detail, materials, joints and wind.

#include "animation/figure/armature.h"
#include "animation/figure/wind_mix.h"
#include "c_api/stream.h"

using namespace aspen;

namespace {

aspen_status check_figure(CStream& stream) {
  return stream.file->figure.revision() > 0
             ? ASPEN_OK
             : stream.refuse(ASPEN_NEEDS_MORE, "aspen_update_figure has found no shape so far");
}

aspen_status check_item(CStream& stream, const char* what, std::uint32_t index, std::size_t count) {
  if (const aspen_status status = check_figure(stream); status != ASPEN_OK) return status;
  return index < count ? ASPEN_OK
                       : stream.refuse(ASPEN_BAD_ARGUMENT, "the figure has no " + std::string(what) + " " +
                                                               std::to_string(index));
}

template <typename Number, typename Item>
const Number* numbers_in(const std::vector<Item>& items) {
  return items.empty() ? nullptr : reinterpret_cast<const Number*>(items.data());
}

SceneWind wind_of(const aspen_wind& wind) {
  return {{wind.velocity[0], wind.velocity[1], wind.velocity[2]},
          wind.gustiness,
          {wind.drift[0], wind.drift[1], wind.drift[2]}};
}

aspen_texture texture_of(const Texture& texture) {
  return {texture.image,
          texture.uv_set,
          {static_cast<std::int32_t>(texture.wrap[0]), static_cast<std::int32_t>(texture.wrap[1])},
          texture.nearest ? 1 : 0,
          texture.strength,
          {texture.offset[0], texture.offset[1]},
          {texture.scale[0], texture.scale[1]},
          texture.rotation};
}

}  // namespace

aspen_status aspen_update_figure(aspen_stream* stream, aspen_figure* figure) {
  return guarded(stream, figure != nullptr, [&] {
    Figure& own = stream->file->figure;
    stream->changing([&] { return own.update(); });
    if (own.revision() == 0) return stream->refuse(ASPEN_NEEDS_MORE, "no shape has arrived");
    *figure = {.revision = own.revision(),
               .is_skinned = own.is_skinned() ? 1 : 0,
               .is_tree = own.is_tree() ? 1 : 0,
               .level_count = own.level_count(),
               .part_count = static_cast<std::uint32_t>(own.parts().size()),
               .material_count = static_cast<std::uint32_t>(own.materials().size()),
               .image_count = static_cast<std::uint32_t>(own.images().size())};
    return ASPEN_OK;
  });
}

aspen_status aspen_choose_level(aspen_stream* stream, double pixels, std::uint32_t* level) {
  return guarded(stream, level != nullptr, [&] {
    *level = stream->file->figure.level_for(pixels);
    return check_figure(*stream);
  });
}

aspen_status aspen_get_level(aspen_stream* stream, std::uint32_t index, aspen_level* level) {
  return guarded(stream, level != nullptr, [&] {
    const Figure& figure = stream->file->figure;
    if (const auto status = check_item(*stream, "level", index, figure.level_count()); status != ASPEN_OK)
      return status;
    const FigureLevel& own = figure.level(index);
    *level = {.vertex_count = static_cast<std::uint32_t>(own.positions.size()),
              .index_count = static_cast<std::uint32_t>(own.indices.size()),
              .joint_count = own.joint_count,
              .positions = numbers_in<float>(own.positions),
              .normals = numbers_in<float>(own.normals),
              .uvs = {numbers_in<float>(own.uvs[0]), numbers_in<float>(own.uvs[1])},
              .colours = numbers_in<float>(own.colours),
              .joints = numbers_in<std::uint16_t>(own.joints),
              .weights = numbers_in<float>(own.weights),
              .indices = own.indices.data(),
              .part_ends = own.part_ends.data()};
    return ASPEN_OK;
  });
}

aspen_status aspen_get_part(aspen_stream* stream, std::uint32_t index, aspen_part* part) {
  return guarded(stream, part != nullptr, [&] {
    const std::span parts = stream->file->figure.parts();
    const aspen_status status = check_item(*stream, "part", index, parts.size());
    if (status == ASPEN_OK) *part = {parts[index].name.c_str(), parts[index].material};
    return status;
  });
}

aspen_status aspen_get_material(aspen_stream* stream, std::uint32_t index, aspen_material* material) {
  return guarded(stream, material != nullptr, [&] {
    const std::span materials = stream->file->figure.materials();
    if (const auto status = check_item(*stream, "material", index, materials.size()); status != ASPEN_OK)
      return status;
    const Material& own = materials[index];
    *material = {.name = own.name.c_str(),
                 .metallic = own.metallic,
                 .roughness = own.roughness,
                 .alpha_mode = static_cast<std::int32_t>(own.alpha_mode),
                 .alpha_cutoff = own.alpha_cutoff,
                 .double_sided = own.double_sided ? 1 : 0,
                 .unlit = own.unlit ? 1 : 0};
    std::copy(own.base_colour.begin(), own.base_colour.end(), material->base_colour);
    std::copy(own.emission.begin(), own.emission.end(), material->emission);
    std::transform(own.textures.begin(), own.textures.end(), material->textures, texture_of);
    return ASPEN_OK;
  });
}

aspen_status aspen_get_image(aspen_stream* stream, std::uint32_t index, aspen_image* image) {
  return guarded(stream, image != nullptr, [&] {
    const std::span images = stream->file->figure.images();
    if (const auto status = check_item(*stream, "image", index, images.size()); status != ASPEN_OK)
      return status;
    const auto& [width, height, bytes] = images[index];
    if (bytes.empty())
      return stream->refuse(ASPEN_NEEDS_MORE, "image " + std::to_string(index) + " has not arrived");
    *image = {width, height, bytes.data(), bytes.size()};
    return ASPEN_OK;
  });
}

aspen_status aspen_get_clip_wind(aspen_stream* stream, std::uint32_t clip, double velocity[3]) {
  return guarded(stream, velocity != nullptr, [&] {
    const std::span clips = stream->decoder.clips();
    if (const auto status = stream->check_index("clip", clip, &Header::clip_count, clips.size());
        status != ASPEN_OK)
      return status;
    const Vec3 stored = stored_heading(clips[clip].header) * clips[clip].header.wind_speed;
    for (int axis = 0; axis < 3; ++axis) velocity[axis] = stored[axis];
    return ASPEN_OK;
  });
}

void aspen_advance_wind(aspen_wind* wind, double elapsed, const double wanted[3]) {
  if (wind == nullptr || wanted == nullptr) return;
  SceneWind own = wind_of(*wind);
  own.advance(elapsed, {wanted[0], wanted[1], wanted[2]});
  for (int axis = 0; axis < 3; ++axis) {
    wind->velocity[axis] = own.velocity[axis];
    wind->drift[axis] = own.drift[axis];
  }
}

aspen_status aspen_set_wind(aspen_stream* stream, const aspen_wind* wind, const float placement[16]) {
  return guarded(stream, true, [&] {
    JointMatrix columns = columns_of({});
    if (placement != nullptr) std::copy_n(placement, columns.size(), columns.begin());
    const std::optional<SceneWind> own = wind != nullptr ? std::optional(wind_of(*wind)) : std::nullopt;
    if (own && !(is_finite(own->velocity + own->drift) && std::isfinite(own->gustiness)))
      return stream->refuse(ASPEN_BAD_ARGUMENT, "the wind has a number that is not finite");
    stream->figure_player.set_wind(own, affine_of(columns));
    return ASPEN_OK;
  });
}

aspen_status aspen_advance_figure(aspen_stream* stream, double elapsed, int waits, std::uint32_t level,
                                  const float** matrices) {
  return guarded(stream, matrices != nullptr, [&] {
    const Figure& figure = stream->file->figure;
    if (const auto status = check_item(*stream, "level", level, figure.level_count()); status != ASPEN_OK)
      return status;
    if (!figure.is_skinned())
      return stream->refuse(ASPEN_BAD_ARGUMENT,
                            "the figure is not skinned: call aspen_advance and aspen_surface_mesh");
    stream->player.set_policy(waits != 0 ? Policy::wait : Policy::play_on);
    *matrices = reinterpret_cast<const float*>(stream->figure_player.advance(elapsed, level).data());
    const std::array wanted = stream->figure_player.wanted_clips();
    if (std::exchange(stream->wanted_clips, wanted) != wanted) stream->file->want(wanted);
    return ASPEN_OK;
  });
}

aspen_status aspen_get_bounds(aspen_stream* stream, float low[3], float high[3]) {
  return guarded(stream, low != nullptr && high != nullptr, [&] {
    const auto [least, most] = stream->figure_player.bounds();
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = static_cast<float>(to_vec(least)[axis]);
      high[axis] = static_cast<float>(to_vec(most)[axis]);
    }
    return check_figure(*stream);
  });
}
