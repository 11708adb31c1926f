/* Aspen's decoder and player, for engines and other languages. Link the shared library `aspen`.
 *
 * No exception leaves these functions, and any bytes are safe to feed. A stream may be used from any thread,
 * but from one at a time. Lengths are in metres and in the file's own axes. These structs never change:
 * later versions only add functions. */
#ifndef ASPEN_H
#define ASPEN_H

#include <stddef.h>
#include <stdint.h>

#if defined(_WIN32) && defined(ASPEN_BUILDING_DLL)
#define ASPEN_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define ASPEN_API __attribute__((visibility("default")))
#else
#define ASPEN_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef enum aspen_status {
  ASPEN_OK = 0,
  ASPEN_NEEDS_MORE = 1,   /* What was asked for has not arrived yet. */
  ASPEN_BAD_STREAM = 2,   /* Damaged, too new or over the budget. What does not depend on the damage plays. */
  ASPEN_BAD_ARGUMENT = 3, /* Nothing was done. */
  ASPEN_NO_MEMORY = 4     /* The stream can only be destroyed. */
} aspen_status;

/* One file, as it arrives and plays. */
typedef struct aspen_stream aspen_stream;

typedef struct aspen_info {
  int32_t is_mesh;       /* Else it is a plant. */
  int32_t up;            /* 0, 1 or 2 for x, y or z. */
  int32_t loops;         /* The first frame follows the last. */
  uint32_t branch_count; /* Of the whole plant. */
  uint32_t track_count;  /* A track is a control point of a plant, or a vertex of a mesh. */
  uint32_t frame_count;  /* Zero for a still shape. */
  double fps, seconds;
  double shape_tolerance, motion_tolerance;
  double origin[3];      /* Add this to a position to get the coordinates of what was encoded. */
  float low[3], high[3]; /* The box around the shape at rest. */
} aspen_info;

typedef struct aspen_progress {
  uint64_t bytes;          /* In the sound chunks so far. */
  uint64_t total_bytes;    /* Zero until the header has arrived. */
  uint32_t branches;       /* So far. */
  uint32_t shape_revision; /* Rises when the shape refines, and with it a mesh's counts and indices. */
  int32_t complete;        /* The tolerances hold. */
  int32_t stalled;         /* The last aspen_advance had to wait. */
  double time;             /* The playhead, in seconds. */
} aspen_progress;

/* A level of detail: the first so many tiers, and what is in them. */
typedef struct aspen_detail {
  uint32_t tiers;
  uint32_t branch_count; /* They hold a plant's first so many branches. */
  uint32_t track_count;
} aspen_detail;

#define ASPEN_ALL_TIERS UINT32_MAX

/* Triangles that face outward, anticlockwise. The stream owns the arrays, until it makes the next mesh. */
typedef struct aspen_mesh {
  uint32_t vertex_count, index_count;
  const float* positions; /* Three for each vertex. */
  const float* normals;   /* Three for each vertex, of unit length. */
  const float* uvs;       /* Two for each vertex, or null. */
  const uint32_t* indices;
} aspen_mesh;

/* One of a file's clips. Here and below, the stream owns what is pointed to, until it is next fed. */
typedef struct aspen_clip {
  const char* name; /* Perhaps empty. */
  uint32_t frame_count;
  int32_t loops;
  double fps, seconds;
} aspen_clip;

/* What an engine needs to skin a mesh itself. The vertices are those of aspen_surface_mesh. */
typedef struct aspen_rig {
  uint32_t joint_count, morph_target_count;
  uint32_t vertex_count, influence_count;
  const float* positions; /* Three for each vertex, as it is bound. */
  const float* normals;   /* The same. */
  const uint32_t* tracks; /* For each vertex, its place in a pose and in the morph targets. */
  const uint32_t* joints; /* `influence_count` for each vertex. */
  const float* weights;   /* The same. A vertex's sum to 1, or are all 0 where no joint moves it. */
} aspen_rig;

typedef struct aspen_joint {
  const char* name;
  int32_t parent; /* An earlier joint, or -1. */
  /* At rest, in its parent. The rotation is a quaternion, with w last. */
  float translation[3], rotation[4], scale[3];
  float inverse_bind[16]; /* Column after column. */
} aspen_joint;

