uniform vec3 colour;
uniform float furrows;
varying vec2 vUv;
varying vec3 vAround;
varying float vOpenness;

void main() {
  vec3 normal = normalize(vNormal);
  vec3 albedo = furrowed(colour, normal, vAround, vUv, furrows);
  float openness = 0.35 + 0.65 * vOpenness;
  #ifdef IN_SCENE
    surface(albedo, normal, openness);
  #else
    show(hazed(albedo * daylight(normal, openness)), 1.0);
  #endif
}
