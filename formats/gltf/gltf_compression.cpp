#include "formats/gltf/gltf_compression.h"

#include <draco/compression/decode.h>
#include <meshoptimizer.h>

#include <cstring>

#include "formats/io/text_file.h"

namespace aspen {
namespace {

/// The library asserts these, and does not check them.
bool has_sound_layout(const gltf::MeshoptView& view) {
  const std::size_t stride = view.byte_stride;
  if (view.mode == "ATTRIBUTES") {
    return stride > 0 && stride <= 256 && stride % 4 == 0 &&
           (view.filter == "NONE" || view.filter == "EXPONENTIAL" ||
            (view.filter == "QUATERNION" && stride == 8) || (view.filter == "OCTAHEDRAL" && stride <= 8));
  }
  return (stride == 2 || stride == 4) && view.filter == "NONE" &&
         (view.mode == "INDICES" || (view.mode == "TRIANGLES" && view.count % 3 == 0));
}

template <typename Number>
Bytes bytes_of(const std::vector<Number>& numbers) {
  const std::span bytes = std::as_bytes(std::span(numbers));
  return {bytes.begin(), bytes.end()};
}

}  // namespace

Bytes unpack_meshopt(const gltf::MeshoptView& view, std::span<const std::byte> packed) {
  if (!has_sound_layout(view))
    throw Error("it has mode " + excerpt(view.mode) + " and filter " + excerpt(view.filter) +
                ", which Aspen cannot read at its stride");
  Bytes bytes(view.count * view.byte_stride);
  const auto* data = reinterpret_cast<const unsigned char*>(packed.data());
  void* const out = bytes.data();
  const int status =
      view.mode == "ATTRIBUTES"
          ? meshopt_decodeVertexBuffer(out, view.count, view.byte_stride, data, packed.size())
      : view.mode == "TRIANGLES"
          ? meshopt_decodeIndexBuffer(out, view.count, view.byte_stride, data, packed.size())
          : meshopt_decodeIndexSequence(out, view.count, view.byte_stride, data, packed.size());
  if (status != 0)
    throw Error(
        "it is damaged, or is newer than this Aspen's meshoptimizer; export it with EXT_meshopt_compression, "
        "or without any");
  if (view.filter == "OCTAHEDRAL") meshopt_decodeFilterOct(bytes.data(), view.count, view.byte_stride);
  if (view.filter == "QUATERNION") meshopt_decodeFilterQuat(bytes.data(), view.count, view.byte_stride);
  if (view.filter == "EXPONENTIAL") meshopt_decodeFilterExp(bytes.data(), view.count, view.byte_stride);
  return bytes;
}

std::vector<DracoNumbers> unpack_draco(const gltf::Attributes& attributes, std::span<const std::byte> packed,
                                       const std::function<void(std::uint64_t)>& spend) {
  draco::DecoderBuffer buffer;
  buffer.Init(reinterpret_cast<const char*>(packed.data()), packed.size());
  draco::Mesh mesh;
  try {
    if (const draco::Status status = draco::Decoder().DecodeBufferToGeometry(&buffer, &mesh); !status.ok())
      throw Error("Draco says " + excerpt(status.error_msg_string()));
  } catch (const std::length_error&) {
    throw Error("it claims more than memory holds");
  }
  spend(3 * std::uint64_t{mesh.num_faces()});
  std::vector<std::uint32_t> indices;
  for (draco::FaceIndex face(0); face < mesh.num_faces(); ++face) {
    for (const draco::PointIndex& point : mesh.face(face)) indices.push_back(point.value());
  }
  std::vector<DracoNumbers> all{{"", indices.size(), 1, bytes_of(indices)}};
  for (const auto& [name, id] : attributes) {
    const draco::PointAttribute* attribute = mesh.GetAttributeByUniqueId(id);
    if (attribute == nullptr || name.empty()) throw Error("it lacks its " + excerpt(name));
    const std::size_t width = attribute->num_components();
    spend(width * mesh.num_points());
    // The accessor says whether whole numbers are shares of their range, so they are read as they are.
    draco::PointAttribute plain;
    plain.CopyFrom(*attribute);
    plain.set_normalized(false);
    std::vector<float> numbers(width * mesh.num_points());
    for (draco::PointIndex point(0); point < mesh.num_points(); ++point) {
      const draco::AttributeValueIndex value = plain.mapped_index(point);
      if (value.value() >= plain.size() ||
          !plain.ConvertValue(value, static_cast<std::int8_t>(width), &numbers[width * point.value()]))
        throw Error("its " + excerpt(name) + " is damaged");
    }
    all.push_back({name, mesh.num_points(), width, bytes_of(numbers)});
  }
  return all;
}

}  // namespace aspen
