void main() {
  gl_PointSize = 3.0;
  place(position, dot(normal, normal) > 0.0 ? normal : vec3(0.0, 1.0, 0.0));
}
