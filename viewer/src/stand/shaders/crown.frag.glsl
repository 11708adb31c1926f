varying vec4 vCard;
// Whether it is a stem, how far it is a cone, and its radius.
varying vec3 vFacts;
varying vec2 vLumps;
varying vec3 vColour, vRight, vUp;

// A spire of whorls, each of which droops outward over the one below. Gives how far inside it a point is, how far
// across it, and how near the sunlit rim of its whorl.
vec3 conifer(vec2 card, float seed) {
  float whorls = 9.0 + 4.0 * fract(seed * 3.1), down = 0.5 - 0.5 * card.y;
  float boughs = texture2D(noise, vec2(0.3 * card.x + seed * 3.1, 0.11 * card.y + seed)).g - 0.5;
  float tier = fract(whorls * (pow(down, 0.8) - 0.07 * abs(card.x)) + 2.6 * boughs + seed);
  float reach = (0.02 + 0.95 * down) * (0.66 + 0.38 * tier + 0.5 * boughs) * smoothstep(1.0, 0.86, down);
  return vec3(reach - abs(card.x), card.x / (0.05 + down), tier);
}

void main() {
  vec2 place = vLumps + vCard.z * vec2(3.1, 7.7);
  vec3 lumps = texture2D(noise, place).rgb, spire = conifer(vCard.xy, fract(vCard.z));
  float rim = length(vCard.xy), grown = sqrt(min(1.6 * vCard.w, 1.0)), cone = smoothstep(0.35, 0.8, vFacts.y);
  float ball = 0.84 * grown - rim + (0.75 * (lumps.r - 0.5) + 0.8 * (lumps.g - 0.5)) * min(4.0 * vCard.w, 1.0);
  if (vFacts.x < 0.5 && mix(ball, spire.x + grown - 1.0, cone) < 0.0) discard;
  vec2 disc = mix(vCard.xy, vec2(0.8 * spire.y, 0.15 + 0.4 * spire.z), cone);
  vec3 normal = normalize(vRight * disc.x + vUp * disc.y + normalize(vNormal) * sqrt(max(0.8 - dot(disc, disc), 0.05)));
  float openness = saturate(mix(0.42 + 0.42 * normal.y + 1.1 * (lumps.r - 0.5), 0.1 + 0.55 * spire.z + 0.2 * vCard.y, cone) + 0.9 * (lumps.g - 0.5));
  #ifdef IN_SCENE
    if (vFacts.x > 0.5) surface(vColour, normalize(vNormal), 0.4);
    else surface(vColour * (0.2 + 0.7 * openness + 0.9 * (lumps.g - 0.5)), normal, openness);
  #else
    if (vFacts.x > 0.5) { show(misted(vColour * woodlandLight(vNormal, 0.4)), 1.0); return; }
    vec3 toward = texture2D(noise, place + 0.012 * vec2(dot(vRight, SUN), dot(vUp, SUN))).rgb;
    float relief = 3.2 * (lumps.r - toward.r) * (1.0 - cone) + 1.9 * (lumps.g - toward.g);
    // The shadow is looked up on the sunny side of the crown, which its own card cannot shade.
    float lit = sunshineAt(vPosition + min(vFacts.z, 8.0) * (0.7 * normalize(vNormal) + SUN), 0.85);
    float reflected = saturate(0.62 * dot(normal, SUN) + 0.2 + relief) * (0.35 + 0.8 * openness);
    show(misted(vColour * (woodlandLight(normal, 0.9 * openness) + 0.85 * SUNLIGHT * reflected * lit)), 1.0);
  #endif
}
