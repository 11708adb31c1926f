// The ground, and the blades of grass that take their colour from it.
#ifdef BLADES
  varying float vHeight, vTint;
#endif
uniform float shelter;

void main() {
  vec2 place = vPosition.xz;
  float patches = 0.6 * texture2D(noise, place * 0.021).b + 0.4 * texture2D(noise, place * 0.0031).b;
  vec3 albedo = mix(vec3(0.062, 0.11, 0.024), vec3(0.155, 0.17, 0.048), smoothstep(0.36, 0.66, patches));
  #ifdef BLADES
    albedo *= mix(0.62, 1.4, vHeight) * (1.0 + vTint * vec3(0.3, 0.18, 0.1));
  #else
    albedo *= 0.25 + 0.75 * texture2D(noise, place * 0.19).r + 0.75 * texture2D(noise, place * 0.9).g;
  #endif
  float openness = 1.0 - 0.5 * shelter * exp(-dot(place, place) / 16.0);
  show(hazed(albedo * daylight(vec3(0.0, 1.0, 0.0), openness)), 1.0);
}
