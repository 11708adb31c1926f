import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { aspen } from "./program";

/** One blue pixel. */
const blue = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVR4nGNgYPgPAAEDAQAIicLsAAAAAElFTkSuQmCC";

/** mesh.obj: a red pole of 10 m, with cards on its upper half whose image is blue. It has y up. */
export function writeMeshTree(folder: string): void {
  const rows = ["mtllib mesh.mtl", "vt 0 0", "usemtl bark"];
  const addQuad = (...corners: number[][]): number => rows.push(...corners.map((corner) => `v ${corner.join(" ")}`), "f -4/1 -3/1 -2/1 -1/1");
  const around = (turn: number, reach: number, y: number): number[] => [reach * Math.cos(turn), y, reach * Math.sin(turn)];
  for (let y = 0; y < 10; y++) {
    for (const [from, to] of [[0, 2], [2, 4], [4, 0]]) addQuad(around(to, 0.2, y), around(from, 0.2, y), around(from, 0.2, y + 1), around(to, 0.2, y + 1));
  }
  rows.push("usemtl leaves");
  for (let card = 0; card < 30; card++) {
    const [turn, y] = [2.4 * card, 6 + card / 8];
    addQuad(around(turn, 0.2, y), around(turn, 0.5, y - 0.2), around(turn, 0.8, y), around(turn, 0.5, y + 0.2));
  }
  writeFileSync(join(folder, "mesh.obj"), rows.join("\n") + "\n");
  writeFileSync(join(folder, "mesh.mtl"), "newmtl bark\nKd 1 0 0\nnewmtl leaves\nKd 1 1 1\nmap_Kd blue.png\n");
  writeFileSync(join(folder, "blue.png"), Buffer.from(blue, "base64"));
}

/** Four limp red poles in a row across the view, each turned another way. The second is a mesh, with blue leaves. */
export function makeStand(folder: string): void {
  const pole = "leaf_shape = none\nbark_colour = 255, 0, 0\ntip_radius = 0.12\npipes_per_metre = 0\nstiffness = 1.5e8\n";
  writeFileSync(join(folder, "pole.recipe"), `${pole}axiom = F(2) F(2) F(2) F(2) F(2)\n`);
  writeFileSync(join(folder, "map.csv"), "species,model\n*,pole.recipe\nm,mesh.obj\n");
  writeMeshTree(folder);
  writeFileSync(join(folder, "list.txt"), "%Descr:\n% x y az name\n-9 0 0 p\n-3 0 90 m\n3 0 180 p\n9 0 250 p\n");
  aspen(folder, "forest list.txt --species map.csv --representatives 1 --wind 14 --direction 180 -o stand");
}
