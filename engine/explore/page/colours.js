// Colours that stay apart under every common kind of colour blindness.

/** Okabe and Ito's. */
const [BLUE, VERMILION, GREEN, ORANGE, PINK, SKY, YELLOW] = [
  '#0072b2',
  '#d55e00',
  '#009e73',
  '#e69f00',
  '#cc79a7',
  '#56b4e9',
  '#f0e442',
];
export const INK = '#1f2933';
export const BLANK = '#e4e4e4';

const CURVES = [BLUE, VERMILION, GREEN, ORANGE, PINK, SKY, INK];
const DASHES = [[], [7, 3], [2, 3], [9, 3, 2, 3]];
const LABELS = new Map([
  ['stable', BLUE],
  ['unstable', ORANGE],
  ['marginal', PINK],
  ['absent', BLANK],
  ['none', BLANK],
  ['failed', INK],
]);
const OTHER_LABELS = [GREEN, ORANGE, BLUE, YELLOW, PINK, SKY, VERMILION, '#999999'];

/** Even steps along viridis, by van der Walt and Smith. */
const VIRIDIS = [
  '#440154',
  '#48186a',
  '#472d7b',
  '#424086',
  '#3b528b',
  '#33638d',
  '#2c728e',
  '#26828e',
  '#21918c',
  '#1fa088',
  '#28ae80',
  '#3fbc73',
  '#5ec962',
  '#84d44b',
  '#addc30',
  '#d8e219',
  '#fde725',
].map(channelsOf);

/** @param {string} colour */
export function channelsOf(colour) {
  return [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
}

/** 256 steps from dark to light, as red, green and blue. */
export const RAMP = Array.from({ length: 256 }, (_, step) => {
  const place = (step / 255) * (VIRIDIS.length - 1);
  const [below, above] = [VIRIDIS[Math.floor(place)], VIRIDIS[Math.ceil(place)]];
  return below.map((channel, index) =>
    Math.round(channel + (above[index] - channel) * (place % 1)),
  );
});

/** @param {number} index */
export function curveStyle(index) {
  return {
    colour: CURVES[index % CURVES.length],
    dash: DASHES[Math.floor(index / CURVES.length) % DASHES.length],
  };
}

/** @param {string} label @param {number} code */
export function labelColour(label, code) {
  return LABELS.get(label) ?? OTHER_LABELS[code % OTHER_LABELS.length];
}
