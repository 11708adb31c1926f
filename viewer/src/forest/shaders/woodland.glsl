// Light and air under trees. It continues shaders/lit.frag.glsl.
uniform mat4 directionalShadowMatrix[1];
// The share of the sky that crowns hide from the eye.
uniform float enclosure;

const vec3 TRANSLUCENCE = vec3(1.15, 1.2, 0.35);

// What the canopy takes from the sky's light, it partly gives back as green and gold.
vec3 woodlandLight(vec3 normal, float openness) {
  return ambient(normal, openness) * (0.55 + 0.4 * openness) + vec3(0.2, 0.2, 0.09) * (1.0 - openness) * (0.75 + 0.6 * dot(normal, SUN));
}

// Beyond the shadow map, `guess` says how much of the sun gets here.
float sunshineAt(vec3 point, float guess) {
  #if defined(USE_SHADOWMAP) && NUM_DIR_LIGHT_SHADOWS > 0
    DirectionalLightShadow light = directionalLightShadows[0];
    vec4 place = directionalShadowMatrix[0] * vec4(point, 1.0);
    float beyond = smoothstep(0.4, 0.49, distance(place.xy, vec2(0.5)));
    if (beyond == 1.0) return guess;
    return mix(getShadow(directionalShadowMap[0], light.shadowMapSize, 1.0, light.shadowBias, light.shadowRadius, place), guess, beyond);
  #else
    return guess;
  #endif
}

uniform float shadowSlack;

float sunshine(float openness) {
  return sunshineAt(vPosition + shadowSlack * SUN, smoothstep(0.15, 0.75, openness));
}

vec3 barkLight(vec3 normal, float openness) {
  return woodlandLight(normal, openness) + SUNLIGHT * max(dot(normal, SUN), 0.0) * sunshine(openness);
}

// `sky` is the share that a leaf sees through its own crown, and through those of the stand.
vec3 leafLight(vec3 face, vec3 outward, vec2 sky, float merged) {
  vec3 view = normalize(cameraPosition - vPosition);
  // Some of the crown's own roundness in the normal makes it read as one body.
  vec3 normal = normalize(face + (0.7 + merged) * outward);
  float openness = (0.15 + 0.85 * sky.x) * sky.y;
  float reflected = max(0.8 * dot(normal, SUN) + 0.2, 0.0);
  float through = max(-dot(face, SUN), 0.0) * (0.5 + 0.5 * pow(max(-dot(view, SUN), 0.0), 3.0));
  vec3 direct = 0.8 * SUNLIGHT * (reflected + through * TRANSLUCENCE) * sunshine(openness) * mix(1.0, 0.35 + 0.7 * sky.x, merged);
  // Seen from below, a leaf glows with the sky behind it.
  vec3 glow = TRANSLUCENCE * max(-face.y, 0.0) * (0.05 + 0.75 * openness);
  return woodlandLight(normal, openness) + glow + direct;
}

vec3 misted(vec3 colour) {
  float away = distance(vPosition, cameraPosition);
  colour = mix(colour, vec3(0.15, 0.21, 0.15), enclosure * (1.0 - exp(-0.0045 * away)));
  // Nothing is drawn beyond FARTHEST_SIGHT, and the haze closes before that.
  float clear = exp(-0.00016 * away) * smoothstep(FARTHEST_SIGHT, 0.3 * FARTHEST_SIGHT, away);
  return mix(HAZE, colour, clear);
}

float coverageOf(float cover) {
  return saturate((cover - 0.35) / max(fwidth(cover), 0.15));
}
