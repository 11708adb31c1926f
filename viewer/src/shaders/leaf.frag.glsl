uniform sampler2D blade;
uniform vec3 colour;
uniform float gloss;
varying vec2 vUv;
varying vec3 vOutward, vChance;
varying float vOpenness;

void main() {
  // Red is the outline and green the brightness within it.
  vec2 texel = texture2D(blade, vUv).rg;
  // Mipmaps blur a far leaf's outline. This keeps it from wasting away.
  float blur = max(length(dFdx(vUv)), length(dFdy(vUv)));
  float cover = texel.r * (1.0 + min(4.0 * blur, 0.7));
  float coverage = saturate((cover - 0.3) / max(fwidth(cover), 0.2));
  if (cover < 0.35) discard;
  vec3 face = normalize(vNormal) * (gl_FrontFacing ? 1.0 : -1.0);
  vec3 albedo = colour * 1.35 * texel.g / texel.r * (1.0 + 0.2 * vChance.x);
  albedo *= 1.0 + vec3(0.26, 0.07, -0.1) * (vChance.y + 2.0 * vOpenness - 1.0);
  // Some of the crown's own roundness in the normal makes it read as one body.
  vec3 normal = normalize(face + 0.6 * vOutward);
  #if defined(CASTING)
    gl_FragColor = vec4(1.0);
  #elif defined(IN_SCENE)
    // A standard material lets no light through, so a leaf's underside is lit much as its top is.
    surface(albedo, normalize(face * sign(face.y) + 0.6 * vOutward), vOpenness);
  #else
    vec3 view = normalize(cameraPosition - vPosition);
    float shadow = getShadowMask();
    float reflected = max(0.8 * dot(normal, SUN) + 0.2, 0.0);
    float through = max(-dot(face, SUN), 0.0) * (0.35 + 0.65 * pow(max(-dot(view, SUN), 0.0), 3.0));
    float shine = gloss * pow(max(dot(face, normalize(view + SUN)), 0.0), 24.0);
    vec3 direct = albedo * (reflected + through * vec3(1.15, 1.2, 0.35)) * 0.8 + shine;
    // Sunlight that other leaves have scattered.
    vec3 scattered = vec3(0.2, 0.22, 0.06) * vOpenness * (1.2 + dot(vOutward, SUN));
    vec3 lit = albedo * (ambient(normal, vOpenness) + scattered) + SUNLIGHT * direct * shadow;
    show(hazed(lit), coverage);
  #endif
}
