// Stands in for lit.frag.glsl inside one of three.js's own materials, which lights what surface() is given.
uniform sampler2D noise;
varying vec3 vNormal;
vec4 surfaceColour;
vec3 surfaceNormal;
float surfaceOpenness;

void surface(vec3 albedo, vec3 normal, float openness) {
  surfaceColour = vec4(albedo, 1.0);
  surfaceNormal = normal;
  surfaceOpenness = openness;
}

// The crown keeps light from the sky off what lies inside it.
void shelter(inout ReflectedLight light) {
  light.indirectDiffuse *= mix(0.4, 1.0, surfaceOpenness);
  light.indirectSpecular *= surfaceOpenness * surfaceOpenness;
}
