// A metallic-roughness material in daylight. Each texture that is at hand has its set of coordinates defined.
uniform vec4 baseColour;
uniform vec3 emission;
uniform float metallic, roughness, alphaCutoff, normalStrength, occlusionStrength;
uniform sampler2D baseColourMap, metalRoughMap, normalMap, occlusionMap, emissionMap;
uniform mat3 baseColourPlace, metalRoughPlace, normalPlace, occlusionPlace, emissionPlace;
varying vec4 vUvs, vTint;

vec2 placed(mat3 place, int set) {
  return (place * vec3(set == 0 ? vUvs.xy : vUvs.zw, 1.0)).xy;
}

// The tangents come from how the coordinates run across the screen. An image's green points up, against v.
vec3 bumped(vec3 normal, vec2 uv) {
  vec3 bump = 2.0 * texture2D(normalMap, uv).xyz - 1.0;
  vec3 acrossX = cross(dFdy(vPosition), normal), acrossY = cross(normal, dFdx(vPosition));
  vec3 right = acrossX * dFdx(uv.x) + acrossY * dFdy(uv.x), down = acrossX * dFdx(uv.y) + acrossY * dFdy(uv.y);
  float size = sqrt(max(max(dot(right, right), dot(down, down)), 1e-30)) * (gl_FrontFacing ? 1.0 : -1.0);
  return normalize(normal * bump.z + normalStrength * (right * bump.x - down * bump.y) / size);
}

void main() {
  vec4 base = baseColour * vTint;
  vec3 normal = normalize(vNormal), glow = emission;
  vec2 finish = vec2(metallic, roughness);
  float openness = 1.0;
  #ifdef baseColourSet
    base *= texture2D(baseColourMap, placed(baseColourPlace, baseColourSet));
  #endif
  #ifdef metalRoughSet
    finish *= texture2D(metalRoughMap, placed(metalRoughPlace, metalRoughSet)).bg;
  #endif
  #ifdef normalSet
    normal = bumped(normal, placed(normalPlace, normalSet));
  #endif
  #ifdef occlusionSet
    openness += occlusionStrength * (texture2D(occlusionMap, placed(occlusionPlace, occlusionSet)).r - 1.0);
  #endif
  #ifdef emissionSet
    glow *= texture2D(emissionMap, placed(emissionPlace, emissionSet)).rgb;
  #endif
  #ifdef MASK_ALPHA
    if (base.a < alphaCutoff) discard;
  #endif
  #ifndef BLEND_ALPHA
    base.a = 1.0;
  #endif

  #ifdef UNLIT
    gl_FragColor = linearToOutputTexel(base);
  #else
    normal *= gl_FrontFacing ? 1.0 : -1.0;
    vec3 view = normalize(cameraPosition - vPosition);
    float shadow = getShadowMask(), sunward = dot(normal, SUN);
    vec3 diffuse = ambient(normal, openness) + SUNLIGHT * max(sunward, 0.0) * shadow;
    #ifdef DOUBLE_SIDED
      diffuse += 0.15 * SUNLIGHT * max(-sunward, 0.0) * shadow;
    #endif
    // The GGX highlight, with Kelemen's visibility.
    vec3 halfway = normalize(view + SUN);
    float spread = pow4(clamp(finish.y, 0.08, 1.0));
    float highlight = spread / pow2(pow2(dot(normal, halfway)) * (spread - 1.0) + 1.0) / (4.0 * max(pow2(dot(view, halfway)), 0.1));
    vec3 mirrored = ambient(reflect(-view, normal), openness) + SUNLIGHT * highlight * max(sunward, 0.0) * shadow;
    show(hazed(base.rgb * (1.0 - finish.x) * diffuse + mix(vec3(0.03), base.rgb, finish.x) * mirrored + glow), base.a);
  #endif
}
