#ifndef USE_UV1
  attribute vec2 uv1;
#endif
attribute vec4 color;
varying vec4 vUvs, vTint;

void main() {
  vUvs = vec4(uv, uv1);
  vTint = vec4(1.0);
  #ifdef TINTED
    vTint = color;
  #endif
  place(position, dot(normal, normal) > 0.0 ? normal : vec3(0.0, 1.0, 0.0));
}
