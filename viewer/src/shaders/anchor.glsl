// Poses an Anchor (animation/geometry/anchor.h) from the texture of control points.
uniform highp sampler2D controls;

struct Posed {
  vec3 position;
  vec3 along;
  vec3 restAlong;
  float size;
};

vec4 rigPoint(int index) {
  return texelFetch(controls, ivec2(index % CONTROLS_ROW, index / CONTROLS_ROW), 0);
}

Posed pose(vec4 weights, vec4 slopes, vec3 restAlong) {
  int first = int(weights.w);
  vec4 start = rigPoint(first);
  mat3 steps = mat3(rigPoint(first + 1).xyz - start.xyz, rigPoint(first + 2).xyz - start.xyz,
                    rigPoint(first + 3).xyz - start.xyz);
  vec3 position = start.xyz + steps * vec3(weights.yz, 1.0 - weights.x - weights.y - weights.z);
  vec3 tangent = steps * vec3(slopes.yz, -slopes.x - slopes.y - slopes.z);
  return Posed(position, normalize(tangent + 1e-3 * restAlong), restAlong, slopes.w * start.w);
}

// Turns a direction at rest by the least rotation that takes the branch's tangent to its posed one.
vec3 follow(Posed posed, vec3 direction) {
  vec3 axis = cross(posed.restAlong, posed.along);
  vec3 swing = cross(axis, direction);
  return direction + swing + cross(axis, swing) / max(1.0 + dot(posed.restAlong, posed.along), 0.02);
}
