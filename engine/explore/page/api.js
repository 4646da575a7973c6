// Requests to the server.

/** The server hangs up on a longer request, and a browser then loses its reason. */
const MOST_BYTES = 8 << 20;

const tab = crypto.randomUUID();
let serial = 0;

/** The engine's or the server's answer to a request that it could not meet. */
export class Refusal extends Error {
  /** @param {Message} detail */
  constructor(detail) {
    super(detail.cure ? `${detail.text}: ${detail.cure}` : detail.text);
    this.detail = detail;
  }
}

/** A newer request has taken this one's place. */
export class Replaced extends Error {}

/**
 * @param {string} operation
 * @param {string} lane
 * @param {object} fields
 * @param {RequestInit} init
 */
function post(operation, lane, fields, init) {
  serial += 1;
  const body = JSON.stringify({ tab, lane, serial, ...fields });
  if (body.length > MOST_BYTES) {
    throw new Refusal({ text: 'the study is longer than 8 MiB', cure: 'keep its data in files' });
  }
  return fetch(operation, { method: 'POST', body, ...init });
}

/** @param {ArrayBuffer} bytes */
function split(bytes) {
  const end = new Uint8Array(bytes).indexOf(10);
  const head = JSON.parse(new TextDecoder().decode(bytes.slice(0, end)));
  return { head, values: new Float64Array(bytes.slice(end + 1)) };
}

/** A part of the page, which has one request under way at most. */
export class Lane {
  /** @param {string} name */
  constructor(name) {
    this.name = name;
    /** @type {AbortController | undefined} */
    this.current = undefined;
  }

  /** @param {string} operation @param {object} fields */
  async bytes(operation, fields = {}) {
    this.current?.abort();
    const request = (this.current = new AbortController());
    try {
      const response = await post(operation, this.name, fields, { signal: request.signal });
      const bytes = await response.arrayBuffer();
      request.signal.throwIfAborted();
      if (response.ok) return bytes;
      const isPlain = response.headers.get('Content-Type') === 'text/plain';
      throw new Refusal(
        isPlain ? { text: new TextDecoder().decode(bytes) } : split(bytes).head.error,
      );
    } catch (error) {
      if (request.signal.aborted) throw new Replaced();
      if (error instanceof Refusal) throw error;
      throw new Refusal({
        text: 'the explorer does not answer',
        cure: 'start `episweep explore` again',
      });
    } finally {
      if (this.current === request) this.current = undefined;
    }
  }

  /** @param {string} operation @param {object} fields */
  async ask(operation, fields = {}) {
    return split(await this.bytes(operation, fields));
  }

  /** @param {string} text @param {string[]} settings @returns {Promise<Solved>} */
  async run(text, settings) {
    const { head, values } = await this.ask('run', { text, settings });
    const all = new Map();
    let first = 0;
    for (const dataset of /** @type {Dataset[]} */ (head.datasets)) {
      const size = dataset.shape.reduce((a, b) => a * b, 1);
      all.set(dataset.name, { ...dataset, values: values.subarray(first, first + size) });
      first += size;
    }
    return { ...head, get: (/** @type {string} */ name) => all.get(name) };
  }

  cancel() {
    if (this.current) this.ask('cancel').catch(() => {});
  }
}

addEventListener('pagehide', () => post('cancel', '', {}, { keepalive: true }).catch(() => {}));
