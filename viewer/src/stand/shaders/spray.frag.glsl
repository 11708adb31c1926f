varying vec4 vUv;
varying vec3 vOutward, vColour;
varying vec2 vOpenness;

void main() {
  vec2 leaf = leafAt(vUv);
  if (leaf.x < 0.42) discard;
  vec3 face = normalize(vNormal) * (gl_FrontFacing ? 1.0 : -1.0);
  vec3 albedo = vColour * mix(1.5, 1.25, vUv.w) * leaf.y * (1.0 + vec3(0.2, 0.06, -0.08) * (2.0 * vOpenness.x - 1.0));
  #ifdef IN_SCENE
    surface(albedo, crownNormal(face, vOutward), vOpenness.x * vOpenness.y);
  #else
    show(misted(albedo * leafLight(face, vOutward, vOpenness, vUv.w)), coverageOf(leaf.x));
  #endif
}
