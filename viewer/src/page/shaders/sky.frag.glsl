// The height of a line of far hills, as the sine of its elevation.
float skyline(float bearing, float row, float height) {
  return height * (textureLod(noise, vec2(bearing, row), 0.0).b - 0.25);
}

void main() {
  vec3 ray = normalize(vPosition - cameraPosition);
  float elevation = max(ray.y, 0.0);
  vec3 colour = mix(vec3(0.07, 0.25, 0.78), HAZE, exp(-6.0 * elevation));
  float sunward = max(dot(ray, SUN), 0.0);
  colour += SUNLIGHT * (0.1 * pow(sunward, 12.0) + 2.0 * pow(sunward, 1500.0));

  vec2 overhead = ray.xz / (elevation + 0.22) * 0.17 + 0.55;
  float cloud = texture2D(noise, overhead).b + 0.1 * texture2D(noise, 3.0 * overhead).r;
  float nearerSun = texture2D(noise, overhead + 0.012 * SUN.xz).b + 0.05;
  vec3 cloudColour = mix(vec3(0.8, 0.85, 0.95), vec3(1.6, 1.55, 1.45), saturate(0.6 + 6.0 * (cloud - nearerSun)));
  colour = mix(colour, cloudColour, smoothstep(0.6, 0.76, cloud) * smoothstep(0.0, 0.14, elevation));

  #ifndef BARE_HORIZON
    float bearing = atan(ray.z, ray.x) / PI2, edge = fwidth(ray.y);
    float woods = 0.009 * textureLod(noise, vec2(14.0 * bearing, 0.5), 0.0).r;
    colour = mix(colour, vec3(0.36, 0.53, 0.72), smoothstep(-edge, edge, skyline(bearing, 0.2, 0.13) - ray.y));
    colour = mix(colour, vec3(0.2, 0.34, 0.33),
                 smoothstep(-edge, edge, skyline(2.0 * bearing, 0.7, 0.045) + woods - ray.y));
  #endif
  show(colour, 1.0);
}
