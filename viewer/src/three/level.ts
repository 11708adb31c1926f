import { BufferAttribute, BufferGeometry } from "three";
import type { LevelShape } from "../decoder/figure_shape";

/** One geometry for each part. They share their vertices, and `own` replaces some of the attributes. */
export function geometriesOf(shape: LevelShape, own: Record<string, BufferAttribute> = {}): BufferGeometry[] {
  const { positions, normals, uvs, colours, joints, weights, indices, partEnds } = shape;
  const given = { position: [positions, 3], normal: [normals, 3], uv: [uvs[0], 2], uv1: [uvs[1], 2], color: [colours, 4], skinIndex: [joints, 4], skinWeight: [weights, 4] } as const;
  const attributes = Object.entries(given).flatMap(([name, [array, size]]) =>
    array.length > 0 || name === "position" ? [[name, own[name] ?? new BufferAttribute(array, size)] as const] : [],
  );
  return Array.from(partEnds, (end, part) => {
    const geometry = new BufferGeometry().setIndex(new BufferAttribute(indices.subarray(partEnds[part - 1] ?? 0, end), 1));
    for (const [name, attribute] of attributes) geometry.setAttribute(name, attribute);
    return geometry;
  });
}

/** A level of detail, which every copy of a file shares. It is freed once the file and they have all let go. */
export class Level {
  readonly geometries: BufferGeometry[];
  private holders = 1;

  constructor(readonly shape: LevelShape) {
    this.geometries = shape.jointCount > 0 ? geometriesOf(shape) : [];
  }

  /** Holds `next` in the place of `last`. */
  static swap<Next extends Level | undefined>(last: Level | undefined, next: Next): Next {
    if (next) next.holders++;
    if (last && --last.holders === 0) for (const geometry of last.geometries) geometry.dispose();
    return next;
  }
}
