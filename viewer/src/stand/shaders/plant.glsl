// Poses an anchor of a Figure (viewer/wasm/forest/figure.h) for the plant of a Batch (batches.h).
// position.z counts the tubes or the sprays of the batch.
attribute vec4 run, state, setting;

struct Posed {
  vec3 rest, position, along, across;
  float size, pattern, girth;
  // The share of the sky that it sees through its own crown, and through those of the stand.
  float openness, exposure;
};

mat3 axes;
vec3 foot;
uvec4 figure;

void findPlant() {
  int plant = int(run.x);
  vec4 x = floats(plant), y = floats(plant + 1), z = floats(plant + 2);
  axes = transpose(mat3(x.xyz, y.xyz, z.xyz));
  foot = vec3(x.w, y.w, z.w);
  figure = words(int(run.y));
}

// As forest::swayed: the shape turns with the plant, and its displacement stays with the wind.
vec3 swayed(vec3 rest, vec3 shift) {
  vec3 stem = axes * rest;
  shift = vec3(mat2(swayWeight.xy, -swayWeight.y, swayWeight.x) * shift.xy, shift.z) * state.w * length(axes[2]);
  // A stronger wind bends it further about its foot, and takes it no further from there.
  return foot + normalize(stem + shift * swayWeight.z + 1e-9) * length(stem + shift * min(swayWeight.z, 1.0));
}

float exposureAt(vec3 point) {
  return 1.0 - 0.62 * setting.y * sqrt(saturate(1.0 - (point.z - foot.z) / (setting.x + 0.01)));
}

// Stochastic pruning, after Cook et al.: the leaves that are left grow to cover as much, and the last dwindle.
float mergingOf(float count) {
  return sqrt(max(count / (0.8 * state.y), 1.0));
}

float dwindlingOf(float rank) {
  return sqrt(smoothstep(state.y, 0.6 * state.y, rank) * state.x);
}

vec3 unpacked(uint word) {
  return vec3(uvec3(word, word >> 11, word >> 22) & 2047u) / vec3(1023.0, 1023.0, 511.0) - 1.0;
}

// The displacement of one control point, between two frames of its loop.
vec3 shiftOf(int loop) {
  int frame = int(state.z), lane = frame % 3;
  uvec4 four = words(loop + frame / 3);
  uvec2 two = lane == 0 ? four.xy : lane == 1 ? four.yz : four.zw;
  return mix(unpacked(two.x), unpacked(two.y), fract(state.z));
}

Posed pose(int anchor) {
  int address = int(run.y) + 2 + 3 * anchor;
  vec4 rest = floats(address);
  uvec4 blend = words(address + 1), frame = words(address + 2);
  vec2 ab = unpackSnorm2x16(blend.y), c = unpackSnorm2x16(blend.z);
  vec4 weights = vec4(ab, c.x, 1.0 - ab.x - ab.y - c.x);
  vec3 shift = vec3(0.0);
  for (int i = 0; i < 4; i++) {
    if (weights[i] > 0.001) shift += weights[i] * shiftOf(int(run.y) + int(blend.x) + i * int(figure.x));
  }
  vec3 position = swayed(rest.xyz, shift * uintBitsToFloat(figure.y));
  vec2 p = unpackSnorm2x16(frame.x), q = unpackSnorm2x16(frame.y), r = unpackSnorm2x16(frame.z);
  return Posed(rest.xyz, position, vec3(p, q.x), vec3(q.y, r), rest.w, uintBitsToFloat(blend.w),
               uintBitsToFloat(frame.w), c.y, exposureAt(position));
}
