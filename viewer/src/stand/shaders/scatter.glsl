// Three numbers from -1 to 1 that look random.
vec3 scatter(float seed) {
  vec3 p = fract(seed * vec3(443.897, 731.423, 937.195));
  p += dot(p, p.yzx + 19.19);
  return 2.0 * fract((p.xxy + p.yzz) * p.zyx) - 1.0;
}
