// Ranges of a parameter, on a linear or a logarithmic scale.

/** @param {Span} span @param {number} fraction */
export function valueAt({ from, to, isLog }, fraction) {
  return isLog ? from * (to / from) ** fraction : from + (to - from) * fraction;
}

/** @param {Span} span @param {number} value */
export function fractionOf({ from, to, isLog }, value) {
  return isLog ? Math.log(value / from) / Math.log(to / from) : (value - from) / (to - from);
}

/**
 * Drops the digits that are finer than a thousandth of the span.
 * @param {Span} span
 * @param {number} value
 */
export function tidy(span, value) {
  const near = valueAt(span, fractionOf(span, value) + 0.001);
  const digits =
    Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(Math.abs(near - value))) + 1;
  return digits >= 1 ? Number(value.toPrecision(Math.min(digits, 17))) : 0;
}

/**
 * The part between two fractions, with tidy ends.
 * @param {Span} span
 * @param {number} start
 * @param {number} end
 * @returns {Span}
 */
export function within(span, start, end) {
  const exact = { ...span, from: valueAt(span, start), to: valueAt(span, end) };
  const tidied = { ...span, from: tidy(exact, exact.from), to: tidy(exact, exact.to) };
  return tidied.to - tidied.from > 1e-11 * Math.abs(tidied.to) ? tidied : span;
}

/**
 * Scales a span about a value, and keeps it inside `bounds` if it was.
 * @param {Span} span
 * @param {number} centre
 * @param {number} factor
 * @param {Span} bounds
 */
export function zoomed(span, centre, factor, bounds) {
  const [low, high] = [bounds.from, bounds.to].map((end) => fractionOf(span, end));
  const start = fractionOf(span, centre) - factor / 2;
  const isInside = low <= 1e-9 && high >= 1 - 1e-9 && Number.isFinite(low);
  const isWhole = isInside && high - low <= 1 + 1e-9;
  if (isInside && !(isWhole && factor > 1)) {
    if (high - low <= factor) return { ...bounds, isLog: span.isLog };
    const first = Math.min(Math.max(start, low), high - factor);
    return within(span, first, first + factor);
  }
  // Beyond the bounds, a parameter that was never negative stays so.
  const first = span.from >= 0 && !span.isLog ? Math.max(start, fractionOf(span, 0)) : start;
  return within(span, first, first + factor);
}
