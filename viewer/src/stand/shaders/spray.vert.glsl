// position.x runs across the spray from -1 to 1, and position.y from its stalk at 0 to its tip at 1.
varying vec4 vUv;
varying vec3 vOutward, vColour;
varying vec2 vOpenness;

void main() {
  float rank = run.z + position.z;
  if (rank >= run.w) { skip(); return; }
  findPlant();
  vec4 facts = floats(int(run.y) + 1);
  Posed twig = pose(int(facts.w + rank));
  vec3 chance = scatter(twig.pattern), more = scatter(twig.pattern + 0.37);
  vec3 outward = normalize(axes * (twig.rest - UP * 0.85 * facts.z) + 1e-4 * UP);

  float merging = mergingOf(facts.y), merged = smoothstep(1.3, 2.6, merging);
  float scale = sqrt(length(axes[0]) * length(axes[2]));
  float near = facts.x * scale * (1.0 + 0.2 * more.z);
  float size = near * merging * dwindlingOf(rank);

  // A spray leaves its twig at an angle, and turns its face to the light. A merged one faces any way.
  vec3 stalk = normalize(normalize(axes * twig.along) + chance * vec3(0.9, 0.9, 0.4) + 0.3 * outward - 0.2 * UP);
  // A conifer's merged spray is a bough: it droops away from the stem, keeps its point, and is short where the spire is narrow.
  float bough = figure.z == NEEDLE ? merged : 0.0;
  vec3 radial = axes * vec3(twig.rest.xy, 0.0);
  size = mix(size, min(1.7 * size, 1.3 * min(size, near) + 1.8 * length(radial)), bough);
  stalk = normalize(mix(stalk, normalize(radial + 1e-3 * stalk) - UP * (0.4 + 0.15 * chance.z), bough));
  vec3 facing = UP + 0.8 * outward + mix(0.65, 1.3, merged) * more;
  float rock = length(wind) * state.w * twig.exposure / merging * (figure.z == NEEDLE ? 0.05 : 0.2) *
               sin(seconds * (5.0 + 2.0 * chance.z) + 9.0 * more.y + 5.0 * setting.w);
  vec3 side = normalize(cross(stalk, facing));
  side = normalize(side + rock * cross(side, stalk));
  stalk = normalize(stalk + 0.5 * rock * cross(side, stalk));
  vec3 face = cross(side, stalk);

  vec3 centre = twig.position + stalk * 0.5 * min(size, near) - mix(outward * 0.25, stalk * 0.2, bough) * max(size - near, 0.0);
  vUv = vec4(0.5 + 0.5 * position.x * sign(chance.x), position.y, float(figure.z) - 1.0, merged - bough);
  vOutward = mat3(modelMatrix) * outward;
  vColour = gusted(foliageOf(uint(setting.z), setting.w) * (1.0 + 0.14 * chance.y), state.w * twig.exposure);
  vOpenness = vec2(twig.openness, twig.exposure);
  place(centre + size * (stalk * (position.y - 0.5) + side * 0.5 * position.x), face);
}
