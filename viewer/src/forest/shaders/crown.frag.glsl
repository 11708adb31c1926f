varying vec4 vCard;
// Whether it is a stem, how far it is a cone, and its radius.
varying vec3 vFacts;
varying vec2 vLumps;
varying vec3 vColour, vRight, vUp;

void main() {
  // A conifer's outline narrows to its top.
  vec2 disc = vec2(vCard.x / mix(1.0, 0.62 - 0.55 * vCard.y, vFacts.y), vCard.y);
  vec2 place = vLumps + vCard.z * vec2(3.1, 7.7);
  vec3 lumps = texture2D(noise, place).rgb, toward = texture2D(noise, place + 0.012 * vec2(dot(vRight, SUN), dot(vUp, SUN))).rgb;
  float rim = mix(length(disc), max(abs(disc.x), abs(disc.y)), vFacts.y);
  float body = 0.84 * sqrt(min(1.6 * vCard.w, 1.0)) - rim + (0.75 * (lumps.r - 0.5) + 0.8 * (lumps.g - 0.5)) * min(4.0 * vCard.w, 1.0);
  if (vFacts.x < 0.5 && body < 0.0) discard;
  #ifdef CASTING
    gl_FragColor = vec4(1.0);
  #else
    if (vFacts.x > 0.5) { show(misted(vColour * woodlandLight(vNormal, 0.4)), 1.0); return; }
    vec3 normal = normalize(vRight * disc.x + vUp * disc.y + normalize(vNormal) * sqrt(max(0.8 - rim * rim, 0.05)));
    float relief = 3.2 * (lumps.r - toward.r) + 1.9 * (lumps.g - toward.g);
    float openness = saturate(0.42 + 0.42 * normal.y + 1.1 * (lumps.r - 0.5) + 0.9 * (lumps.g - 0.5));
    // The shadow is looked up on the sunny side of the crown, which its own card cannot shade.
    float lit = sunshineAt(vPosition + min(vFacts.z, 8.0) * (0.7 * normalize(vNormal) + SUN), 0.85);
    float reflected = saturate(0.62 * dot(normal, SUN) + 0.2 + relief) * (0.35 + 0.8 * openness);
    show(misted(vColour * (woodlandLight(normal, 0.9 * openness) + 0.85 * SUNLIGHT * reflected * lit)), 1.0);
  #endif
}
