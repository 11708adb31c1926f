uniform vec3 colour;

void main() {
  vec3 normal = normalize(vNormal) * (gl_FrontFacing ? 1.0 : -1.0);
  vec3 through = 0.15 * SUNLIGHT * max(-dot(normal, SUN), 0.0) * getShadowMask();
  show(hazed(colour * (daylight(normal, 1.0) + through)), 1.0);
}
