// The menus of the axes. They are changed in place, since a menu that is built anew loses the keyboard's focus.
import { changeView, without } from './address.js';
import { byId, element } from './dom.js';
import { ZOOM_KEYS } from './fitting.js';
import { labels, rounded, symbol } from './words.js';

/** The entry for an axis of a list that is not held at one value. */
const ALL = 'all';

/** Each label with its control, by what it is for. */
const built = new Map();

/** Gives a menu these entries and chooses one. Entries that are as they were are left alone. */
export function setMenu(menu, values, texts, chosen) {
  const entries = JSON.stringify([values, texts]);
  if (menu.dataset.entries !== entries) {
    menu.dataset.entries = entries;
    menu.replaceChildren(...values.map((value, i) => new Option(texts[i], value)));
  }

  if (menu.value !== String(chosen)) {
    menu.value = chosen;
  }
}

/** Sets the controls to what a map shows. */
export function showAxisControls(axes, map) {
  const sides = { x: map.x_axis, y: map.y_axis };
  const held = axes.filter(axis => axis.name in map.held && axis.count !== null);
  const wanted = [...held.map(axis => heldControl(axis, map)), sideControl('x', axes, sides),
    sideControl('y', axes, sides)];

  // To move an element takes the focus from it too, so those that stay are not touched.
  const bar = byId('axes');
  [...bar.children].filter(label => !wanted.includes(label)).forEach(label => label.remove());
  wanted.forEach((label, i) => {
    if (bar.children[i] !== label) {
      bar.insertBefore(label, bar.children[i] ?? null);
    }
  });
}

function labelled(text, tag, properties) {
  const key = `${text} ${tag}`;
  if (!built.has(key)) {
    built.set(key, element('label', {}, text, element(tag, properties)));
  }

  return built.get(key);
}

function heldControl({ name, count, values }, map) {
  const value = Array.isArray(map.held[name]) ? ALL : map.held[name];
  const text = `${symbol(name)} = `;
  if (count === 1) {
    const label = labelled(text, 'span');
    label.lastChild.textContent = rounded(value, 12);
    return label;
  }

  const onchange = ({ target }) => changeView({ [name]: ['', ALL].includes(target.value) ? null : target.value });
  if (values.length > 0) {
    const label = labelled(text, 'select', { name, onchange });
    const choices = map.grid ? values : [ALL, ...values];
    setMenu(label.lastChild, choices, labels(choices), value);
    return label;
  }

  // A number that is half typed is not overwritten.
  const label = labelled(text, 'input', { name, type: 'number', step: 'any', onchange });
  const box = label.lastChild;
  if (document.activeElement !== box || box.defaultValue !== String(value)) {
    box.defaultValue = value;
    box.value = value;
  }

  return label;
}

function sideControl(side, axes, sides) {
  const label = labelled(`${side}: `, 'select', { name: side });
  const names = axes.map(axis => axis.name);
  setMenu(label.lastChild, names, names.map(symbol), sides[side]);

  // Choosing the other side's axis swaps the two.
  const other = side === 'x' ? 'y' : 'x';
  label.lastChild.onchange = ({ target }) => changeView({
    [side]: target.value,
    [other]: target.value === sides[other] ? sides[side] : sides[other],
    ...without(ZOOM_KEYS),
  });
  return label;
}
