// position.x is the share of the way around the tube, and position.y picks one of its two rings.
varying vec2 vUv;
varying vec3 vAround, vColour;
varying float vOpenness;

void main() {
  float tube = run.z + position.z;
  if (tube >= run.w) { skip(); return; }
  findPlant();
  Posed ring = pose(2 * int(tube) + int(position.y));
  float angle = PI2 * position.x;
  vec3 outward = axes * (ring.across * cos(angle) + cross(ring.along, ring.across) * sin(angle));
  // A branch dwindles to nothing before it is left out.
  float radius = WIDENING * ring.size * min(2.0 * state.x, 1.0) * smoothstep(1.0, 1.5, ring.girth * state.y);
  // The ground is only known roughly, so a stem goes on into it.
  if (tube + position.y == 0.0) ring.position -= axes * ring.along * 2.0 * ring.size;
  vUv = vec2(position.x, ring.pattern + setting.w);
  vAround = normalize(mat3(modelMatrix) * cross(axes * ring.along, outward));
  vColour = 0.85 * colourOf(figure.w) * (1.0 + vec3(0.3, 0.28, 0.26) * scatter(fract(setting.w * 3.7)).x);
  vOpenness = (0.45 + 0.55 * ring.openness) * ring.exposure;
  place(ring.position + outward * radius, outward);
}
