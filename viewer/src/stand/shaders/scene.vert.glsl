// Goes inside one of three.js's own materials, which draws what place() is given.
#ifndef saturate
  #define saturate(a) clamp(a, 0.0, 1.0)
#endif
varying vec3 vPosition, vNormal;
// What is never placed has no area.
vec3 placedPoint = vec3(0.0), placedNormal = vec3(0.0, 0.0, 1.0);
// From there to where its shadow is looked up.
vec3 shadowShift = vec3(0.0);

void place(vec3 point, vec3 direction) {
  placedPoint = point;
  placedNormal = normalize(direction);
  vPosition = (modelMatrix * vec4(point, 1.0)).xyz;
  vNormal = normalize(mat3(modelMatrix) * direction);
}
