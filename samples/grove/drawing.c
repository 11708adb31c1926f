/* Stands for an engine's renderer: skinned meshes, with a base colour and a cut-out, in daylight. */
#include "drawing.h"

#include <epoxy/gl.h>
#include <math.h>
#include <stb_image.h>
#include <stdio.h>
#include <stdlib.h>

enum { position, normal, uv, colour, joints, weights, attribute_count };

static const char vertex_shader[] =
    "#version 330\n"
    "layout(location = 0) in vec3 position; layout(location = 1) in vec3 normal;\n"
    "layout(location = 2) in vec2 uv; layout(location = 3) in vec4 colour;\n"
    "layout(location = 4) in vec4 joints; layout(location = 5) in vec4 weights;\n"
    "uniform samplerBuffer matrices; uniform mat4 placement, view_projection; uniform mat3x2 uv_map;\n"
    "out vec3 facing; out vec2 texel; out vec4 tint;\n"
    "void main() {\n"
    "  mat4 skin = mat4(0);\n"
    "  for (int i = 0; i < 4; i++)\n"
    "    for (int c = 0; c < 4; c++) skin[c] += weights[i] * texelFetch(matrices, 4 * int(joints[i]) + c);\n"
    "  facing = mat3(placement) * mat3(skin) * normal; texel = uv_map * vec3(uv, 1); tint = colour;\n"
    "  gl_Position = view_projection * placement * skin * vec4(position, 1);\n"
    "}\n";

static const char fragment_shader[] =
    "#version 330\n"
    "uniform sampler2D image; uniform vec4 base_colour; uniform float cutoff; uniform bool has_image;\n"
    "in vec3 facing; in vec2 texel; in vec4 tint; out vec4 shown;\n"
    "void main() {\n"
    "  vec4 base = base_colour * tint * (has_image ? texture(image, texel) : vec4(1));\n"
    "  if (base.a < cutoff) discard;\n"
    "  vec3 n = normalize(gl_FrontFacing ? facing : -facing);\n"
    "  vec3 sky = mix(vec3(0.3, 0.33, 0.16), vec3(0.62, 0.78, 1), 0.5 + 0.5 * n.y);\n"
    "  vec3 lit = base.rgb * (sky + vec3(1.7, 1.5, 1.1) * max(dot(n, vec3(-0.59, 0.73, 0.35)), 0));\n"
    "  shown = vec4(pow(lit * inversesqrt(1 + 0.7 * lit * lit), vec3(1 / 2.2)), 1);\n"
    "}\n";

typedef struct {
  GLuint array, buffers[attribute_count + 1];
  aspen_level level;
} Level;

static GLuint program, matrix_buffer, matrix_texture, *textures;
static Level* levels;
static aspen_figure shown;

static GLint uniform(const char* name) { return glGetUniformLocation(program, name); }

void start_drawing(void) {
  const char* sources[] = {vertex_shader, fragment_shader};
  program = glCreateProgram();
  for (int i = 0; i < 2; ++i) {
    char log[1000] = "";
    const GLuint shader = glCreateShader(i == 0 ? GL_VERTEX_SHADER : GL_FRAGMENT_SHADER);
    glShaderSource(shader, 1, &sources[i], NULL);
    glCompileShader(shader);
    glGetShaderInfoLog(shader, sizeof log, NULL, log);
    fputs(log, stderr);
    glAttachShader(program, shader);
  }
  glLinkProgram(program);
  glUseProgram(program);
  glEnable(GL_DEPTH_TEST);
  glGenBuffers(1, &matrix_buffer);
  glBindBuffer(GL_TEXTURE_BUFFER, matrix_buffer);
  glGenTextures(1, &matrix_texture);
  glActiveTexture(GL_TEXTURE1);
  glBindTexture(GL_TEXTURE_BUFFER, matrix_texture);
  glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA32F, matrix_buffer);
  glUniform1i(uniform("matrices"), 1);
  glActiveTexture(GL_TEXTURE0);
}

/* Gives 0 for one that has not arrived, or that stb cannot read. */
static GLuint upload_image(aspen_stream* stream, uint32_t index) {
  aspen_image image;
  GLuint texture = 0;
  if (aspen_get_image(stream, index, &image) != ASPEN_OK) return 0;
  int width = (int)image.width, height = (int)image.height;
  stbi_uc* decoded =
      width > 0 ? NULL : stbi_load_from_memory(image.bytes, (int)image.size, &width, &height, NULL, 4);
  if (image.width == 0 && !decoded) return 0;
  glGenTextures(1, &texture);
  glBindTexture(GL_TEXTURE_2D, texture);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_SRGB8_ALPHA8, width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE,
               decoded ? decoded : image.bytes);
  glGenerateMipmap(GL_TEXTURE_2D);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
  stbi_image_free(decoded);
  return texture;
}

