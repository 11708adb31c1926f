import { DataTexture, RGBAIntegerFormat, UnsignedIntType, Vector2, type WebGLRenderer } from "three";

/** The one texture that holds a stand. viewer/wasm/forest/atlas.h says what goes where. */
export class Atlas {
  readonly width: number;
  readonly texture: DataTexture;

  constructor(
    private readonly renderer: WebGLRenderer,
    texels: number,
  ) {
    // Every browser allows 2048 by 2048.
    this.width = texels > 2048 ** 2 ? 4096 : 2048;
    this.texture = new DataTexture(null, this.width, Math.ceil(texels / this.width), RGBAIntegerFormat, UnsignedIntType);
    this.texture.source.dataReady = false;
    this.texture.needsUpdate = true;
    renderer.initTexture(this.texture);
  }

  /** Each write is a texel with its address and its length, and then its texels. */
  write(writes: Uint32Array): void {
    for (let at = 0; at < writes.length; ) {
      let [address, left] = [writes[at], writes[at + 1]];
      for (at += 4; left > 0; ) {
        const corner = new Vector2(address % this.width, Math.floor(address / this.width));
        const width = Math.min(left, this.width - corner.x);
        const rows = width === this.width ? Math.floor(left / width) : 1;
        const count = width * rows;
        this.renderer.copyTextureToTexture(new DataTexture(writes.subarray(at, at + 4 * count), width, rows), this.texture, null, corner);
        [address, left, at] = [address + count, left - count, at + 4 * count];
      }
    }
  }
}
