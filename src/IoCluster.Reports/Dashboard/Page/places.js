// Where the points of a map stand among each other.
import { count, symbol } from './words.js';

/** The words among the coordinates come before and after all numbers. */
const rank = value => ({ none: -Infinity, inf: Infinity })[value] ?? value;

/** The different values among some coordinates, in rising order. */
export const levelsOf = values => [...new Set(values)].sort((a, b) => rank(a) - rank(b));

/** The coordinates of a row, which has null for the word that its axis ends in. A pure model has no weights. */
export function pointOfRow(row, axes) {
  const pairs = axes.map(({ name, ends }) => [name, row[name] ?? ends.find(end => typeof end === 'string')]);
  return Object.fromEntries(pairs.filter(([, value]) => value !== undefined));
}

/** The trace that marks the chosen point. It is empty if that point is not on this map. */
export function ringAround(map, point, sides) {
  const isHeldAt = ([name, value]) => Array.isArray(value) || value === point[name];
  const isWithin = side => {
    const levels = levelsOf(map[side]);
    const own = rank(point[map[`${side}_axis`]]);
    return own >= rank(levels[0]) && own <= rank(levels.at(-1));
  };
  const isHere = point !== null && Object.entries(map.held).every(isHeldAt) && isWithin('x') && isWithin('y');
  const at = side => isHere ? [sides[side].placeOf(point[map[`${side}_axis`]])] : [];
  const marker = { size: 9, color: 'white', line: { color: '#1d2733', width: 2 } };
  return { name: 'chosen', x: at('x'), y: at('y'), mode: 'markers', marker };
}

/** Says so if some dots of a list hide others, which differ from them only on an axis that is not drawn. */
export function coveredNote(map) {
  const covered = map.grid ? 0 : map.x.length - new Set(map.x.map((x, i) => `${x} ${map.y[i]}`)).size;
  const free = Object.keys(map.held).filter(name => Array.isArray(map.held[name])).map(symbol);
  return covered > 0 ? `Points hidden under others: ${count(covered)}. They differ in ${free.join(' or ')}.` : '';
}