void take_figure(aspen_stream* stream, const aspen_figure* figure) {
  for (uint32_t i = 0; i < shown.level_count; ++i) {
    glDeleteVertexArrays(1, &levels[i].array);
    glDeleteBuffers(attribute_count + 1, levels[i].buffers);
  }
  glDeleteTextures((GLsizei)shown.image_count, textures);
  free(levels);
  free(textures);
  shown = *figure;
  levels = calloc(shown.level_count, sizeof *levels);
  textures = calloc(shown.image_count + 1, sizeof *textures);
  for (uint32_t i = 0; i < shown.image_count; ++i) textures[i] = upload_image(stream, i);
}

static void upload_level(aspen_stream* stream, uint32_t index, Level* own) {
  const aspen_level* level = &own->level;
  aspen_get_level(stream, index, &own->level);
  const void* arrays[] = {level->positions, level->normals, level->uvs[0],
                          level->colours,   level->joints,  level->weights};
  const int sizes[] = {3, 3, 2, 4, 4, 4};
  glGenVertexArrays(1, &own->array);
  glBindVertexArray(own->array);
  glGenBuffers(attribute_count + 1, own->buffers);
  for (int i = 0; i < attribute_count; ++i) {
    if (!arrays[i]) continue;
    glBindBuffer(GL_ARRAY_BUFFER, own->buffers[i]);
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)level->vertex_count * sizes[i] * (i == joints ? 2 : 4),
                 arrays[i], GL_STATIC_DRAW);
    glVertexAttribPointer(i, sizes[i], i == joints ? GL_UNSIGNED_SHORT : GL_FLOAT, GL_FALSE, 0, NULL);
    glEnableVertexAttribArray(i);
  }
  glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, own->buffers[attribute_count]);
  glBufferData(GL_ELEMENT_ARRAY_BUFFER, (GLsizeiptr)level->index_count * 4, level->indices, GL_STATIC_DRAW);
}

static void use_material(const aspen_material* material, int has_uvs) {
  static const GLint wraps[] = {GL_REPEAT, GL_CLAMP_TO_EDGE, GL_MIRRORED_REPEAT};
  const aspen_texture* use = &material->textures[0];
  const GLuint texture = use->image >= 0 && has_uvs ? textures[use->image] : 0;
  const float c = cosf(use->rotation), s = sinf(use->rotation);
  const float uv_map[] = {c * use->scale[0], -s * use->scale[0], s * use->scale[1],
                          c * use->scale[1], use->offset[0],     use->offset[1]};
  glBindTexture(GL_TEXTURE_2D, texture);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, wraps[use->wrap[0]]);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, wraps[use->wrap[1]]);
  glUniformMatrix3x2fv(uniform("uv_map"), 1, GL_FALSE, uv_map);
  glUniform1i(uniform("has_image"), texture != 0);
  glUniform4fv(uniform("base_colour"), 1, material->base_colour);
  /* What should blend is cut out too, which needs no sorting. */
  glUniform1f(uniform("cutoff"), material->alpha_mode == 0   ? 0
                                 : material->alpha_mode == 1 ? material->alpha_cutoff
                                                             : 0.4F);
  if (material->double_sided) {
    glDisable(GL_CULL_FACE);
  } else {
    glEnable(GL_CULL_FACE);
  }
}

void start_picture(int width, int height, const float view_projection[16]) {
  glViewport(0, 0, width, height);
  glClearColor(0.62F, 0.75F, 0.92F, 1);
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
  glEnable(GL_SCISSOR_TEST);
  glScissor(0, 0, width, height / 2);
  glClearColor(0.62F, 0.6F, 0.42F, 1);
  glClear(GL_COLOR_BUFFER_BIT);
  glDisable(GL_SCISSOR_TEST);
  glUniformMatrix4fv(uniform("view_projection"), 1, GL_FALSE, view_projection);
}

uint32_t draw_tree(aspen_stream* stream, uint32_t level, const float placement[16], const float* matrices) {
  Level* own = &levels[level];
  if (own->array == 0) upload_level(stream, level, own);
  glBindVertexArray(own->array);
  glVertexAttrib4f(colour, 1, 1, 1, 1);
  glBufferData(GL_TEXTURE_BUFFER, (GLsizeiptr)own->level.joint_count * 64, matrices, GL_STREAM_DRAW);
  glUniformMatrix4fv(uniform("placement"), 1, GL_FALSE, placement);
  for (uint32_t i = 0, first = 0; i < shown.part_count; first = own->level.part_ends[i++]) {
    aspen_part part;
    aspen_material material;
    aspen_get_part(stream, i, &part);
    aspen_get_material(stream, part.material, &material);
    use_material(&material, own->level.uvs[0] != NULL);
    glDrawElements(GL_TRIANGLES, (GLsizei)(own->level.part_ends[i] - first), GL_UNSIGNED_INT,
                   (void*)(first * sizeof(uint32_t)));
  }
  return own->level.index_count / 3;
}
