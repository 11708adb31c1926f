// The height, the cover and the canopy's height, from the two grids of viewer/wasm/forest/ground.h.
vec3 gridAt(int address, vec2 point, out float edge) {
  vec4 grid = floats(address);
  vec2 place = clamp((point - grid.xy) / grid.z, 0.0, grid.w - 1.001), share = fract(place);
  int side = int(grid.w), first = address + 1 + int(place.y) * side + int(place.x);
  vec2 offset = abs(place / grid.w - 0.5);
  edge = smoothstep(0.4, 0.48, max(offset.x, offset.y));
  return mix(mix(floats(first), floats(first + 1), share.x),
             mix(floats(first + side), floats(first + side + 1), share.x), share.y).xyz;
}

vec3 groundAt(vec2 point) {
  float edge, unused;
  vec3 near = gridAt(0, point, edge);
  int side = int(floats(0).w);
  return edge > 0.0 ? mix(near, gridAt(1 + side * side, point, unused), edge) : near;
}
