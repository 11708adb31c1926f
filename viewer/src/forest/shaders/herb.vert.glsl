// The plants of the floor, which no list has: sprays on a lattice around the eye. position is as for a spray.
uniform sampler2D noise;
varying vec4 vUv;
varying vec3 vOutward, vColour;
varying vec2 vOpenness;

void main() {
  const float SPACING = 0.45;
  vec2 cell = floor(eye.xy / SPACING) + vec2(gl_InstanceID % HERB_ROWS, gl_InstanceID / HERB_ROWS) - float(HERB_ROWS / 2);
  vec2 wrapped = mod(cell, 251.0);
  float seed = fract(wrapped.x * 0.7548777 + wrapped.y * 0.5698403);
  vec3 chance = scatter(seed), more = scatter(seed + 0.37);
  vec2 root = (cell + 0.8 * chance.xy) * SPACING;
  vec3 ground = groundAt(root);
  float lush = smoothstep(0.44, 0.58, textureLod(noise, root * vec2(0.013, -0.013), 0.0).r + 0.12 * more.x);
  float near = smoothstep(0.5, 0.3, distance(vec3(root, ground.x), eye) / (SPACING * float(HERB_ROWS)));
  // In the open they are low, and everywhere.
  float size = (0.42 + 0.16 * more.z) * near * mix(0.6, lush, smoothstep(0.35, 0.65, ground.y));
  if (size < 0.03) { skip(); return; }
  float bearing = PI * (chance.z + position.z * 0.667);
  vec3 away = vec3(cos(bearing), sin(bearing), 0.0), side = cross(away, UP);
  vec3 stalk = normalize(away + UP * (0.7 + 0.35 * more.y) + 0.07 * wind * gustAt(vec3(root, 0.0)) * (1.0 + sin(3.0 * seconds + 9.0 * seed)));
  vUv = vec4(0.5 + 0.5 * position.x, position.y, more.x > 2.5 * ground.y - 1.7 ? 1.0 : 0.0, 0.0);
  vOutward = vec3(0.0, 1.0, 0.0);
  vColour = mix(vec3(0.11, 0.17, 0.035), vec3(0.075, 0.165, 0.03), ground.y) * (1.0 + vec3(0.35, 0.25, 0.2) * chance.x);
  vOpenness = vec2(0.3 + 0.7 * position.y, 1.0 - 0.62 * ground.y);
  place(vec3(root, ground.x) + size * (stalk * position.y + 0.5 * side * position.x), cross(side, stalk));
}