/* Moves some tracks before the joints do, by its weight times their offsets. */
typedef struct aspen_morph_target {
  const char* name;
  uint32_t track_count;
  const uint32_t* tracks;
  const float* offsets; /* Three for each of those. */
} aspen_morph_target;

/* A figure is all that a renderer needs. A generated plant is the same kind of skinned mesh as an artist's.
 */
typedef struct aspen_figure {
  uint32_t revision; /* When it rises, get the levels, parts, materials and images again. */
  /* Else it has baked motion, morph targets, lines or over four joints on a vertex. It then has one level,
   * whose positions and normals come from aspen_advance and aspen_surface_mesh. */
  int32_t is_skinned;
  int32_t is_tree; /* It has several levels, and takes a wind. */
  uint32_t level_count, part_count, material_count, image_count;
} aspen_figure;

/* The static buffers of one level of detail. Triangles face outward, anticlockwise. */
typedef struct aspen_level {
  uint32_t vertex_count, index_count, joint_count;
  const float* positions; /* Three for each vertex. */
  const float* normals;   /* The same. */
  const float* uvs[2];    /* Two for each vertex, or null. (0, 0) is an image's top left corner. */
  const float* colours;   /* Four for each vertex, or null: linear, perhaps above 1, and then opacity. */
  const uint16_t* joints; /* Four for each vertex, or null if it is not skinned. */
  const float* weights;   /* The same. They sum to 1. Those that flutter a leaf are too small for 8 bits. */
  const uint32_t* indices;
  const uint32_t* part_ends; /* Where each part ends among the indices. */
} aspen_level;

typedef struct aspen_part {
  const char* name; /* A generated plant has "bark" and then "leaves". */
  uint32_t material;
} aspen_part;

typedef struct aspen_texture {
  int32_t image; /* -1 for none. */
  int32_t uv_set;
  int32_t wrap[2]; /* 0 repeats, 1 clamps and 2 mirrors. */
  int32_t nearest; /* Magnified texels stay square. */
  float strength;  /* Of a normal or an occlusion texture. */
  /* Coordinates are scaled, turned by so many radians and then offset, as in KHR_texture_transform. */
  float offset[2], scale[2], rotation;
} aspen_texture;

/* As in glTF. Colours are linear, and each factor multiplies its texture. */
typedef struct aspen_material {
  const char* name;
  float base_colour[4], emission[3], metallic, roughness;
  int32_t alpha_mode; /* 0 is opaque, 1 hides what is less opaque than the cutoff, and 2 blends. */
  float alpha_cutoff;
  int32_t double_sided, unlit;
  aspen_texture textures[5]; /* Base colour, metalness and roughness, normals, occlusion, emission. */
} aspen_material;

/* Until all of it has arrived, an image is a thumbnail or has no bytes. */
typedef struct aspen_image {
  /* Both are 0 for a PNG, JPEG or WebP file. Otherwise it has rows of four bytes a pixel, from the top. */
  uint32_t width, height;
  const void* bytes;
  size_t size;
} aspen_image;

/* One wind over a scene, in the scene's axes. Either y or z may be up. */
typedef struct aspen_wind {
  double velocity[3]; /* The mean, in m/s. */
  double gustiness;   /* Of the gusts that travel across the scene. 1 is usual. */
  double drift[3];    /* How far the air has gone, which carries them. */
} aspen_wind;

typedef struct aspen_request {
  uint32_t id;
  uint64_t first, count; /* The bytes to ask for. With a count of 0, send no Range header. */
} aspen_request;

/* The head of an HTTP reply. A header that is absent may be null. */
typedef struct aspen_head {
  uint32_t status;
  const char *etag, *last_modified, *content_range, *content_encoding, *retry_after, *date;
} aspen_head;

typedef enum aspen_fetch_state {
  ASPEN_FETCH_LOADING = 0,
  ASPEN_FETCH_FINISHED = 1, /* It loads again if aspen_play or a wind needs another clip. */
  ASPEN_FETCH_CHANGED = 2,  /* The server now has another file there: start again with a new stream. */
  ASPEN_FETCH_FAILED = 3
} aspen_fetch_state;

typedef struct aspen_fetch {
  aspen_fetch_state state;
  uint64_t received;
  const char* problem; /* Why it has failed or changed, or what is damaged. Else empty. */
} aspen_fetch;

