// position.x runs across the blade from -1 to 1, and position.y up it from 0 to 1.
uniform sampler2D noise;
varying float vHeight, vTint;

void main() {
  float share = (float(gl_InstanceID) + 0.5) / float(BLADES);
  vec3 chance = scatter(share), more = scatter(share + 0.37);
  // Blades thin out and shorten away from the tree, until only the ground's texture is left.
  float radius = 26.0 * share * (0.55 + 0.45 * share) + 0.3 * more.z;
  float bearing = PI * (chance.x + 0.01 * more.y);
  vec3 root = radius * vec3(cos(bearing), 0.0, sin(bearing));
  float lush = smoothstep(0.3, 0.75, textureLod(noise, root.xz * 0.06, 0.0).r);
  float height = (0.09 + 0.16 * lush) * (1.0 + 0.45 * chance.y) * (1.0 - share * share * share);
  vec3 side = vec3(cos(PI * more.x), 0.0, sin(PI * more.x)) * (0.008 + 0.014 * share);
  vec3 lean = 0.6 * vec3(chance.z, 0.0, more.y) * position.y;
  vHeight = position.y;
  vTint = more.z;
  place(root + side * position.x + (vec3(0.0, 1.0, 0.0) + lean) * position.y * height, vec3(0.0, 1.0, 0.0));
}
