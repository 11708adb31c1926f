// The far field: a plant as two cards that face the eye. position.z counts the plants of the batch, in halves:
// a crown and then a stem. position.x and position.y run across a card from -1 to 1.
attribute vec4 run, state;
uniform float reachInHeights;
varying vec4 vCard;
// Whether it is a stem, how far it is a cone, and its radius.
varying vec3 vFacts;
varying vec2 vLumps;
varying vec3 vColour, vRight, vUp;

void main() {
  float index = run.z + floor(position.z);
  if (index >= run.w) { skip(); return; }
  bool isStem = fract(position.z) > 0.0;
  int plant = int(run.x) + 1 + 4 * int(index);
  vec4 x = floats(plant), y = floats(plant + 1), z = floats(plant + 2), own = floats(plant + 3);
  vec4 shape = floats(int(own.x));
  uvec4 looks = words(int(own.x) + 1);
  vec3 foot = vec3(x.w, y.w, z.w), stem = vec3(x.z, y.z, z.z);
  float height = shape.x * length(stem), widening = length(vec3(x.x, y.x, z.x));
  float away = distance(eye, foot + UP * clamp(eye.z - foot.z, 0.0, height));
  float reach = max(NEAR_FIELD, height * reachInHeights);
  float shown = state.x * saturate((1.0 - away / own.w) / 0.15) *
                (1.0 - uintBitsToFloat(looks.w) * saturate((1.0 - away / reach) / 0.15));
  if (shown <= 0.0 || (!isStem && shape.z == 0.0)) { skip(); return; }

  // Far away it also covers for the plants of finer tiles, which are no longer drawn.
  float ownRadius = 1.2 * shape.z * widening, cell = away / SIGHT_IN_CELLS * max(away / FAR_FIELD, 1.0);
  // A conifer that widened as much would lose its spire.
  float radius = clamp(0.9 * cell, ownRadius, ownRadius * min(sqrt(floats(int(run.x)).y), looks.z == NEEDLE ? 2.0 : 1e9));
  float depth = 0.56 * (shape.x - shape.y) * length(stem), gust = gustAt(foot);
  vec3 centre = foot + stem * 0.5 * (shape.x + shape.y) +
                wind * sqrt(min(swayWeight.z, 2.0)) * height * gust * (0.012 + 0.005 * sin(1.9 * (own.y + own.z * seconds)));
  #ifdef CASTING
    vec3 view = normalize(vec3(0.0, 0.0, 1.0) * mat3(modelViewMatrix));
  #else
    vec3 view = normalize(eye - centre);
  #endif
  vec3 right = normalize(cross(UP, view) + vec3(1e-5, 0.0, 0.0)), up = cross(view, right);
  float tall = length(vec2(depth * up.z, radius * view.z));
  vec3 point = centre + right * radius * position.x + up * tall * position.y;
  if (isStem) {
    vec3 top = shape.z == 0.0 ? foot + stem * shape.x : centre - 0.5 * depth * UP;
    point = mix(foot, top, 0.5 + 0.5 * position.y) + right * position.x * shape.w * widening * min(2.0 * shown, 1.0);
  }
  vCard = vec4(position.xy, own.y + own.z * 17.0, shown);
  vFacts = vec3(isStem ? 1.0 : 0.0, looks.z == NEEDLE ? up.z * depth / (tall + 1e-6) : 0.0, radius);
  // A crown that stands for many has as many lumps.
  vLumps = 0.17 * position.xy * vec2(radius, tall) / sqrt(ownRadius * min(tall, max(ownRadius, depth)) + 1e-6);
  vColour = isStem ? colourOf(looks.y) : gusted(foliageOf(looks.x, own.y + own.z), gust);
  vRight = mat3(modelMatrix) * right;
  vUp = mat3(modelMatrix) * up;
  #ifdef IN_SCENE
    // At its top, where its own card cannot shade it.
    if (!isStem) shadowShift = centre + UP * depth + 0.5 * right * radius * position.x - point;
  #endif
  place(point, view);
}
