// The start of every vertex shader. Its main ends by calling place().
#include <common>
#include <shadowmap_pars_vertex>

varying vec3 vPosition;
varying vec3 vNormal;

// Three numbers from -1 to 1 that look random.
vec3 scatter(float seed) {
  vec3 p = fract(seed * vec3(443.897, 731.423, 937.195));
  p += dot(p, p.yzx + 19.19);
  return 2.0 * fract((p.xxy + p.yzz) * p.zyx) - 1.0;
}

void place(vec3 point, vec3 direction) {
  vec4 worldPosition = modelMatrix * vec4(point, 1.0);
  vPosition = worldPosition.xyz;
  vNormal = normalize(mat3(modelMatrix) * direction);
  gl_Position = projectionMatrix * viewMatrix * worldPosition;
  #if defined(USE_SHADOWMAP) && NUM_DIR_LIGHT_SHADOWS > 0
    vec3 sunward = vNormal * sign(dot(vNormal, SUN));
    vDirectionalShadowCoord[0] = directionalShadowMatrix[0] * vec4(vPosition + 0.02 * sunward, 1.0);
  #endif
}
