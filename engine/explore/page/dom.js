// Builds elements. Whatever comes from a study is added as text, never as markup.

/** @template {Element} T @param {string} id @param {new () => T} type @returns {T} */
function typed(id, type) {
  const element = document.getElementById(id);
  if (element instanceof type) return element;
  throw new TypeError(`the page has no ${type.name} #${id}`);
}

export const part = (/** @type {string} */ id) => typed(id, HTMLElement);
export const input = (/** @type {string} */ id) => typed(id, HTMLInputElement);
export const select = (/** @type {string} */ id) => typed(id, HTMLSelectElement);
export const canvas = (/** @type {string} */ id) => typed(id, HTMLCanvasElement);
export const textarea = (/** @type {string} */ id) => typed(id, HTMLTextAreaElement);

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Partial<HTMLElementTagNameMap[K]>} properties
 * @param {(Node | string)[]} children
 */
export function html(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * Fills a list, and selects `wanted` if it is there.
 * @param {HTMLSelectElement} list
 * @param {Choice[]} choices
 * @param {string} [wanted]
 */
export function fillList(list, choices, wanted) {
  list.replaceChildren();
  for (const group of new Set(choices.map((choice) => choice.group))) {
    const options = choices
      .filter((choice) => choice.group === group)
      .map((choice) => new Option(choice.label, choice.key, false, choice.key === wanted));
    list.append(...(group ? [html('optgroup', { label: group }, ...options)] : options));
  }
}

/** @param {string[]} names @returns {Choice[]} */
export const choicesOf = (names) => names.map((name) => ({ key: name, label: name, group: '' }));

/** @param {number} value */
export function format(value, digits = 5) {
  if (Number.isNaN(value)) return '–';
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  if (size === 0 || (size >= 1e-4 && size < 10 ** digits)) return String(rounded);
  return size >= 1 && size < 1e8 ? value.toFixed(0) : rounded.toExponential().replace('e+', 'e');
}

/**
 * A rounded number that shows all its digits on hovering.
 * @param {number} value
 */
export function number(value, digits = 5) {
  return html('data', { value: String(value), title: String(value) }, format(value, digits));
}

/**
 * The finite number in a field, which is marked if it holds none.
 * @param {HTMLInputElement} field
 */
export function numberIn(
  field,
  isAllowed = (/** @type {number} */ value) => Number.isFinite(value),
) {
  const value = field.value.trim() === '' ? NaN : Number(field.value);
  const isValid = Number.isFinite(value) && isAllowed(value);
  field.setAttribute('aria-invalid', String(!isValid));
  return isValid ? value : undefined;
}

/** @param {HTMLInputElement} field @param {string} text */
export function setField(field, text) {
  field.value = text;
  field.removeAttribute('aria-invalid');
}

/** @param {Blob} blob @param {string} name */
export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  html('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
