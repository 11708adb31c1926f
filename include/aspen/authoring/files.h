#pragma once

// Reads and writes files: Aspen's own, and other people's. Link aspen::authoring.
//
// Any file is safe to read: one that is malformed, or passes a limit of docs/inputs.md, throws an Error that
// names the place and the cause. What a reader guesses, mends or drops is added to `notes`. A file is written
// under another name and then renamed, so a failure leaves an existing one as it was.

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "aspen/authoring/plants.h"

namespace aspen {

/// What a user may state about a file that does not say it. What is left out is inferred.
struct ReadOptions {
  std::optional<double> unit;           ///< Metres in one unit of the file's coordinates.
  std::optional<double> diameter_unit;  ///< Metres in one unit of its diameters or radii.
  std::optional<Up> up;
  std::optional<double> fps;
  /// Keep every vertex of a line skeleton, repeated or stray, because a point cache will move them.
  bool keep_vertices = false;
  /// Roles in a table, each with the name of its column, its number from 1, or "none".
  std::vector<std::pair<std::string, std::string>> columns;
  std::size_t tree = 0;  ///< Which of a scan's trees to read, from 1. Zero takes the first, with a note.
  std::optional<LeafShape> leaf_shape;  ///< No scan says what its tree bears.
  /// Which of the clips of a glTF file or a stream to read, by name or by number from 1, or "all".
  std::string clip;
  std::vector<std::string> more_clips;  ///< Further ones.
  /// Plays those clips of a glTF file together as one, or all of them if none is named.
  bool merge_clips = false;
  /// Which sheet of a workbook to read, by name or by number from 1. Empty takes the largest.
  std::string sheet;
  /// Declares that the file's clips loop. A last frame that repeats the first is then dropped.
  bool loop = false;
  /// In metres, how near a last frame must be to repeat the first. Without one, it scales with the object.
  std::optional<double> loop_tolerance;
};

/// What there is to encode.
struct Source {
  std::string name;  ///< For messages.
  std::variant<Skeleton, Mesh> shape;
  std::unique_ptr<Clip> motion;                   ///< Of the shape's own points, or null.
  std::vector<std::unique_ptr<Clip>> more_clips;  ///< After that one.
  /// The file numbers its vertices, as a cache needs them. A glTF or VRML scene's are welded, and have no
  /// order.
  bool has_vertex_order = true;
};

/// Reads any file that Aspen reads, by its extension. `cache` is empty, or names an MDD or PC2 file that
/// moves the shape's vertices. A cache by itself is a cloud of points. Throws Error.
Source read_source(const std::filesystem::path& path, const std::filesystem::path& cache, ReadOptions options,
                   Notes& notes);

/// `animate`, if given, moves a plant in place of the source's own motion. Throws Error.
Encoded encode_source(Source& source, const Animator& animate, const EncodeOptions& options);

/// The same with any number of animators, each for a clip. Unless `options` keep the order of faces, a mesh's
/// vertices keep theirs only if the source has one.
Encoded encode_source_clips(Source& source, std::span<const Animator> animators, EncodeOptions options);

/// The plant of a source. Throws Error if it holds a mesh.
const Skeleton& skeleton_of(const Source& source);

std::uint64_t point_count(const Source& source);

/// Which part of an anemometer's record to take.
struct WindSpan {
  double start = 0;  ///< In seconds from its first row.
  double seconds = 10;
  bool may_be_shorter = false;
  std::optional<double> rate;  ///< Rows a second, in place of the file's own times.
  /// As in ReadOptions.
  std::vector<std::pair<std::string, std::string>> columns;
  std::string sheet;
};

/// Reads a table of wind as evenly spaced samples. It bridges short gaps, and makes up gusts between rows
/// that are seconds apart. Throws Error.
WindRecord read_wind(const std::filesystem::path& path, const WindSpan& span, Notes& notes);

inline constexpr std::uint64_t every_byte = UINT64_MAX;

/// Feeds `decoder` up to `limit` bytes of a file, or of standard input for `-`, and appends them to `copy`
/// if that is given. Returns their number. A partial stream gets a note; a damaged one, or one that lacks
/// its header, throws Error.
std::uint64_t read_aspen(const std::filesystem::path& path, std::uint64_t limit, Decoder& decoder,
                         Notes& notes, std::vector<std::byte>* copy = nullptr);

void write_aspen(const std::filesystem::path& path, std::span<const std::byte> bytes);

/// What an OBJ of a plant holds.
enum class PlantStyle : std::uint8_t {
  natural,       ///< Tubes, or the tracks where those are the input's own points.
  tubes,         ///< Bark, as polygons.
  centre_lines,  ///< Sampled to a tenth of the shape tolerance.
  tracks,        ///< The points that a cache of its motion moves, in that order.
};

/// Writes what `decoder` has received as the extension names: the shape as .obj or .csv, the motion as
/// .pc2 or .mdd, or both as .glb or .wrl. With `frame`, the shape is that frame's, and stands still.
/// `clip` is one of the decoder's. Without one, a rig's GLB has them all, and anything else the first.
/// The decoder must have its header. Throws Error.
void export_decoded(const std::filesystem::path& path, const Decoder& decoder, PlantStyle style, Notes& notes,
                    std::optional<std::uint32_t> frame = {}, std::optional<std::uint32_t> clip = {});

/// Writes `clip` as .pc2 or .mdd, with `origin` added. Throws Error.
void export_clip(const std::filesystem::path& path, Clip& clip, Vec3 origin, Notes& notes);

}  // namespace aspen

namespace aspen::growth {

/// Reads a recipe file, or takes the sample of that name, such as "spruce". Throws Error.
Recipe load_recipe(const std::string& name_or_path, const Constants& given = {});

}  // namespace aspen::growth
