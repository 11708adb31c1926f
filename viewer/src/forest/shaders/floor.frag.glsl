uniform sampler2D litter;
varying float vCover;

void main() {
  vec2 place = vPosition.xz;
  float patches = 0.35 * texture2D(noise, place * 0.0071).b + 0.65 * texture2D(noise, place * 0.00053).b;
  float grain = texture2D(noise, place * 0.09).r, fine = texture2D(noise, place * 0.8).g;
  vec3 meadow = mix(vec3(0.062, 0.11, 0.024), vec3(0.115, 0.145, 0.04), smoothstep(0.3, 0.7, patches));
  meadow *= 0.25 + 0.75 * grain + 0.75 * fine;
  vec3 soil = texture2D(litter, place * 0.42).rgb * (0.45 + 1.1 * grain);
  // Herbs cover the litter in patches, and from afar they are all that shows.
  float away = distance(vPosition, cameraPosition);
  float green = smoothstep(0.46, 0.6, texture2D(noise, place * 0.013).r + 0.3 * (fine - 0.5) + min(0.0012 * away, 0.2));
  soil = mix(soil, vec3(0.04, 0.075, 0.02) * (0.3 + 1.4 * fine), 0.75 * green) * 1.3;
  vec3 albedo = mix(meadow, soil, smoothstep(0.25, 0.6, vCover + 0.5 * (grain - 0.5)));
  vec3 normal = normalize(vNormal);
  float openness = 1.0 - 0.68 * vCover;
  show(misted(albedo * (woodlandLight(normal, openness) + SUNLIGHT * max(dot(normal, SUN), 0.0) * sunshine(1.0 - vCover))), 1.0);
}
