// The script of CodedPositionInterpolator and CodedOrientationInterpolator. It mirrors coded_keys.cpp.
/* global node, list, readNumber, readTuples, readQuantised, COUNT, ROTATES */
/* global MFFloat, MFRotation, MFVec3f, SFRotation, SFVec3f */

// eslint-disable-next-line @typescript-eslint/no-unused-vars -- The browser calls it.
function initialize() {
  const guides = list(readNumber(COUNT), (index) => [index - 1, index - 1, index > 1 ? index - 2 : 0]);
  const ticks = readNumber(COUNT) + 1, scale = 10 ** readNumber(COUNT);
  const times = new MFFloat(), values = new (ROTATES ? MFRotation : MFVec3f)();
  readTuples(guides, 1).map((tuple, index) => (times[index] = Math.floor((tuple[0] * scale) / ticks + 0.5) / scale));
  readQuantised(guides, 3).map((tuple, index) => {
    const angle = Math.hypot(...tuple);
    values[index] = !ROTATES ? new SFVec3f(...tuple)
      : angle ? new SFRotation(...tuple.map((value) => value / angle), angle)
      : new SFRotation();
  });
  node.key = times;
  node.keyValue = values;
}
