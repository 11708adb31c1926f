// Every name that the documented headers declare, and the members whose names are not the field's.

#include <aspen/authoring.h>
#include <aspen/runtime.h>

#include <type_traits>

#include "forest/streaming/remote_stand.h"
#include "forest/visit.h"
#include "formats/wind_reader.h"
#include "stream/scene.h"
#include "sway/sway.h"

namespace of_aspen {
using aspen::AlphaMode, aspen::Animator, aspen::Appearance, aspen::Axis, aspen::BitReader, aspen::BitWriter,
    aspen::Blend, aspen::Branch, aspen::ByteRange, aspen::Bytes, aspen::Chunk, aspen::ChunkScanner,
    aspen::Clip, aspen::ClipInfo, aspen::Colour, aspen::Decoder, aspen::DownloadOptions, aspen::EncodeOptions,
    aspen::Encoded, aspen::Error, aspen::Failure, aspen::FetchOptions, aspen::FileFetch, aspen::Frame,
    aspen::Header, aspen::HttpClient, aspen::HttpStream, aspen::Image, aspen::IndexLists, aspen::Interest,
    aspen::LeafShape, aspen::LinkMeter, aspen::Material, aspen::Mesh, aspen::Notes, aspen::Order,
    aspen::ParsedChunk, aspen::Part, aspen::Plant, aspen::PlantStyle, aspen::Player, aspen::Playhead,
    aspen::Point, aspen::Policy, aspen::Progress, aspen::RadiusKnot, aspen::RangePlanner, aspen::ReadOptions,
    aspen::Recording, aspen::ReplyHead, aspen::ReplyReader, aspen::Result, aspen::Rgba, aspen::Run,
    aspen::Scene, aspen::SceneFinder, aspen::Scope, aspen::SectionId, aspen::SectionKind,
    aspen::SegmentProgress, aspen::Skeleton, aspen::Source, aspen::Species, aspen::Subject, aspen::Surface,
    aspen::SwayOptions, aspen::Texture, aspen::Transform, aspen::TransformFamily, aspen::UdpClient,
    aspen::UdpUrl, aspen::Up, aspen::Uv, aspen::Vec3, aspen::Viewpoint, aspen::WindRecord, aspen::WindSpan,
    aspen::Wrap, aspen::append_chunk, aspen::apply_pose, aspen::bernstein, aspen::blend_at,
    aspen::check_arrival, aspen::cross, aspen::decode_frames, aspen::decoded_clip, aspen::direction,
    aspen::distance, aspen::dot, aspen::download, aspen::duration, aspen::encode_mesh, aspen::encode_plant,
    aspen::encode_source, aspen::every_byte, aspen::export_clip, aspen::export_decoded, aspen::feed_whole,
    aspen::find_file, aspen::flatten, aspen::format_version, aspen::frame_along, aspen::frames_in_segment,
    aspen::high_corner, aspen::is_finite, aspen::is_http_address, aspen::is_udp_url, aspen::largest_payload,
    aspen::length, aspen::lerp, aspen::longest_segment, aspen::low_corner, aspen::manifest_name,
    aspen::memory_budget, aspen::most_dependencies, aspen::most_frames, aspen::most_members,
    aspen::most_points_in_segment, aspen::most_radius_knots, aspen::most_tiers, aspen::most_tracks,
    aspen::no_track, aspen::normalized, aspen::normals_of, aspen::parse_chunk, aspen::parse_range,
    aspen::parse_udp_url, aspen::perpendicular, aspen::point_at, aspen::point_count, aspen::radius_at,
    aspen::read_aspen, aspen::read_header, aspen::read_index, aspen::read_source, aspen::read_wind,
    aspen::record, aspen::refuse_stream, aspen::replay, aspen::rest_pose, aspen::scope_of,
    aspen::segment_count, aspen::skeleton_of, aspen::surface_of, aspen::sway, aspen::swaying, aspen::to_point,
    aspen::to_vec, aspen::tube_mesh, aspen::uv_set_count, aspen::wavelets, aspen::write_aspen,
    aspen::write_header, aspen::write_index;
}  // namespace of_aspen

