// Ridges that run along the limb, and split and join.
float relief(vec2 uv) {
  float ridges = abs(texture2D(noise, uv * vec2(3.0, 0.95)).r - 0.5);
  return smoothstep(0.0, 0.14, ridges) * 0.65 + 0.9 * texture2D(noise, uv * vec2(3.0, 3.5)).g - 0.2;
}

// Gives the colour of bark with furrows so deep, from 0 to 1, and tilts its normal.
vec3 furrowed(vec3 colour, inout vec3 normal, vec3 around, vec2 uv, float depth) {
  float height = relief(uv);
  float slope = relief(uv + vec2(0.002, 0.0)) - height;
  normal = normalize(normal - around * slope * 2.2 * depth);
  float lichen = smoothstep(0.52, 0.72, texture2D(noise, uv * vec2(1.0, 0.4)).b) * height * depth;
  return mix(colour * mix(0.95, 0.3 + 1.2 * height, depth), vec3(0.15, 0.18, 0.09), 0.55 * lichen);
}
