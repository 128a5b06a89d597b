// The view: all that the reader has chosen to see. It is kept in the address and nowhere else, so that it outlives a
// reload, follows Back, and can be sent on. It stands after the "#", which no proxy changes.

const listeners = [];

/** The view as an object of texts. What has not been chosen is left out. */
export const currentView = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

/** Calls a function whenever the view has changed. */
export function onViewChange(listener) {
  listeners.push(listener);
}

/**
 * Lays changes over the view, and returns whether it is another now. A value of null takes a choice back. With
 * `replace`, Back skips the view before.
 */
export function changeView(changes, { replace = false } = {}) {
  const entries = Object.entries({ ...currentView(), ...changes }).filter(([, value]) => value !== null);
  const text = String(new URLSearchParams(entries)).replaceAll('%3A', ':').replaceAll('%2C', ',');
  if (text === location.hash.slice(1)) {
    return false;
  }

  const address = location.pathname + location.search + (text === '' ? '' : `#${text}`);
  history[replace ? 'replaceState' : 'pushState'](null, '', address);
  announce();
  return true;
}

/** The changes that take these choices back. */
export const without = keys => Object.fromEntries(keys.map(key => [key, null]));

/** A point as the address has it, such as "T:0.613,gamma:2.4". */
export const pointText = coordinates => Object.entries(coordinates).map(pair => pair.join(':')).join(',');

/** The coordinates of the chosen point by the names of the axes, or null. */
export function chosenPoint() {
  const text = currentView().point;
  if (text === undefined) {
    return null;
  }

  const pairs = text.split(',').filter(Boolean).map(pair => pair.split(':'));
  return Object.fromEntries(pairs.map(([name, value = '']) => [name, coordinateOf(value)]));
}

/** A number, or else the text itself, which may be the word none or inf. */
export const coordinateOf = text => text !== '' && Number.isFinite(Number(text)) ? Number(text) : text;

function announce() {
  listeners.forEach(listener => listener());
}

addEventListener('popstate', announce);
