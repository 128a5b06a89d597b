// Small helpers for the page. Text only ever enters it as text nodes, never as markup.

export const byId = id => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const shown = new Map();

/** Builds an element's content anew only if the data has changed, which spares the CPU and keeps a selection. */
export function fill(id, data, build = text => [text]) {
  const key = JSON.stringify(data);
  if (shown.get(id) !== key) {
    shown.set(id, key);
    byId(id).replaceChildren(...build(data));
  }
}

/** Shows a notice, or hides it if there is nothing to say. */
export function notice(id, text) {
  fill(id, text);
  byId(id).hidden = text === '';
}

export const tableRow = (cells, properties = {}, tag = 'td') =>
  element('tr', properties, ...cells.map(cell => element(tag, {}, cell)));

export const colourOf = status => getComputedStyle(document.documentElement).getPropertyValue(`--${status}`).trim();

/** A text behind a square in the colour of a status. */
export function statusLabel(status, text = status) {
  const label = element('span', { className: 'status' }, text);
  label.style.setProperty('--colour', `var(--${status})`);
  return label;
}
