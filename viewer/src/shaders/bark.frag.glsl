uniform vec3 colour;
uniform float furrows;
varying vec2 vUv;
varying vec3 vAround;
varying float vOpenness;

// Ridges that run along the limb, and split and join.
float relief(vec2 uv) {
  float ridges = abs(texture2D(noise, uv * vec2(3.0, 0.95)).r - 0.5);
  return smoothstep(0.0, 0.14, ridges) * 0.65 + 0.9 * texture2D(noise, uv * vec2(3.0, 3.5)).g - 0.2;
}

void main() {
  float height = relief(vUv);
  float slope = relief(vUv + vec2(0.002, 0.0)) - height;
  vec3 normal = normalize(normalize(vNormal) - vAround * slope * 2.2 * furrows);
  vec3 albedo = colour * mix(0.95, 0.3 + 1.2 * height, furrows);
  float lichen = smoothstep(0.52, 0.72, texture2D(noise, vUv * vec2(1.0, 0.4)).b) * height * furrows;
  albedo = mix(albedo, vec3(0.15, 0.18, 0.09), 0.55 * lichen);
  float openness = 0.35 + 0.65 * vOpenness;
  #ifdef IN_SCENE
    surface(albedo, normal, openness);
  #else
    show(hazed(albedo * daylight(normal, openness)), 1.0);
  #endif
}
