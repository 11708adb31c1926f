// As forest::gust_at. Each wave has its two wavenumbers, its phase and its strength.
uniform vec4 gusts[4];

float gustAt(vec3 place) {
  float gust = 1.0;
  for (int i = 0; i < 4; i++) gust += gusts[i].w * sin(dot(gusts[i].xy, place.xy) - gusts[i].z);
  return gust;
}

// A gust turns up the pale undersides of leaves, which is how it is seen to cross a wood.
vec3 gusted(vec3 colour, float gust) {
  return colour * (1.0 + vec3(0.32, 0.24, 0.7) * min(length(wind), 1.0) * smoothstep(0.9, 1.7, gust));
}
