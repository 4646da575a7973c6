// A part of the page that shows the answer to a request, or why there is none.
import { Refusal, Replaced } from './api.js';
import { part } from './dom.js';

/** While a slider is dragged, an answer gets this long before a newer request replaces it. */
const PATIENCE_MS = 150;

export class Panel {
  /** @param {string} id */
  constructor(id) {
    this.element = part(id);
    this.turn = 0;
    this.started = 0;
    /** @type {Promise<unknown>} */
    this.settled = Promise.resolve();
  }

  /** @param {string} text */
  note(text) {
    const note = this.element.querySelector('.note');
    if (note) note.textContent = text && text[0].toUpperCase() + text.slice(1);
  }

  /** Whether newer work is waiting. */
  isOutdated() {
    return this.started !== this.turn;
  }

  /**
   * Runs `work` soon, unless newer work comes first. It returns any note.
   * @param {() => Promise<string | void>} work
   */
  async show(work) {
    this.turn += 1;
    const turn = this.turn;
    this.element.setAttribute('aria-busy', 'true');
    await this.settled;
    if (turn !== this.turn) return;
    this.started = turn;
    const done = this.attempt(work, turn);
    this.settled = Promise.race([done, pause(PATIENCE_MS)]);
    await done;
  }

  /** @param {() => Promise<string | void>} work @param {number} turn */
  async attempt(work, turn) {
    try {
      this.note((await work()) || '');
      this.element.classList.remove('refused');
    } catch (error) {
      if (error instanceof Replaced) return;
      if (!(error instanceof Refusal)) throw error;
      this.note(error.message);
      this.element.classList.add('refused');
    } finally {
      if (turn === this.turn) this.element.setAttribute('aria-busy', 'false');
    }
  }
}

/** @param {number} milliseconds */
export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
