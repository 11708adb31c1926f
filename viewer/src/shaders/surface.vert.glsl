#ifndef USE_UV1
  attribute vec2 uv1;
#endif
attribute vec4 tint;
varying vec4 vUvs, vTint;

void main() {
  vUvs = vec4(uv, uv1);
  vTint = vec4(1.0);
  #ifdef TINTED
    vTint = vec4(mix(pow((tint.rgb + 0.055) / 1.055, vec3(2.4)), tint.rgb / 12.92, step(tint.rgb, vec3(0.04045))), tint.a);
  #endif
  place(position, dot(normal, normal) > 0.0 ? normal : vec3(0.0, 1.0, 0.0));
}
