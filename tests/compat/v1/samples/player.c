/* Plays a file as a game would: a few more bytes and one pose in each frame.
 * Usage: player FILE.aspen */
#include <aspen/aspen.h>
#include <stdio.h>
#include <stdlib.h>

static const double frame_seconds = 1.0 / 60;

static aspen_status draw(aspen_stream* stream, const aspen_info* info, const float* pose) {
  aspen_mesh mesh;
  aspen_progress progress;
  const aspen_status status = info->is_mesh ? aspen_surface_mesh(stream, pose, info->track_count, &mesh)
                                            : aspen_tube_mesh(stream, pose, info->track_count, 0.01, &mesh);
  if (status != ASPEN_OK) return status;
  aspen_get_progress(stream, &progress);
  printf("%.2f s: %llu of %llu bytes, %u triangles\n", progress.time, (unsigned long long)progress.bytes,
         (unsigned long long)progress.total_bytes, mesh.index_count / 3);
  return ASPEN_OK;
}

int main(int argc, char** argv) {
  FILE* file = argc == 2 ? fopen(argv[1], "rb") : NULL;
  if (file == NULL) {
    fputs("usage: player FILE.aspen\n", stderr);
    return 2;
  }
  aspen_stream* stream = aspen_create(0);
  aspen_status status = ASPEN_NEEDS_MORE;
  aspen_info info;
  float* pose = NULL;
  char bytes[2000];
  size_t size = 0;
  while (status <= ASPEN_NEEDS_MORE && (size = fread(bytes, 1, sizeof bytes, file)) > 0) {
    status = aspen_feed(stream, bytes, size);
    if (status == ASPEN_OK) status = aspen_get_info(stream, &info);
    if (status != ASPEN_OK) continue;
    if (pose == NULL) pose = malloc(3 * sizeof(float) * info.track_count);
    status = aspen_advance(stream, frame_seconds, 0, pose, info.track_count);
    if (status == ASPEN_OK) status = draw(stream, &info, pose);
  }
  if (status != ASPEN_OK) fprintf(stderr, "%s: %s\n", argv[1], aspen_error(stream));
  free(pose);
  aspen_destroy(stream);
  fclose(file);
  return status == ASPEN_OK ? 0 : 1;
}
