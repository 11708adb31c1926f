varying vec4 vUv;
varying vec3 vOutward, vColour;
varying vec2 vOpenness;

void main() {
  vec2 leaf = leafAt(vUv);
  if (leaf.x < 0.42) discard;
  #ifdef CASTING
    gl_FragColor = vec4(1.0);
  #else
    vec3 view = normalize(cameraPosition - vPosition);
    vec3 face = normalize(vNormal) * (gl_FrontFacing ? 1.0 : -1.0);
    vec3 albedo = vColour * mix(1.5, 1.25, vUv.w) * leaf.y * (1.0 + vec3(0.2, 0.06, -0.08) * (2.0 * vOpenness.x - 1.0));
    // Some of the crown's own roundness in the normal makes it read as one body.
    vec3 normal = normalize(face + (0.7 + vUv.w) * vOutward);
    float openness = (0.15 + 0.85 * vOpenness.x) * vOpenness.y;
    float reflected = max(0.8 * dot(normal, SUN) + 0.2, 0.0);
    float through = max(-dot(face, SUN), 0.0) * (0.5 + 0.5 * pow(max(-dot(view, SUN), 0.0), 3.0));
    vec3 direct = 0.8 * SUNLIGHT * (reflected + through * TRANSLUCENCE) * sunshine(openness) * mix(1.0, 0.35 + 0.7 * vOpenness.x, vUv.w);
    // Seen from below, a leaf glows with the sky behind it.
    vec3 glow = TRANSLUCENCE * max(-face.y, 0.0) * (0.05 + 0.75 * openness);
    show(misted(albedo * (woodlandLight(normal, openness) + glow + direct)), coverageOf(leaf.x));
  #endif
}
