varying vec2 vUv;
varying vec3 vAround, vColour;
varying float vOpenness;

void main() {
  vec3 normal = normalize(vNormal), albedo = vColour;
  #ifdef FURROWED
    albedo = furrowed(albedo, normal, vAround, vUv, 0.85);
  #else
    albedo *= 0.85;
  #endif
  #ifdef IN_SCENE
    surface(albedo, normal, vOpenness);
  #else
    show(misted(albedo * barkLight(normal, vOpenness)), 1.0);
  #endif
}