/* Such as "1.0.0". */
ASPEN_API const char* aspen_version(void);

/* A file that would take more than `memory_budget` bytes to play is refused; 0 means 1 GiB.
 * Null if there is no memory. */
ASPEN_API aspen_stream* aspen_create(uint64_t memory_budget);
/* Another playhead on the same file, at its start. It is a stream in every way, and shares with `stream` all
 * that has been fed and decoded. They may be destroyed in any order, and used on different threads while none
 * of them is being fed. Null if there is no memory. */
ASPEN_API aspen_stream* aspen_share(aspen_stream* stream);
/* Null is allowed. */
ASPEN_API void aspen_destroy(aspen_stream* stream);

/* Why the last call that did not give ASPEN_OK failed, in words for a user. Never null. */
ASPEN_API const char* aspen_error(const aspen_stream* stream);

/* Takes the next bytes of a file, split anywhere, or whole chunks in any order. */
ASPEN_API aspen_status aspen_feed(aspen_stream* stream, const void* bytes, size_t size);

ASPEN_API aspen_status aspen_get_info(aspen_stream* stream, aspen_info* info);
ASPEN_API aspen_status aspen_get_progress(aspen_stream* stream, aspen_progress* progress);

/* Writes a pose: three floats for each of the stream's `track_count` tracks, from all that has arrived.
 * A loop wraps the time, and any other clip clamps it. */
ASPEN_API aspen_status aspen_sample(aspen_stream* stream, double seconds, float* pose, size_t track_count);

/* For a game's loop: moves the playhead on and writes its pose. Refinements blend in, and decoding is spread
 * over the calls. With `waits`, the playhead holds until the next frame is within the tolerance. */
ASPEN_API aspen_status aspen_advance(aspen_stream* stream, double elapsed, int waits, float* pose,
                                     size_t track_count);
ASPEN_API aspen_status aspen_seek(aspen_stream* stream, double seconds);

/* Seconds of the clip for each second that elapses. Below 0 it plays backward. The default is 1. */
ASPEN_API aspen_status aspen_set_speed(aspen_stream* stream, double speed);
/* Has leaves flutter, outside the tolerance: any tree's in aspen_advance_figure, and a rigged tree's in
 * aspen_advance too. 1 is usual, and the default is 0. */
ASPEN_API aspen_status aspen_set_flutter(aspen_stream* stream, double strength);

/* Sets the level of detail. Poses then have just the tracks of the first `tiers`, and the rest of the array
 * is left alone; meshes are made from those tracks. In aspen_advance the change takes a quarter of a second.
 */
ASPEN_API aspen_status aspen_set_tiers(aspen_stream* stream, uint32_t tiers);
/* What the first `tiers` hold, of those that have arrived. With 0, what the last pose held. */
ASPEN_API aspen_status aspen_get_detail(aspen_stream* stream, uint32_t tiers, aspen_detail* detail);

/* Trades memory for time: the streams that share this file keep up to so many bytes of decoded frames, at 12
 * bytes for each track and frame. Once a whole loop is kept, playing and seeking only interpolate. */
ASPEN_API aspen_status aspen_keep_frames(aspen_stream* stream, uint64_t bytes);

/* A plant's bark in a pose, or at rest for null. It strays from the curves by at most about `flatness`. */
ASPEN_API aspen_status aspen_tube_mesh(aspen_stream* stream, const float* pose, size_t track_count,
                                       double flatness, aspen_mesh* mesh);
/* A mesh's faces in a pose, or at rest for null. */
ASPEN_API aspen_status aspen_surface_mesh(aspen_stream* stream, const float* pose, size_t track_count,
                                          aspen_mesh* mesh);

/* How many clips the file has. The other calls speak of the first, until aspen_play picks another. */
ASPEN_API aspen_status aspen_get_clip_count(aspen_stream* stream, uint32_t* count);
ASPEN_API aspen_status aspen_get_clip(aspen_stream* stream, uint32_t index, aspen_clip* clip);
/* Goes to the start of a clip. aspen_advance cross-fades to it over so many seconds, once some has arrived.
 */
ASPEN_API aspen_status aspen_play(aspen_stream* stream, uint32_t clip, double fade_seconds);

