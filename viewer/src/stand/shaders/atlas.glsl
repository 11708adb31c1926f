// The one texture that holds a stand: viewer/wasm/forest/scenery.h lays it out. A stand has z up.
uniform highp usampler2D atlas;
uniform vec3 eye;
uniform float seconds;
// Toward where the wind blows, and 1 long in a fresh breeze.
uniform vec3 wind;
// The cosine and the sine of its turn from the wind that the stand was built in, and the factor on the sway.
uniform vec3 swayWeight;

const vec3 UP = vec3(0.0, 0.0, 1.0);

uvec4 words(int address) {
  // Its width is 2,048 or 4,096.
  int shift = textureSize(atlas, 0).x > 2048 ? 12 : 11;
  return texelFetch(atlas, ivec2(address & ((1 << shift) - 1), address >> shift), 0);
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
