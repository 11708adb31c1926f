import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, describe, it } from "node:test";
import { validateBytes } from "gltf-validator";
import { Line3, type Mesh, SkinnedMesh, Vector3 } from "three";
import { glb, puppet } from "./gltf_inputs";
import { nativePoses, writeCloth, writeSapling } from "./inputs";
import { aspen } from "./program";
import { ThreePlayer } from "./three_player";

const folder = mkdtempSync(join(tmpdir(), "aspen-gltf-"));
const sharedMotion = join(process.env.SHARED_DATA ?? "", "motion");
const read = (name: string): Buffer => readFileSync(join(folder, name));
const upright = ({ x, y, z }: Vector3): Vector3 => new Vector3(x, z, -y);

/** Decodes a stream to GLB, which must pass Khronos's validator. */
async function exported(flags: string): Promise<ThreePlayer> {
  aspen(folder, `decode ${flags} -o out.glb`);
  const { issues } = await validateBytes(new Uint8Array(read("out.glb")), { ignoredIssues: ["UNUSED_OBJECT"] });
  assert.deepEqual(issues.messages.filter(({ severity }: { severity: number }) => severity === 0), []);
  return ThreePlayer.load(read("out.glb"));
}

/** The vertices of a stream as OBJ, and its faces as triangles or else its lines. */
function objOf(flags: string): { vertices: Vector3[]; cells: number[][] } {
  aspen(folder, `decode ${flags} -o out.obj`);
  const rows = read("out.obj").toString().split("\n").map((line) => line.split(" "));
  const all = (keyword: string): number[][] => rows.filter(([first]) => first === keyword).map((row) => row.slice(1).map(parseFloat));
  const triangles = all("f").flatMap((face) => face.slice(2).map((last, i) => [face[0], face[i + 1], last]));
  const cells = (triangles.length > 0 ? triangles : all("l")).map((cell) => cell.map((number) => number - 1));
  return { vertices: all("v").map((xyz) => new Vector3(...xyz)), cells };
}

/** The farthest that three.js puts a corner from where Aspen's decoder does, over every `stride`th frame. */
function largestGap(player: ThreePlayer, stream: string, stride = 1, turn = (point: Vector3) => point, flags = ""): number {
  const { fps, frames, points } = JSON.parse(aspen(folder, `info ${stream} --json`));
  const [poses, { cells }] = [nativePoses(folder, `${stream} ${flags}`.trim()), objOf(stream)];
  assert.ok(frames > 1 && cells.length > 0);
  let worst = 0;
  for (let frame = 0; frame < frames; frame += stride) {
    player.seek(frame / fps);
    const triangles = player.triangles();
    assert.equal(triangles.length, cells.length);
    triangles.forEach((theirs, face) => {
      const ours = cells[face].map((track) => turn(new Vector3().fromArray(poses, 3 * (frame * points + track))));
      const gapFrom = (first: number): number => Math.max(...ours.map((at, i) => at.distanceTo(theirs[(first + i) % 3])));
      worst = Math.max(worst, Math.min(gapFrom(0), gapFrom(1), gapFrom(2)));
    });
  }
  return worst;
}

function assertWithin(gap: number, bound: number): void {
  assert.ok(gap <= bound, `${gap} m is more than ${bound} m`);
}

after(() => rmSync(folder, { recursive: true }));

