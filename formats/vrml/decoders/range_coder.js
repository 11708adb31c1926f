// What every coded node's script starts with. It mirrors range_coder.cpp and tuple_code.cpp.
// prototypes.cpp shortens every name that it does not know to be the language's or the browser's, and puts
// the numbers of these models in place of their names.
/* global code, FLAG, COUNT, RECENT, RANK, RESIDUAL, RESIDUAL_AFTER_HIT */

let position = 1, range = 1, offset = 0, counts = [], text = code;

/** What `make` gives for each whole number below `count`. */
const list = (count, make) => Array.from({ length: count }, (unused, index) => make(index));

/** Without a model, both values are as likely. */
const readBit = (model, context) => {
  const odds = model ? (counts[64 * model + context] ??= [1, 1]) : [1, 1];
  for (; range < 1 << 24; range *= 64) {
    const letter = text.charCodeAt(position++) || 62;
    offset = 64 * offset + letter - (letter > 92 ? 63 : 62);
  }
  const split = Math.floor((range * odds[0]) / (odds[0] + odds[1])), bit = offset < split ? 0 : 1;
  offset -= bit * split;
  range = bit ? range - split : split;
  odds[bit] += 2;
  if (odds[0] + odds[1] > 255) list(2, (index) => (odds[index] = (odds[index] + 1) >> 1));
  return bit;
};

const readNumber = (model) => {
  let size = 0, value = 1;
  while (readBit(model, size)) size++;
  list(size, (index) => (value += value + readBit(index ? 0 : model, 32 + size)));
  return value - 1;
};

/** Each guide names the earlier tuples that predict one: a base, one to add and one to take away. */
const readTuples = (guides, width) => {
  counts = [];
  const extrapolates = readBit(FLAG, 0), remembers = readBit(FLAG, 1);
  const tuples = [], recents = [[], [], []], hits = [];
  for (const [base, plus, minus] of guides) {
    tuples.push(list(width, (axis) => {
      const at = (index) => tuples[index]?.[axis] ?? 0;
      const guess = at(base) + extrapolates * (at(plus) - at(minus)), recent = recents[axis];
      let value;
      if (recent.length && readBit(RECENT, 0)) {
        value = [...recent].sort((one, other) => Math.abs(one - guess) - Math.abs(other - guess))[readNumber(RANK)];
      } else {
        value = readNumber(hits[axis] ? RESIDUAL_AFTER_HIT : RESIDUAL);
        value = guess + (value && readBit() ? -value : value);
      }
      hits[axis] = value === guess;
      if (remembers) recents[axis] = [...new Set([value, -value, ...recent])].slice(0, 32);
      return value;
    }));
  }
  counts = [];
  return tuples;
};

// eslint-disable-next-line @typescript-eslint/no-unused-vars -- The script that follows calls it.
const readQuantised = (guides, width) => {
  const units = readNumber(COUNT) + 1, scale = 10 ** readNumber(COUNT);
  return readTuples(guides, width).map((tuple) => tuple.map((value) => (value * units) / scale));
};
