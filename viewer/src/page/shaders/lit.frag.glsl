// The start of every fragment shader: daylight, in linear units. Its main ends by calling show().
#include <common>
#include <lights_pars_begin>
#include <shadowmap_pars_fragment>
#include <shadowmask_pars_fragment>

uniform sampler2D noise;
varying vec3 vPosition;
varying vec3 vNormal;

const vec3 SUNLIGHT = vec3(2.75, 2.4, 1.8);
const vec3 SKYLIGHT = vec3(0.62, 0.78, 1.0);
const vec3 GROUNDLIGHT = vec3(0.3, 0.33, 0.16);
const vec3 HAZE = vec3(0.68, 0.86, 1.08);

vec3 ambient(vec3 normal, float openness) {
  return mix(GROUNDLIGHT, SKYLIGHT, 0.5 + 0.5 * normal.y) * mix(0.22, 1.0, openness);
}

vec3 daylight(vec3 normal, float openness) {
  return ambient(normal, openness) + SUNLIGHT * max(dot(normal, SUN), 0.0) * getShadowMask();
}

vec3 hazed(vec3 colour) {
  // It starts behind the subject, whose shadows it would turn grey.
  return mix(HAZE, colour, exp(-0.0012 * max(distance(vPosition, cameraPosition) - 24.0, 0.0)));
}

void show(vec3 colour, float alpha) {
  // Highlights roll off, and the rest keeps its colour.
  vec3 toned = colour * inversesqrt(1.0 + 0.7 * colour * colour);
  gl_FragColor = linearToOutputTexel(vec4(toned, alpha));
}
