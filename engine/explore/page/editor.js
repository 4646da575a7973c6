// The study's text, with each fault marked at its line.
import { html, part, textarea } from './dom.js';

/** What the server calls this text in messages; others point into a file that it names. */
const OWN_FILE = 'study';
const TYPING_PAUSE_MS = 300;

const area = textarea('text');

function fitToText() {
  const lines = area.value.split('\n');
  area.rows = lines.length;
  area.cols = lines.reduce((widest, line) => Math.max(widest, line.length), 0) + 2;
  part('gutter').textContent = lines.map((_, index) => index + 1).join('\n');
}

/** @param {boolean} isOpen */
export function showEditor(isOpen) {
  part('edit').setAttribute('aria-pressed', String(isOpen));
  document.body.classList.toggle('editing', isOpen);
  part('editor').hidden = !isOpen;
  part('parameters').hidden = isOpen;
}

/** @param {Message} message */
function goTo({ line = 1, column = 1 }) {
  const lines = area.value.split('\n');
  const before = [
    ...lines.slice(0, line - 1),
    [...(lines[line - 1] ?? '')].slice(0, column - 1).join(''),
  ];
  const offset = before.join('\n').length;
  showEditor(true);
  area.setSelectionRange(offset, offset);
  area.focus({ preventScroll: true });
  part('editor').scrollTop = (line - 5) * parseFloat(getComputedStyle(area).lineHeight);
}

/** @param {Message[]} messages @param {'error' | 'warning'} kind */
export function showMessages(messages, kind) {
  const isHere = (/** @type {Message} */ message) => message.file === OWN_FILE && message.line;
  part('marks').replaceChildren(
    ...messages.filter(isHere).map(({ line, column }) => {
      const mark = html('div', { className: kind });
      mark.style.setProperty('--line-number', String(line));
      mark.style.setProperty('--column', String(column));
      return mark;
    }),
  );
  part('messages').replaceChildren(
    ...messages.map((message) =>
      html(
        'p',
        { className: kind },
        isHere(message)
          ? html('button', { onclick: () => goTo(message) }, `Line ${message.line}`)
          : '',
        !isHere(message) && message.line ? `${message.file}:${message.line}: ` : '',
        `${kind}: ${message.text}`,
        html('span', {}, message.cure ?? ''),
      ),
    ),
  );
}

export const editedText = () => area.value;

/** @param {string} text */
export function setText(text) {
  area.value = text;
  fitToText();
}

/** @param {() => void} onEdit called once the typing pauses */
export function watchEditor(onEdit) {
  let timer = 0;
  area.oninput = () => {
    fitToText();
    document.body.setAttribute('aria-busy', 'true');
    clearTimeout(timer);
    timer = setTimeout(onEdit, TYPING_PAUSE_MS);
  };
  part('edit').onclick = () => showEditor(part('editor').hidden);
}
