import { AnimationMixer, LoopOnce, Mesh, Texture, Vector3 } from "three";
import { type GLTF, GLTFLoader } from "three/addons/loaders/GLTFLoader.js";

/** A GLB as three.js plays it. */
export class ThreePlayer {
  /** Depth first. */
  readonly meshes: Mesh[] = [];
  private readonly mixer: AnimationMixer;

  private constructor(
    readonly gltf: GLTF,
    private readonly clip: number,
  ) {
    gltf.scene.traverse((object) => object instanceof Mesh && this.meshes.push(object));
    this.mixer = new AnimationMixer(gltf.scene);
  }

  static async load(bytes: Buffer, clip = 0): Promise<ThreePlayer> {
    // Node cannot decode images.
    const loader = new GLTFLoader().register(() => ({ name: "blank", loadTexture: async () => new Texture() }));
    return new ThreePlayer(await loader.parseAsync(new Uint8Array(bytes).buffer, ""), clip);
  }

  /** `seconds` count from the clip's first key. */
  seek(seconds: number): void {
    const clip = this.gltf.animations[this.clip];
    const start = Math.min(...clip.tracks.map(({ times }) => times[0]));
    const action = this.mixer.clipAction(clip).reset().setLoop(LoopOnce, 1).play();
    action.clampWhenFinished = true;
    // As a float, like the keys, so that a step falls on the right side.
    this.mixer.setTime(Math.fround(start + seconds));
    this.gltf.scene.updateMatrixWorld(true);
  }

  vertices(mesh: Mesh): Vector3[] {
    return Array.from({ length: mesh.geometry.attributes.position.count }, (_, i) =>
      mesh.localToWorld(mesh.getVertexPosition(i, new Vector3())),
    );
  }

  /** The corners of every triangle, anticlockwise from the front. */
  triangles(): Vector3[][] {
    return this.meshes.flatMap((mesh) => {
      const vertices = this.vertices(mesh);
      const corners = mesh.geometry.index ? Array.from(mesh.geometry.index.array, (i) => vertices[i]) : vertices;
      const order = mesh.matrixWorld.determinant() < 0 ? [0, 2, 1] : [0, 1, 2];
      return Array.from({ length: corners.length / 3 }, (_, face) => order.map((i) => corners[3 * face + i]));
    });
  }
}