describe("a glTF clip", () => {
  writeFileSync(join(folder, "puppet.glb"), puppet());

  for (const [clip, name] of ["linear", "STEP", "3"].entries()) {
    it(`is coded as three.js plays it, rigged or baked, with --clip ${name}`, async () => {
      for (const version of [1, 2]) {
        aspen(folder, `encode puppet.glb --clip ${name} --tolerance 0.5mm --keep-face-order --format-version ${version} -o puppet.aspen`);
        assert.equal(JSON.parse(aspen(folder, "info puppet.aspen --json")).joints, version === 1 ? 0 : 3);
        assertWithin(largestGap(await ThreePlayer.load(puppet(), clip), "puppet.aspen"), 5.02e-4);
      }
    });
  }

  it("is coded as three.js plays it, for real files", { skip: !existsSync(sharedMotion) }, async () => {
    const real = (name: string): Buffer => readFileSync(join(sharedMotion, name));
    const fox = glb(JSON.parse(real("fox/Fox.gltf").toString()), real("fox/Fox.bin"));
    const cases = [
      { name: "golf_flag.glb", bytes: real("golf_flag.glb"), clip: 0, tolerance: 0.001, stride: 1 },
      { name: "fox/Fox.gltf", bytes: fox, clip: 2, tolerance: 0.02, stride: 1 },
      { name: "sapling_skinned.glb", bytes: real("sapling_skinned.glb"), clip: 0, tolerance: 0.005, stride: 80 },
    ];
    for (const { name, bytes, clip, tolerance, stride } of cases) {
      aspen(sharedMotion, `encode ${name} --clip ${clip + 1} --tolerance ${tolerance} --effort 1 --keep-face-order -o ${folder}/real.aspen`);
      assertWithin(largestGap(await ThreePlayer.load(bytes, clip), "real.aspen", stride), 1.02 * tolerance);
    }
  });
});

describe("a mesh as GLB", () => {
  it("is a skinned model with a hierarchy, where a generated tree was rigged", async () => {
    execFileSync(process.execPath, [join(process.env.SAMPLES ?? "", "ez_tree.mjs"), join(folder, "aspen.gltf"), "Aspen Small"]);
    aspen(folder, "encode aspen.gltf --wind 8 --seconds 1 --height 10 -o aspen.aspen");
    assertWithin(largestGap(await exported("aspen.aspen"), "aspen.aspen", 10), 2e-5);
    const { nodes, skins } = JSON.parse(read("out.glb").toString("utf8", 20, 20 + read("out.glb").readUInt32LE(12)));
    const depth = (node: number): number => 1 + Math.max(0, ...(nodes[node].children ?? []).map(depth));
    assert.ok(skins.length === 1 && depth(skins[0].joints[0]) > 4);
  });

  it("keeps its poses, materials, texture coordinates and colours", async () => {
    aspen(folder, "encode puppet.glb -o puppet.aspen");
    const [given, player] = [await ThreePlayer.load(puppet()), await exported("puppet.aspen")];
    assertWithin(largestGap(player, "puppet.aspen"), 2e-6);

    const [before, now] = [given, player].map(({ gltf }) => gltf.parser.json);
    for (const key of ["name", "alphaMode", "alphaCutoff", "doubleSided", "extensions"])
      assert.deepEqual(now.materials.map((m: Record<string, unknown>) => m[key]), before.materials.map((m: Record<string, unknown>) => m[key]));
    assert.deepEqual(now.materials[0].pbrMetallicRoughness, before.materials[0].pbrMetallicRoughness);
    assert.deepEqual(now.materials[1].pbrMetallicRoughness, before.materials[1].pbrMetallicRoughness);
    assert.equal(now.materials[0].normalTexture.scale, 0.25);
    assert.deepEqual(now.samplers[0], before.samplers[0]);
    const image = ({ gltf: { parser } }: ThreePlayer): Promise<ArrayBuffer> => parser.getDependency("bufferView", parser.json.images[0].bufferView);
    assert.deepEqual(await image(player), await image(given));

    // Sums over the corners, since a triangle may start at any of them.
    const total = ({ geometry }: Mesh, name: string, channel: number): number =>
      Array.from(geometry.index?.array ?? []).reduce((sum, i) => sum + geometry.attributes[name].getComponent(i, channel), 0);
    for (const [part, name, slack] of [[0, "uv", 1e-6], [1, "color", 0.04]] as const) {
      for (const channel of [0, 1])
        assertWithin(Math.abs(total(player.meshes[part], name, channel) - total(given.meshes[part], name, channel)), slack);
    }
    assert.equal(player.meshes[2].morphTargetInfluences, undefined, "what stays still has no morph targets");
  });

  it("has a rig's skin, its hierarchy and every clip, whichever way is up", async () => {
    for (const [up, turn] of [["y", undefined], ["z", upright]] as const) {
      aspen(folder, `encode puppet.glb --clip all --up ${up} -o clips.aspen`);
      const { gltf } = await exported("clips.aspen");
      assert.deepEqual(gltf.animations.map(({ name }) => name), ["LINEAR", "STEP", "CUBICSPLINE"]);
      assert.equal(gltf.scene.getObjectByName("hand")?.parent?.parent?.type, "Bone");
      assert.equal(gltf.parser.json.meshes[0].primitives[0].targets.length, 2);
      assertWithin(largestGap(await ThreePlayer.load(read("out.glb"), 2), "clips.aspen", 1, turn, "--clip 3"), 3e-6);
    }
    assert.deepEqual((await exported("clips.aspen --clip step")).gltf.animations.map(({ name }) => name), ["STEP"]);
  });

  it("stands upright, and can be a still frame or bare points", async () => {
    writeCloth(folder);
    aspen(folder, "encode cloth.obj --motion cloth.pc2 -o cloth.aspen");
    const player = await exported("cloth.aspen");
    assertWithin(largestGap(player, "cloth.aspen", 1, upright), 2e-6);
    player.seek(7 / 30);
    const [still, moving] = [(await exported("cloth.aspen --frame 7")).triangles().flat(), player.triangles().flat()];
    assertWithin(Math.max(...still.map((corner, i) => corner.distanceTo(moving[i]))), 2e-6);
    aspen(folder, "encode cloth.pc2 -o points.aspen");
    assert.equal((await exported("points.aspen")).gltf.scene.getObjectByName("surface")?.type, "Points");
  });
});

