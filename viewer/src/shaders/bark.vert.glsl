// position.x is the share of the way around the tube, and position.y picks one of its two rings.
attribute vec4 weights0, slopes0, along0, across0, weights1, slopes1, along1, across1;
varying vec2 vUv;
varying vec3 vAround;
varying float vOpenness;

void main() {
  bool far = position.y > 0.5;
  vec4 along = far ? along1 : along0, across = far ? across1 : across0;
  Posed ring = pose(far ? weights1 : weights0, far ? slopes1 : slopes0, along.xyz);
  float angle = PI2 * position.x;
  vec3 outward = follow(ring, across.xyz * cos(angle) + cross(along.xyz, across.xyz) * sin(angle));
  vUv = vec2(position.x, along.w);
  vAround = normalize(mat3(modelMatrix) * cross(ring.along, outward));
  vOpenness = across.w;
  place(ring.position + outward * ring.size, outward);
}
