// The start of every vertex shader. Its main ends by calling place().
#include <common>
#include <shadowmap_pars_vertex>

varying vec3 vPosition;
varying vec3 vNormal;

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
