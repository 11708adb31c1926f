// The one texture that holds a stand: viewer/wasm/forest/scenery.h lays it out. A stand has z up.
uniform highp usampler2D atlas;
uniform vec3 eye;
uniform float seconds;
// Toward where the wind blows, and 1 long in a fresh breeze.
uniform vec3 wind;

const vec3 UP = vec3(0.0, 0.0, 1.0);

uvec4 words(int address) {
  return texelFetch(atlas, ivec2(address % ATLAS_WIDTH, address / ATLAS_WIDTH), 0);
}

vec4 floats(int address) {
  return uintBitsToFloat(words(address));
}

vec3 colourOf(uint word) {
  return pow(vec3(uvec3(word, word >> 8, word >> 16) & 255u) / 255.0, vec3(2.2));
}

// No two plants are quite the same green.
vec3 foliageOf(uint word, float chance) {
  vec3 own = scatter(fract(chance * 7.31));
  return colourOf(word) * (1.0 + 0.16 * own.x) * (1.0 + vec3(0.13, 0.03, -0.06) * own.y);
}

// Leaves out this vertex's triangle.
void skip() {
  gl_Position = vec4(2.0, 2.0, 2.0, 1.0);
}
