// Goes inside one of three.js's own materials, which lights what surface() is given.
#ifndef saturate
  #define saturate(a) clamp(a, 0.0, 1.0)
#endif
uniform sampler2D noise;
varying vec3 vPosition, vNormal;
vec3 surfaceColour, surfaceNormal;
float surfaceOpenness;

void surface(vec3 albedo, vec3 normal, float openness) {
  surfaceColour = albedo;
  surfaceNormal = normal;
  surfaceOpenness = openness;
}

// Such a material lets no light through, so a leaf's underside is lit much as its top is.
vec3 crownNormal(vec3 face, vec3 outward) {
  return normalize(0.7 * face * sign(dot(face, outward) + face.y) + 0.7 * outward + vec3(0.0, 0.4, 0.0));
}

// Crowns keep light from the sky off what lies inside them. They have no sheen, since their normals are not their faces'.
#define SHELTER(light) light.indirectDiffuse *= mix(0.4, 1.0, surfaceOpenness); light.indirectSpecular = light.directSpecular = vec3(0.0)
