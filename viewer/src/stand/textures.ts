import { DataArrayTexture, Texture, type WebGLRenderer } from "three";

/**
 * The stand's two textures, which are filled a little at a time and have no copy outside the GPU. They are made with WebGL's own
 * calls, since those of three.js for that differ from one release to the next.
 */
export class StandTextures {
  /** viewer/wasm/forest/atlas.h says what goes where. */
  readonly atlas = new Texture();
  /** The images of its meshes, each stretched to fill a layer. */
  readonly layers = new DataArrayTexture();
  /** Images that the browser is still decoding. */
  pending = 0;
  private readonly gl: WebGL2RenderingContext;
  private readonly handles: WebGLTexture[];
  private width = 0;
  private disposed = false;

  constructor(
    readonly renderer: WebGLRenderer,
    layerCount: number,
    private readonly layerSide: number,
  ) {
    const gl = (this.gl = renderer.getContext() as WebGL2RenderingContext);
    this.handles = [this.atlas, this.layers].map((texture) => Object.assign(renderer.properties.get(texture) as object, { __webglTexture: gl.createTexture() }).__webglTexture);
    const side = layerCount > 0 ? layerSide : 1;
    this.onLayers(() => {
      gl.texStorage3D(gl.TEXTURE_2D_ARRAY, Math.floor(Math.log2(side)) + 1, gl.SRGB8_ALPHA8, side, side, Math.max(layerCount, 1));
      gl.texParameteri(gl.TEXTURE_2D_ARRAY, gl.TEXTURE_MIN_FILTER, gl.LINEAR_MIPMAP_LINEAR);
    });
  }

  /** WebGL promises only 2,048 on a side. Beyond 4,096, an address would not fit its float. */
  get mostTexels(): number {
    return Math.min(this.renderer.capabilities.maxTextureSize, 4096) ** 2;
  }

  /** Each write is a texel with its address and its length, and then its texels. */
  write(texels: number, writes: Uint32Array): void {
    const { gl } = this;
    if (writes.length === 0) return;
    this.using(gl.TEXTURE_2D, gl.TEXTURE_BINDING_2D, this.handles[0], () => {
      if (this.width === 0) {
        this.width = texels > 2048 ** 2 ? Math.sqrt(this.mostTexels) : 2048;
        gl.texStorage2D(gl.TEXTURE_2D, 1, gl.RGBA32UI, this.width, Math.ceil(texels / this.width));
        for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) gl.texParameteri(gl.TEXTURE_2D, filter, gl.NEAREST);
      }
      for (let at = 0; at < writes.length; ) {
        let [address, left] = [writes[at], writes[at + 1]];
        for (at += 4; left > 0; ) {
          const [column, row] = [address % this.width, Math.floor(address / this.width)];
          const width = Math.min(left, this.width - column);
          const rows = width === this.width ? Math.floor(left / width) : 1;
          const count = width * rows;
          gl.texSubImage2D(gl.TEXTURE_2D, 0, column, row, width, rows, gl.RGBA_INTEGER, gl.UNSIGNED_INT, writes, at);
          [address, left, at] = [address + count, left - count, at + 4 * count];
        }
      }
    });
  }

  async addLayer(index: number, image: Blob): Promise<void> {
    const { gl, layerSide: side } = this;
    this.pending++;
    try {
      const bitmap = await createImageBitmap(image, { resizeWidth: side, resizeHeight: side, resizeQuality: "high", premultiplyAlpha: "none", colorSpaceConversion: "none" });
      this.onLayers(() => {
        gl.texSubImage3D(gl.TEXTURE_2D_ARRAY, 0, 0, 0, index, side, side, 1, gl.RGBA, gl.UNSIGNED_BYTE, bitmap);
        gl.generateMipmap(gl.TEXTURE_2D_ARRAY);
      });
    } catch {
      console.warn(`The browser cannot decode the stand's image ${index}.`);
    }
    this.pending--;
  }

  dispose(): void {
    this.disposed = true;
    for (const handle of this.handles) this.gl.deleteTexture(handle);
  }

  private onLayers(work: () => void): void {
    this.using(this.gl.TEXTURE_2D_ARRAY, this.gl.TEXTURE_BINDING_2D_ARRAY, this.handles[1], work);
  }

  /** Leaves WebGL as three.js believes it to be. */
  private using(target: number, binding: number, handle: WebGLTexture, work: () => void): void {
    const { gl } = this;
    if (this.disposed) return;
    const switches = [gl.UNPACK_FLIP_Y_WEBGL, gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL];
    const [bound, ...before] = [binding, ...switches].map((name) => gl.getParameter(name));
    gl.bindTexture(target, handle);
    for (const name of switches) gl.pixelStorei(name, false);
    work();
    switches.forEach((name, i) => gl.pixelStorei(name, before[i]));
    gl.bindTexture(target, bound);
  }
}
