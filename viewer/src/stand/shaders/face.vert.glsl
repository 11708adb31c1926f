// A corner of a mesh's triangle, as viewer/wasm/forest/mesh_figure.cpp lays it out. position.x counts the corners.
varying vec2 vUv, vOpenness;
varying vec3 vColour, vOutward;
// Its layer, its cutoff, whether it is foliage, and how much of it is shown.
flat varying vec4 vFacts;

// Two vectors from three words.
mat2x3 vectorsOf(uvec4 three) {
  return mat2x3(unpackSnorm2x16(three.x), unpackSnorm2x16(three.y), unpackSnorm2x16(three.z));
}

vec3 turnOf(vec3 point, vec3 axis) {
  return 2.0 * cross(axis, cross(axis, point) + sqrt(max(1.0 - dot(axis, axis), 0.0)) * point);
}

vec3 shiftBy(uint joint, vec3 point) {
  int frames = int(figure.z), frame = int(state.z), loop = int(run.y) + int(figure.x) + int(joint) * frames;
  mat2x3 now = vectorsOf(words(loop + frame % frames)) * (1.0 - fract(state.z)) + vectorsOf(words(loop + (frame + 1) % frames)) * fract(state.z);
  return turnOf(point, now[0]) + now[1] * uintBitsToFloat(figure.y);
}

void main() {
  float index = run.z + position.z;
  if (index >= run.w) { skip(); return; }
  findPlant();
  vec4 facts = floats(int(run.y) + 1);
  int address = int(run.y) + 2 + 7 * int(index);
  uvec4 face = words(address), corner = words(address + 1 + 2 * int(position.x)), looks = words(address + 2 + 2 * int(position.x));
  vec3 rest = uintBitsToFloat(corner.xyz);
  vec4 bytes = vec4(uvec4(looks.z, looks.z >> 8, looks.z >> 16, looks.z >> 24) & 255u) / 255.0;
  vec3 normal = 2.0 * bytes.xyz - 1.0, point = rest;
  float exposure = exposureAt(swayed(rest, vec3(0.0))), shown = state.x;

  if (index < facts.y) {
    mat2x3 leaf = vectorsOf(face) * uintBitsToFloat(figure.y);
    float rank = float(face.w & 0xFFFFFu), merging = mergingOf(facts.y);
    vec3 chance = scatter(fract(0.618034 * rank));
    // It flutters about its stalk, and less where it is long, sheltered or merged.
    float rock = facts.x * length(wind) * state.w * exposure / (merging * (2.0 + 6.0 * distance(rest, leaf[0]))) *
                 sin(PI2 * seconds * facts.w * (1.0 + 0.3 * chance.z) + 9.0 * chance.x + 5.0 * setting.w);
    point += turnOf(rest - leaf[0], rock * normalize(chance));
    normal += turnOf(normal, rock * normalize(chance));
    point = leaf[1] + (point - leaf[1]) * merging * dwindlingOf(rank);
    shown = 1.0;
  }
  float share = float(corner.w >> 24) / 255.0;
  vec3 shift = shiftBy(corner.w & 4095u, rest);
  if (share > 0.0) shift = mix(shift, shiftBy(corner.w >> 12 & 4095u, rest), share);

  bool isFoliage = face.w >> 28 != 0u;
  vColour = colourOf(looks.w);
  if (isFoliage) vColour = gusted(vColour * foliageOf(uint(setting.z), setting.w) / (colourOf(figure.w) + 1e-3), state.w * exposure);
  vUv = uintBitsToFloat(looks.xy);
  vFacts = vec4(looks.w >> 24, float(face.w >> 20 & 255u) / 255.0, isFoliage, shown);
  vOutward = mat3(modelMatrix) * normalize(axes * (rest - UP * 0.85 * facts.z) + 1e-4 * UP);
  vOpenness = vec2(bytes.w, exposure);
  place(swayed(point, shift), axes * normal + 1e-4 * UP);
}
