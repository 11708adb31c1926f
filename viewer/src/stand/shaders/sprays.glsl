uniform sampler2D sprays;

// The cover and the brightness of a spray. uv.z picks the leaf, and uv.w blends one spray into a cloud of them.
vec2 leafAt(vec4 uv) {
  vec2 place = (uv.xy + vec2(uv.z, 0.0)) / vec2(3.0, 2.0);
  vec2 texel = mix(texture2D(sprays, place).rg, texture2D(sprays, place + vec2(0.0, 0.5)).rg, uv.w);
  // Mipmaps blur the outlines. This keeps them from wasting away.
  float blur = max(length(dFdx(uv.xy)), length(dFdy(uv.xy)));
  return vec2(texel.r * (1.0 + min(2.0 * blur, 0.3)), texel.g / (texel.r + 1e-3));
}