/* A mesh without a rig gives counts of 0. Ask again when the shape revision rises. */
ASPEN_API aspen_status aspen_get_rig(aspen_stream* stream, aspen_rig* rig);
ASPEN_API aspen_status aspen_get_joint(aspen_stream* stream, uint32_t index, aspen_joint* joint);
ASPEN_API aspen_status aspen_get_morph_target(aspen_stream* stream, uint32_t index,
                                              aspen_morph_target* target);

/* As aspen_sample and aspen_advance, but they write 16 floats for each joint's skinning matrix, column after
 * column, and one for each morph target's weight. They spend no time on vertices. An array whose count is 0
 * may be null. */
ASPEN_API aspen_status aspen_sample_rig(aspen_stream* stream, double seconds, float* matrices,
                                        size_t joint_count, float* weights, size_t morph_target_count);
ASPEN_API aspen_status aspen_advance_rig(aspen_stream* stream, double elapsed, int waits, float* matrices,
                                         size_t joint_count, float* weights, size_t morph_target_count);

/* Takes up the shape that has arrived, for all streams that share the file. It counts as feeding. What the
 * calls below point to lasts until the revision rises. A change takes some tens of milliseconds for a large
 * tree, so while one loads, call it a few times a second. */
ASPEN_API aspen_status aspen_update_figure(aspen_stream* stream, aspen_figure* figure);
/* The level for a copy whose longest side covers so many pixels. Level 0 is the whole shape. */
ASPEN_API aspen_status aspen_choose_level(aspen_stream* stream, double pixels, uint32_t* level);
/* A level is made when it is first asked for. */
ASPEN_API aspen_status aspen_get_level(aspen_stream* stream, uint32_t index, aspen_level* level);
ASPEN_API aspen_status aspen_get_part(aspen_stream* stream, uint32_t index, aspen_part* part);
ASPEN_API aspen_status aspen_get_material(aspen_stream* stream, uint32_t index, aspen_material* material);
ASPEN_API aspen_status aspen_get_image(aspen_stream* stream, uint32_t index, aspen_image* image);

/* As aspen_advance, for a skinned figure. It points to 16 floats for each of that level's joints, column
 * after column, which last until this stream's next such call. A coarse level decodes only what it needs. */
ASPEN_API aspen_status aspen_advance_figure(aspen_stream* stream, double elapsed, int waits, uint32_t level,
                                            const float** matrices);
/* A box around the figure in that last pose. */
ASPEN_API aspen_status aspen_get_bounds(aspen_stream* stream, float low[3], float high[3]);

/* Lets time pass, in which the velocity comes about two thirds of the way to `wanted` in each second. */
ASPEN_API void aspen_advance_wind(aspen_wind* wind, double elapsed, const double wanted[3]);
/* Sways a tree in this wind from the next aspen_advance_figure on. Null gives the clip as it is stored, and
 * only then does the tolerance hold. `placement` takes the file's axes to the scene's, column after column,
 * and may be null where they are the same. */
ASPEN_API aspen_status aspen_set_wind(aspen_stream* stream, const aspen_wind* wind,
                                      const float placement[16]);
/* The wind that a clip was made in, in the file's axes. It is zero where the file does not say. */
ASPEN_API aspen_status aspen_get_clip_wind(aspen_stream* stream, uint32_t clip, double velocity[3]);

/* For an engine's own HTTP, in place of aspen_feed. These count as feeding, and `now` is in seconds from any
 * start. The first gives the request that is worth most, or ASPEN_NEEDS_MORE while there is none to make.
 * Pass its reply to the next three, hang up when `goes_on` is 0, and always end it. A failed one is retried.
 */
ASPEN_API aspen_status aspen_next_request(aspen_stream* stream, double now, aspen_request* request);
ASPEN_API aspen_status aspen_reply_head(aspen_stream* stream, uint32_t id, const aspen_head* head,
                                        int* goes_on);
ASPEN_API aspen_status aspen_reply_body(aspen_stream* stream, uint32_t id, const void* bytes, size_t size,
                                        double now, int* goes_on);
/* `failure` is null if the reply came whole, or was hung up on. */
ASPEN_API aspen_status aspen_reply_end(aspen_stream* stream, uint32_t id, const char* failure, double now);
ASPEN_API aspen_status aspen_get_fetch(aspen_stream* stream, aspen_fetch* fetch);

#ifdef __cplusplus
}
#endif

#endif
