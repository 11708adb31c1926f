// Stands in for lit.vert.glsl inside one of three.js's own materials.
varying vec3 vNormal;
vec3 placedPoint, placedNormal;

void place(vec3 point, vec3 direction) {
  placedPoint = point;
  placedNormal = normalize(direction);
  vNormal = normalize(mat3(modelMatrix) * direction);
}
