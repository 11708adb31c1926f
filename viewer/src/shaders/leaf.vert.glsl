// position.x runs across the leaf from -1 to 1, and position.y from its stalk at 0 to its tip at 1.
attribute vec4 weights0, slopes0, along0, across0;
uniform vec3 up, heart;
uniform float width, spread, droop, overlap, flutter, skyward;
varying vec2 vUv;
varying vec3 vOutward, vChance;
varying float vOpenness;

void main() {
  Posed twig = pose(weights0, slopes0, along0.xyz);
  vec3 chance = scatter(along0.w), more = scatter(along0.w + 0.37);
  vec3 outward = normalize(twig.position - heart + 1e-6 * up);

  // A leaf leaves its twig at an angle, hangs by its weight and turns its face to the light.
  vec3 midrib = normalize(along0.xyz + spread * (across0.xyz + 0.35 * chance));
  midrib = normalize(midrib - up * droop * (1.0 + 0.6 * more.x));
  vec3 facing = skyward * (up + 0.7 * outward) + 0.5 * more + 0.3 * cross(along0.xyz, across0.xyz);
  vec3 side = follow(twig, normalize(cross(midrib, facing)));
  midrib = follow(twig, midrib);
  vec3 face = cross(side, midrib);

  // It rocks on its stalk as its twig travels, so a still tree has still leaves.
  float rock = flutter * sin(dot(twig.position, chance) * 26.0 + 9.0 * more.y);
  side = side * cos(rock) + face * sin(rock);
  midrib = normalize(midrib + 0.4 * rock * face);
  face = cross(side, midrib);

  float fold = 0.3 * abs(position.x) * width, curl = 0.22 * spread * position.y * position.y;
  vec3 offset = midrib * (position.y - overlap) + side * position.x * width + face * (fold - curl);
  vUv = vec2(0.5 + 0.5 * position.x, position.y);
  vOutward = normalize(mat3(modelMatrix) * outward);
  vChance = chance;
  vOpenness = across0.w;
  place(twig.position + offset * twig.size * (1.0 + 0.25 * more.z),
        face - 0.35 * position.x * side + 0.35 * position.y * spread * midrib);
}