namespace of_growth {
using aspen::growth::Action, aspen::growth::Constants, aspen::growth::Dice, aspen::growth::Expression,
    aspen::growth::ModulePattern, aspen::growth::Recipe, aspen::growth::Rule, aspen::growth::Scope,
    aspen::growth::Statement, aspen::growth::Token, aspen::growth::fail_in_recipe, aspen::growth::grow,
    aspen::growth::is_sample_recipe, aspen::growth::load_recipe, aspen::growth::named,
    aspen::growth::parse_arguments, aspen::growth::parse_expression, aspen::growth::parse_recipe,
    aspen::growth::split_statements;
}  // namespace of_growth

namespace of_datagram {
using aspen::datagram::Acknowledgement, aspen::datagram::Address, aspen::datagram::Challenge,
    aspen::datagram::Close, aspen::datagram::Cookie, aspen::datagram::Data, aspen::datagram::Datagram,
    aspen::datagram::Foreign, aspen::datagram::Goodbye, aspen::datagram::Malformed, aspen::datagram::Parcel,
    aspen::datagram::ParcelHandler, aspen::datagram::Reason, aspen::datagram::Receiver,
    aspen::datagram::Report, aspen::datagram::Request, aspen::datagram::Rest, aspen::datagram::Socket,
    aspen::datagram::Wish, aspen::datagram::acknowledged_history, aspen::datagram::clock_time,
    aspen::datagram::largest_datagram, aspen::datagram::longest_name, aspen::datagram::most_drops_in_report,
    aspen::datagram::never, aspen::datagram::parse, aspen::datagram::protocol_version,
    aspen::datagram::room_for_parcels, aspen::datagram::size_of, aspen::datagram::write;
}  // namespace of_datagram

namespace of_forest {
using aspen::forest::Bounds, aspen::forest::Census, aspen::forest::Fetch, aspen::forest::Instance,
    aspen::forest::Manifest, aspen::forest::Model, aspen::forest::ModelNeed, aspen::forest::Need,
    aspen::forest::RemoteStand, aspen::forest::Representative, aspen::forest::Sight, aspen::forest::Square,
    aspen::forest::Stretch, aspen::forest::Survey, aspen::forest::Tile, aspen::forest::TileFinder,
    aspen::forest::TileLink, aspen::forest::TileNeed, aspen::forest::Visit, aspen::forest::cell_levels,
    aspen::forest::census, aspen::forest::cost_of, aspen::forest::far_field, aspen::forest::farthest_sight,
    aspen::forest::for_near_plants, aspen::forest::highest_level, aspen::forest::lattice_step,
    aspen::forest::most_loop_frames, aspen::forest::most_manifest_bytes, aspen::forest::most_model_bytes,
    aspen::forest::most_model_points, aspen::forest::most_models, aspen::forest::most_plants_in_tile,
    aspen::forest::most_representatives, aspen::forest::most_tiles, aspen::forest::near_field,
    aspen::forest::phase_count, aspen::forest::range_of, aspen::forest::read_manifest,
    aspen::forest::read_tile, aspen::forest::sight_in_cells, aspen::forest::sprays_per_point,
    aspen::forest::stand_version, aspen::forest::survey, aspen::forest::tile_importance,
    aspen::forest::write_manifest, aspen::forest::write_tile;
}  // namespace of_forest

using namespace aspen;

static_assert(static_cast<int>(SectionKind::reel) == 6 && static_cast<int>(SectionKind::strand) == 8 &&
              static_cast<int>(SectionKind::draft) == 9 && static_cast<int>(Scope::Kind::reel) == 1);
static_assert(Header{}.reel_segments + Header{}.layer_starts == 0 && !Header{}.has_drafts);
static_assert(std::is_same_v<decltype(RangePlanner::Wish::range), ByteRange>);
static_assert(std::is_same_v<decltype(datagram::Request::wish), datagram::Wish>);
static_assert(std::is_member_function_pointer_v<decltype(&HttpStream::wish)>);
static_assert(std::is_move_constructible_v<FileFetch> && std::is_copy_constructible_v<FileFetch>);
static_assert(std::is_copy_assignable_v<datagram::Receiver>);

int main() {}
