import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, afterEach, before, describe, it } from "node:test";
import type { Browser } from "playwright-core";
import { aspen } from "./program";
import { launch } from "./viewer_page";
import { numbersIn, openXite, type Stage } from "./x_ite_page";

let seed = 1;
const roll = (sides: number) => (seed = (seed * 48271) % 2147483647) % sides;
const list = <T>(count: number, make: (index: number) => T) => Array.from({ length: count }, (_, index) => make(index));
const numbers = (count: number, sides: number) => list(count, () => roll(sides) / sides).join(" ");

/** A bumpy sheet of quads and triangles with holes, flipped faces and stray polygons, and every kind of layer. */
function faceSet(id: number): string {
  const side = 7, count = side * side;
  const faces = list(count - side, (at) => [at, at + 1, at + side + 1, at + side])
    .filter(([at]) => at % side < side - 1 && roll(9) > 0)
    .flatMap(([a, b, c, d]) => (roll(3) < id ? [[a, b, c, d]] : [[a, b, c], [a, c, d]]))
    .map((face) => (roll(8) ? face : face.reverse()))
    .concat(list(id, () => list(3 + roll(4), () => roll(count))));
  const indices = (pick: (vertex: number) => number) => faces.map((face) => `${face.map(pick).join(" ")} -1`).join(" ");
  const points = list(count + 1, (at) => `${(at % side) / 3} ${Math.floor(at / side) / 3} ${roll(id % 2 ? 3 : 99) / 99}`);
  return `Shape { geometry DEF Faces${id} IndexedFaceSet { solid FALSE
    coord DEF Points${id} Coordinate { point [${points}] } coordIndex [${indices((vertex) => vertex)}]
    texCoord DEF Map${id} TextureCoordinate { point [${numbers(2 * count, 50)}] }
    texCoordIndex [${indices((vertex) => (roll(5) ? vertex : roll(count)))}]
    color DEF Colours${id} Color { color [${numbers(15, 10)}] } colorPerVertex FALSE colorIndex [${faces.map(() => roll(5))}]
    normal DEF Normals${id} Normal { vector [${numbers(3 * count, 97)}] } } }`;
}

const body = `DEF Arm Transform { children [ ${list(4, faceSet).join("\n")} Shape { geometry PointSet { coord USE Points1 } } ] }
DEF Shift PositionInterpolator { key [0 0.3333 0.6667 1] keyValue [${numbers(12, 997)}] }
DEF Turn OrientationInterpolator { key [0 0.2 0.71 1] keyValue [0 0 1 0, ${numbers(12, 997)}] }
DEF Clock TimeSensor { cycleInterval 60 loop TRUE }
ROUTE Clock.fraction_changed TO Shift.set_fraction ROUTE Shift.value_changed TO Arm.set_translation
ROUTE Clock.fraction_changed TO Turn.set_fraction ROUTE Turn.value_changed TO Arm.set_rotation`;

const codedFields = [
  ...list(4, (id) => [
    ...["coordIndex", "texCoordIndex", "colorIndex"].map((field) => [`Faces${id}`, field]),
    [`Points${id}`, "point"], [`Map${id}`, "point"], [`Colours${id}`, "color"], [`Normals${id}`, "vector"],
  ]).flat(),
  ["Shift", "key"], ["Shift", "keyValue"], ["Turn", "key"], ["Turn", "keyValue"],
];

describe("VRML in X_ITE", () => {
  const folder = mkdtempSync(join(tmpdir(), "aspen-vrml-"));
  let browser: Browser;
  let stage: Stage;

  before(async () => {
    browser = await launch();
    stage = await openXite(browser, folder);
  });

  afterEach(() => assert.deepEqual(stage.complaints, []));

  after(async () => {
    await stage?.close();
    await browser?.close();
    rmSync(folder, { recursive: true });
  });

  async function assertMoves(name: string, field: string): Promise<void> {
    const first = await numbersIn(stage.page, name, field);
    await stage.page.evaluate(() => X3D.getBrowser().nextFrame().then(() => X3D.getBrowser().nextFrame()));
    assert.notDeepEqual(await numbersIn(stage.page, name, field), first);
  }

  for (const [extension, header] of [["wrl", "#VRML V2.0 utf8"], ["x3dv", "#X3D V3.3 utf8\nPROFILE Interchange"]]) {
    it(`decodes a packed .${extension} to what unpack gives, and plays it`, async () => {
      writeFileSync(join(folder, `scene.${extension}`), `${header}\n${body}`);
      aspen(folder, `vrml pack scene.${extension} -o packed.${extension}`);
      aspen(folder, `vrml unpack packed.${extension} -o plain.${extension}`);
      const read = () => Promise.all(codedFields.map(([name, field]) => numbersIn(stage.page, name, field)));
      await stage.show(`plain.${extension}`);
      const expected = await read();
      await stage.show(`packed.${extension}`);
      (await read()).forEach((decoded, at) => {
        assert.ok(decoded.length > 0 && decoded.length === expected[at].length, String(codedFields[at]));
        assert.ok(decoded.every((value, i) => Math.abs(value - expected[at][i]) < 1e-6), String(codedFields[at]));
      });
      await assertMoves("Arm", "translation");
      await assertMoves("Arm", "rotation");
    });
  }

  it("plays a decoded mesh", async () => {
    aspen(folder, "encode scene.wrl --fps 1 -o scene.aspen");
    aspen(folder, "decode scene.aspen -o decoded.wrl");
    await stage.show("decoded.wrl");
    await assertMoves("Points", "point");
  });

  it("sways a plant", async () => {
    writeFileSync(join(folder, "twig.obj"), "v 0 0 0\nv 0 0 1\nv 0 0.1 2\nv 0.1 0 1.05\nl 1 2 3\nl 2 4\n");
    aspen(folder, "encode twig.obj --wind 25 --seconds 2 --loop --tolerance 2mm -o twig.aspen");
    aspen(folder, "decode twig.aspen -o twig.wrl");
    await stage.show("twig.wrl");
    await assertMoves("Points", "point");
    await assertMoves("Spray0", "translation");
  });
});
