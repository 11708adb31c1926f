/* Draws a grove of one tree with OpenGL, from Aspen's C interface alone.
 *
 * Usage: grove FILE_OR_URL [WIND_SPEED [DEGREES [PICTURE.png]]]
 * The up and down arrows change the wind's speed, and left and right turn it. With a picture, it saves one
 * once all has arrived, and ends. */
#include <aspen/aspen.h>
#include <epoxy/gl.h>
/* After OpenGL's own header. */
#include <GLFW/glfw3.h>
#include <math.h>
#include <stb_image_write.h>
#include <stdio.h>
#include <stdlib.h>

#include "download.h"
#include "drawing.h"

enum { tree_count = 40 };
static const double radians_in_degree = 0.0174532925;
/* The cotangent of half the camera's height of view. */
static const float sharpness = 2.4F;

typedef struct {
  aspen_stream* stream;
  float placement[16];
  float distance; /* From the camera. */
} Tree;

/* Stands the trees in a fan before the camera, each turned its own way and at its own place in the clip. */
static void plant(Tree* trees, aspen_stream* file, const aspen_info* info, float size) {
  for (int i = 0; i < tree_count; ++i) {
    const float away = size * (1.9F + 0.3F * (float)i),
                bearing = fmodf(0.5F + 0.618F * (float)i, 1) * 1.2F - 0.6F;
    const float c = cosf(2.4F * (float)i), s = sinf(2.4F * (float)i);
    const float level[3][3] = {{c, 0, -s}, {0, 1, 0}, {s, 0, c}};
    Tree* tree = &trees[i];
    *tree = (Tree){
        aspen_share(file), {[12] = away * sinf(bearing), [14] = -away * cosf(bearing), [15] = 1}, away};
    /* The file's up axis goes to y, and the two after it to z and x. */
    for (int axis = 0; axis < 3; ++axis) {
      for (int row = 0; row < 3; ++row)
        tree->placement[4 * ((info->up + axis) % 3) + row] = level[(1 + axis) % 3][row];
    }
    aspen_seek(tree->stream, fmod(0.618 * i, 1) * info->seconds);
    aspen_set_flutter(tree->stream, 1);
  }
}

/* Gives the number of triangles. */
static uint32_t draw_grove(Tree* trees, float size, const aspen_wind* wind, double elapsed, int width,
                           int height) {
  const float near = size / 20, eye = 0.42F * size;
  const float view_projection[16] = {[0] = sharpness * (float)height / (float)width,
                                     [5] = sharpness,
                                     [10] = -1,
                                     [11] = -1,
                                     [13] = -sharpness * eye,
                                     [14] = -2 * near};
  uint32_t triangles = 0;
  start_picture(width, height, view_projection);
  for (Tree* tree = trees; tree < trees + tree_count; ++tree) {
    uint32_t level;
    const float* matrices;
    aspen_choose_level(tree->stream, size / tree->distance * sharpness * (float)height, &level);
    aspen_set_wind(tree->stream, wind, tree->placement);
    if (aspen_advance_figure(tree->stream, elapsed, 0, level, &matrices) == ASPEN_OK)
      triangles += draw_tree(tree->stream, level, tree->placement, matrices);
  }
  return triangles;
}

static int save_picture(const char* path, int width, int height) {
  unsigned char* pixels = malloc((size_t)width * (size_t)height * 4);
  glReadPixels(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
  stbi_flip_vertically_on_write(1);
  stbi_write_force_png_filter = 0;
  const int is_saved = stbi_write_png(path, width, height, 4, pixels, 4 * width);
  free(pixels);
  return is_saved;
}

static int fail(const char* cause) { return fprintf(stderr, "grove: %s\n", cause), 1; }

int main(int argc, char** argv) {
  if (argc < 2) return fail("usage: grove FILE_OR_URL [WIND_SPEED [DEGREES [PICTURE.png]]]");
  double speed = argc > 2 ? atof(argv[2]) : 8, degrees = argc > 3 ? atof(argv[3]) : 0;
  const char* picture = argc > 4 ? argv[4] : NULL;
  if (!glfwInit()) return fail("there is no display");
  glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
  glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
  glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
  GLFWwindow* window = glfwCreateWindow(1000, 600, "Grove", NULL, NULL);
  if (!window) return fail("it needs OpenGL 3.3");
  glfwMakeContextCurrent(window);
  start_drawing();

  aspen_stream* file = aspen_create(0);
  Tree trees[tree_count] = {{0}};
  aspen_wind wind = {.gustiness = 1};
  aspen_figure figure = {0};
  float size = 0;
  int settled_frames = 0;
  for (double last = glfwGetTime(), next_update = 0; !glfwWindowShouldClose(window); glfwPollEvents()) {
    /* For a picture, time stands still until all has come, and then goes in steps that are long enough to
     * settle. */
    const double now = glfwGetTime(), elapsed = !picture ? now - last : settled_frames > 0 ? 3 : 0;
    const int loading = download_some(file, argv[1], last = now);
    const uint32_t revision = figure.revision;
    if (loading < 0) return 1;
    if (now >= next_update || !loading) {
      next_update = now + 0.3;
      if (aspen_update_figure(file, &figure) != ASPEN_OK && !loading) return fail(aspen_error(file));
    }
    if (figure.revision == 0) continue;
    if (!figure.is_skinned) return fail("this sample draws only what joints move, such as trees");
    if (figure.revision != revision) take_figure(file, &figure);
    if (size == 0) {
      aspen_info info;
      aspen_get_info(file, &info);
      for (int axis = 0; axis < 3; ++axis) size = fmaxf(size, info.high[axis] - info.low[axis]);
      plant(trees, file, &info, size);
    }

    speed =
        fmax(speed + 5 * elapsed * (glfwGetKey(window, GLFW_KEY_UP) - glfwGetKey(window, GLFW_KEY_DOWN)), 0);
    degrees += 60 * elapsed * (glfwGetKey(window, GLFW_KEY_LEFT) - glfwGetKey(window, GLFW_KEY_RIGHT));
    const double wanted[] = {speed * cos(degrees * radians_in_degree), 0,
                             -speed * sin(degrees * radians_in_degree)};
    aspen_advance_wind(&wind, elapsed, wanted);

    int width, height;
    glfwGetFramebufferSize(window, &width, &height);
    if (picture && loading) continue;
    const uint32_t triangles = draw_grove(trees, size, &wind, elapsed, width, height);
    if (picture && ++settled_frames == 3) {
      if (glGetError() != GL_NO_ERROR || !save_picture(picture, width, height))
        return fail("the picture cannot be saved");
      printf("%d trees in %u triangles, by %s\n", tree_count, triangles, glGetString(GL_RENDERER));
      break;
    }
    glfwSwapBuffers(window);
  }
  for (int i = 0; i < tree_count; ++i) aspen_destroy(trees[i].stream);
  aspen_destroy(file);
  glfwTerminate();
  return 0;
}
