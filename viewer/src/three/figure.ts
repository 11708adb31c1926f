import { Box3, BufferAttribute, BufferGeometry, Group, LineBasicMaterial, LineSegments, type Material, Matrix4, Mesh, type Object3D, Points, PointsMaterial, Sphere, Vector3 } from "three";
import type { Outline } from "../decoder/figure_shape";
import type { Header } from "../decoder/types";
import { type Joints, posed } from "./joints";
import { geometriesOf, Level } from "./level";
import type { Materials } from "./materials";
import type { Onlooker } from "./onlooker";
import { leafShadowMaterial, SkinnedPart } from "./part";

/** From the file's axes to a model's, in which y is up and a plant's trunk stands at the origin. */
export function uprighting({ up: axis }: Header, { foot }: Outline): Matrix4 {
  const [up, right] = [new Vector3().setComponent(axis, 1), new Vector3().setComponent(axis === 0 ? 2 : 0, 1)];
  const turn = new Matrix4().makeBasis(right, up, right.clone().cross(up)).transpose();
  return turn.setPosition(new Vector3(...foot).applyMatrix4(turn).negate());
}

/** The parts of one model, which are in the file's own axes. They stay the same objects as the file refines. */
export abstract class Figure extends Group {
  abstract readonly parts: Mesh[];
  level?: Level;
  /** Poses that it has done with. */
  readonly spares: ArrayBuffer[] = [];
  protected readonly bounds = { boundingBox: new Box3(), boundingSphere: new Sphere() };

  constructor(
    header: Header,
    outline: Outline,
    readonly materials: Materials,
  ) {
    super();
    this.applyMatrix4(uprighting(header, outline));
  }

  /** It takes over `pose`. `bounds` has the low and the high corner of a skinned figure. */
  abstract show(level: Level, pose: Float32Array<ArrayBuffer>, bounds: number[], outline: Outline): void;
  /** Shows what `other` does. */
  abstract mirror(other: this, outline: Outline): void;

  release(): void {
    this.removeFromParent();
    this.level = Level.swap(this.level, undefined);
  }

  protected addParts<Part extends Mesh>(outline: Outline, make: (material: Material) => Part): Part[] {
    return outline.parts.map(({ name, material }) => {
      const part = Object.assign(make(this.materials.list[material]), { name, castShadow: true, receiveShadow: true });
      this.add(part);
      return part;
    });
  }
}

/** A plant, a rig or a still mesh. The GPU poses it from triangles that all its copies share. */
export class SkinnedFigure extends Figure {
  readonly parts: SkinnedPart[];
  joints?: Joints;

  constructor(header: Header, outline: Outline, materials: Materials, onlooker: Onlooker) {
    super(header, outline, materials);
    this.parts = this.addParts(outline, (material) => Object.assign(new SkinnedPart(undefined, material), this.bounds, { onlooker }));
    if (!header.isMesh && outline.hasLeaves) this.parts[1].customDepthMaterial = leafShadowMaterial();
  }

  show(level: Level, pose: Float32Array<ArrayBuffer>, bounds: number[]): void {
    if (level !== this.level) this.joints = void this.joints?.dispose();
    this.level = Level.swap(this.level, level);
    this.joints = posed(this.joints, level.shape.jointCount, pose, this.spares);
    this.parts.forEach((part, index) => Object.assign(part, { geometry: level.geometries[index], skeleton: this.joints }));
    this.bounds.boundingBox.setFromArray(bounds).getBoundingSphere(this.bounds.boundingSphere);
  }

  mirror({ level, joints, bounds: { boundingBox } }: this): void {
    if (level && joints) this.show(level, joints.matrices.slice(), [...boundingBox.min.toArray(), ...boundingBox.max.toArray()]);
  }

  override release(): void {
    super.release();
    this.joints?.dispose();
    for (const part of this.parts) part.customDepthMaterial?.dispose();
  }
}

/** A mesh whose every vertex comes from the worker: faces and lines, or bare points where there are neither. */
export class DeformingFigure extends Figure {
  readonly parts: Mesh[];
  private extras: (Object3D & { geometry: BufferGeometry; material: Material })[] = [];
  /** The tracks, and each vertex's position and normal. */
  private posed: BufferAttribute[] = [];

  constructor(header: Header, outline: Outline, materials: Materials) {
    super(header, outline, materials);
    this.parts = this.addParts(outline, (material) => new Mesh(undefined, material));
  }

  show(level: Level, pose: Float32Array<ArrayBuffer>, _: number[], outline: Outline): void {
    if (level !== this.level) this.reshape(level, outline);
    const [tracks, positions, normals] = this.posed;
    const { length } = tracks.array;
    if (pose.length !== length + normals.array.length) return;
    tracks.set(pose.subarray(0, length));
    normals.set(pose.subarray(length));
    const places = level.shape.tracks;
    for (let vertex = 0; vertex < places.length; vertex++) {
      for (let axis = 0; axis < 3; axis++) positions.array[3 * vertex + axis] = pose[3 * places[vertex] + axis];
    }
    for (const attribute of this.posed) attribute.needsUpdate = true;
    this.spares.push(pose.buffer);
    this.bounds.boundingBox.setFromArray(tracks.array).getBoundingSphere(this.bounds.boundingSphere);
  }

  mirror({ level, posed: [tracks, , normals] }: this, outline: Outline): void {
    if (!level) return;
    const pose = new Float32Array(tracks.array.length + normals.array.length);
    pose.set(tracks.array);
    pose.set(normals.array, tracks.array.length);
    this.show(level, pose, [], outline);
  }

  override release(): void {
    super.release();
    this.dropShape();
  }

  private reshape(level: Level, { lines, materials, parts }: Outline): void {
    const { trackCount = 0, edges = new Uint32Array(), parts: ends = [] } = lines ?? {};
    const { tracks: places, indices } = level.shape;
    this.dropShape();
    this.level = Level.swap(this.level, level);
    const [tracks, position, normal] = (this.posed = [trackCount, places.length, places.length].map((count) => new BufferAttribute(new Float32Array(3 * count), 3)));
    geometriesOf(level.shape, { position, normal }).forEach((geometry, part) => (this.parts[part].geometry = Object.assign(geometry, this.bounds)));
    const onTracks = (): BufferGeometry => Object.assign(new BufferGeometry().setAttribute("position", tracks), this.bounds);
    ends.forEach(({ edgeEnd }, part) => {
      const own = edges.subarray(ends[part - 1]?.edgeEnd ?? 0, edgeEnd);
      if (own.length === 0) return;
      const material = new LineBasicMaterial();
      material.color.setRGB(...materials[parts[part].material].baseColour);
      this.extras.push(Object.assign(new LineSegments(onTracks().setIndex(new BufferAttribute(own, 1)), material), { castShadow: true }));
    });
    if (indices.length + edges.length === 0) {
      this.extras.push(new Points(onTracks(), new PointsMaterial({ color: this.materials.list[0].color, size: 4, sizeAttenuation: false })));
    }
    for (const extra of this.extras) this.add(extra);
  }

  private dropShape(): void {
    for (const { geometry } of [...this.parts, ...this.extras]) geometry.dispose();
    for (const extra of this.extras.splice(0)) extra.removeFromParent().material.dispose();
  }
}
