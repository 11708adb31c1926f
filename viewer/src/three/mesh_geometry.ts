import { BufferAttribute, BufferGeometry, Color, SRGBColorSpace } from "three";
import type { MeshShape } from "../decoder/mesh_shape";

/** From sRGB bytes with alpha. */
function linearColours(bytes: Uint8Array): BufferAttribute {
  const colours = Float32Array.from(bytes, (byte) => byte / 255);
  const colour = new Color();
  for (let i = 0; i < colours.length; i += 4) {
    colour.setRGB(colours[i], colours[i + 1], colours[i + 2], SRGBColorSpace).toArray(colours, i);
  }
  return new BufferAttribute(colours, 4);
}

/** The faces, lines and bare points of one shape. Each part is a group, whose material index is the part's. */
export class MeshGeometry {
  readonly faces = new BufferGeometry();
  readonly lines = new BufferGeometry();
  readonly points = new BufferGeometry();
  private readonly tracks: BufferAttribute;
  private readonly positions: BufferAttribute;
  private readonly normals: BufferAttribute;

  constructor(private readonly shape: MeshShape) {
    const vectors = (count: number): BufferAttribute => new BufferAttribute(new Float32Array(3 * count), 3);
    this.tracks = vectors(shape.trackCount);
    this.positions = vectors(shape.tracks.length);
    this.normals = vectors(shape.tracks.length);
    this.faces.setAttribute("position", this.positions).setAttribute("normal", this.normals);
    this.faces.setIndex(new BufferAttribute(shape.triangles, 1));
    if (shape.colours.length > 0) this.faces.setAttribute("color", linearColours(shape.colours));
    shape.uvs.forEach((uvs, set) => {
      if (uvs.length > 0) this.faces.setAttribute(set === 0 ? "uv" : `uv${set}`, new BufferAttribute(uvs, 2));
    });
    this.lines.setAttribute("position", this.tracks).setIndex(new BufferAttribute(shape.edges, 1));
    this.points.setAttribute("position", this.tracks);
    if (shape.triangles.length + shape.edges.length > 0) this.points.setDrawRange(0, 0);
    let [triangles, edges] = [0, 0];
    for (const { material, triangleEnd, edgeEnd } of shape.parts) {
      if (triangleEnd > triangles) this.faces.addGroup(triangles, triangleEnd - triangles, material);
      if (edgeEnd > edges) this.lines.addGroup(edges, edgeEnd - edges, material);
      [triangles, edges] = [triangleEnd, edgeEnd];
    }
  }

  /** `pose` has three floats for each track, and then for each vertex's normal. */
  pose(pose: Float32Array): void {
    const { length } = this.tracks.array;
    if (pose.length !== length + this.normals.array.length) return;
    this.tracks.set(pose.subarray(0, length));
    this.normals.set(pose.subarray(length));
    const { tracks } = this.shape;
    const positions = this.positions.array;
    for (let vertex = 0; vertex < tracks.length; vertex++) {
      for (let axis = 0; axis < 3; axis++) positions[3 * vertex + axis] = pose[3 * tracks[vertex] + axis];
    }
    this.tracks.needsUpdate = this.positions.needsUpdate = this.normals.needsUpdate = true;
  }

  dispose(): void {
    for (const geometry of [this.faces, this.lines, this.points]) geometry.dispose();
  }
}
