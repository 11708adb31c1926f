import { BufferGeometry, Color, LineBasicMaterial, LineSegments, Mesh, Points, PointsMaterial, Vector3 } from "three";
import { MeshGeometry } from "./mesh_geometry";
import { clothColour, MeshMaterials } from "./mesh_materials";
import type { MeshShape } from "./mesh_shape";
import { type Stage, stageSize } from "./stage";
import type { Header, Stream } from "./stream";
import { Subject } from "./subject";

const wireColour = new Color(0x3a2a20);
const clearance = 0.03 * stageSize;

/** Faces and lines, or bare points where there are neither. */
export class MeshSubject extends Subject {
  readonly elevation = 0.2;
  private readonly up: number;
  private readonly materials = this.own(new MeshMaterials(() => this.shade()));
  private readonly faces = new Mesh();
  private readonly lines = new LineSegments<BufferGeometry, LineBasicMaterial[]>(new BufferGeometry(), []);
  private readonly points = new Points(
    new BufferGeometry(),
    this.own(new PointsMaterial({ color: clothColour, size: 4, sizeAttenuation: false })),
  );
  private shape?: MeshShape;
  private geometry?: MeshGeometry;

  constructor(stream: Stream, stage: Stage, header: Header) {
    super(stream, stage, header);
    this.up = header.up;
    for (const part of [this.faces, this.lines, this.points]) {
      part.frustumCulled = false;
      part.castShadow = part !== this.points;
      this.group.add(part);
    }
    this.faces.receiveShadow = true;
    // A file does not say where its ground is, and a sheet that is flat at rest needs room to hang.
    const isSheet = Math.min(...this.box.getSize(new Vector3())) < 0.02 * stageSize;
    const lift = isSheet ? 0.5 * (stageSize - this.box.max.y) : 0;
    this.group.position.y += lift;
    this.box.translate(new Vector3(0, lift, 0)).expandByPoint(new Vector3());
  }

  reshape(): void {
    this.setShape(this.stream.meshShape());
  }

  pose(elapsed: number): void {
    this.setPose(this.stream.pose(), elapsed);
  }

  override dispose(): void {
    super.dispose();
    this.release();
  }

  private setShape(shape: MeshShape): void {
    this.release();
    this.shape = shape;
    this.geometry = new MeshGeometry(shape);
    for (const name of ["faces", "lines", "points"] as const) this[name].geometry = this.geometry[name];
    const colours = shape.materials.map((material) => new Color(...material.baseColour));
    this.lines.material = (colours.length > 0 ? colours : [wireColour]).map((color) => new LineBasicMaterial({ color }));
    this.shade();
  }

  private setPose(pose: Float32Array, elapsed: number): void {
    if (!this.shape?.trackCount) return;
    this.geometry?.pose(pose);
    let lowest = Infinity;
    for (let i = this.up; i < pose.length; i += 3) lowest = Math.min(lowest, pose[i]);
    const sunk = -this.heightOf(new Vector3().setComponent(this.up, lowest));
    // What sinks less than the grass is high stands on the ground. What sinks more is lifted out.
    if (sunk > clearance / 3) this.group.position.y += (sunk + clearance) * Math.min(1, 10 * elapsed);
  }

  private shade(): void {
    if (this.shape) this.faces.material = this.materials.make(this.shape);
    this.stage.redraw();
  }

  private release(): void {
    this.geometry?.dispose();
    for (const material of this.lines.material) material.dispose();
  }
}
