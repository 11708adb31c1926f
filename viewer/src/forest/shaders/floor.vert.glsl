// position.xy is a place on a disc around the eye.
varying float vCover;

void main() {
  vec2 point = eye.xy + position.xy;
  float step = 2.0 + 0.05 * length(position.xy);
  vec3 ground = groundAt(point);
  vec2 slope = vec2(groundAt(point + vec2(step, 0.0)).x, groundAt(point + vec2(0.0, step)).x) - ground.x;
  vCover = ground.y;
  place(vec3(point, ground.x), vec3(-slope, step));
}