describe("a plant as GLB", () => {
  const tolerance = 0.001;
  writeSapling(folder);

  it("carries its bark and leaves on the branches that Aspen plays", async () => {
    aspen(folder, `grow sapling.recipe --wind 14 --seconds 2 --loop --shape-tolerance 1mm --tolerance ${tolerance} -o tree.aspen`);
    const player = await exported("tree.aspen");
    const [bark, leaves] = player.meshes;
    assert.ok(bark instanceof SkinnedMesh && leaves instanceof SkinnedMesh);
    assert.equal(player.gltf.animations[0].duration, 2);
    const tops = [0, 23, 59, 60].map((frame) => {
      const { vertices, cells } = objOf(`tree.aspen --skeleton --frame ${frame % 60}`);
      const lines = cells.map(([from, to]) => new Line3(upright(vertices[from]), upright(vertices[to])));
      const offBranches = (at: Vector3): number =>
        Math.min(...lines.map((line) => line.closestPointToPoint(at, true, new Vector3()).distanceTo(at)));
      player.seek(frame / 30);
      // A ring runs from u = 0 to u = 1, where its first vertex comes again.
      const centres: Vector3[] = [];
      let ring: Vector3[] = [];
      player.vertices(bark).forEach((vertex, i) => {
        if (bark.geometry.attributes.uv.getX(i) < 1) return void ring.push(vertex);
        centres.push(ring.reduce((sum, at) => sum.add(at), new Vector3()).divideScalar(ring.length));
        ring = [];
      });
      assertWithin(Math.max(...centres.map(offBranches)), 1.1 * tolerance);
      const stalks = player.vertices(leaves).filter((_, i) => i % 4 === 0);
      assert.ok(stalks.length > 100);
      assertWithin(Math.max(...stalks.map(offBranches)), 3 * tolerance);
      return centres.reduce((top, at) => (at.y > top.y ? at : top));
    });
    assert.ok(tops[0].distanceTo(tops[1]) > 20 * tolerance, "it sways");
  });

  it("is valid when it is still, and from any part of a stream", async () => {
    aspen(folder, "grow sapling.recipe -o still.aspen");
    assert.deepEqual((await exported("still.aspen")).meshes.map(({ name }) => name), ["bark", "leaves"]);
    assert.ok((await exported("tree.aspen --bytes 1500")).meshes.length > 0);
  });
});
