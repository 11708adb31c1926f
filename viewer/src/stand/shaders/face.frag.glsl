uniform highp sampler2DArray layers;
varying vec2 vUv, vOpenness;
varying vec3 vColour, vOutward;
flat varying vec4 vFacts;

void main() {
  vec4 texel = texture(layers, vec3(vUv, vFacts.x));
  if (vFacts.x > 254.5) texel = vec4(1.0);
  // Mipmaps blur the outlines. This keeps them from wasting away.
  float cover = texel.a * (1.0 + min(6.0 * max(length(dFdx(vUv)), length(dFdy(vUv))), 0.7));
  // What cannot shrink dissolves.
  if (cover < vFacts.y || fract(dot(floor(gl_FragCoord.xy), vec2(0.7548777, 0.5698403))) >= 1.5 * vFacts.w) discard;
  vec3 albedo = vColour * texel.rgb, face = normalize(vNormal);
  #ifdef IN_SCENE
    surface(albedo, vFacts.z > 0.5 ? crownNormal(face, vOutward) : face, vOpenness.x * vOpenness.y);
  #else
    face *= sign(dot(face, cameraPosition - vPosition) + 0.3 * distance(cameraPosition, vPosition));
    show(misted(vFacts.z > 0.5 ? albedo * leafLight(face, vOutward, vOpenness, 0.0) : albedo * barkLight(face, (0.45 + 0.55 * vOpenness.x) * vOpenness.y)), 1.0);
  #endif
}
