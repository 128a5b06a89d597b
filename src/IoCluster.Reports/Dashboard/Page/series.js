// What the curves of a map need beside their points: error bars, a colour for each of many levels, and a note.
import { count, labels, symbol } from './words.js';

/** A bar that is a smaller share of its value than this cannot be seen. */
const SMALLEST_BAR = 0.003;

/** More bars than this on one curve hide it. */
const MOST_BARS = 100;

/** The error bars of some points, each of which has its number `i` on the map. */
export function errorBars(map, points) {
  const errors = points.map(point => map.errors[point.i] ?? null);
  const isSeen = points.some((point, k) => errors[k] > SMALLEST_BAR * Math.abs(point.value));
  return { array: errors, visible: isSeen && points.length <= MOST_BARS, thickness: 1, width: 0 };
}

/** Colours the dots of a list by their place among the values of the vertical axis, which are too many for a legend. */
export function shadesOfLevels(map, levels, colours) {
  const places = new Map(levels.map((level, place) => [level, place]));
  const ticks = [0, 0.25, 0.5, 0.75, 1].map(share => Math.round(share * (levels.length - 1)));
  return {
    color: map.y.map(level => places.get(level) ?? 0),
    cmin: 0,
    cmax: levels.length - 1,
    colorscale: colours.map((colour, i) => [i / (colours.length - 1), colour]),
    showscale: true,
    colorbar: {
      title: { text: symbol(map.y_axis) },
      thickness: 12,
      outlinewidth: 0,
      tickvals: ticks,
      ticktext: labels(ticks.map(place => levels[place])),
    },
  };
}

/** Says what the curves do not show of the map's points. */
export function noteOnLines(map, drawn) {
  const name = symbol(map.y_axis);
  const picked = map.values.length < map.total
    && `${count(map.values.length)} of the map's ${count(map.total)} points.`;
  const emptyLines = map.lines - map.lines_with_values;
  const emptyPoints = map.values.length - drawn;
  const empty = map.grid
    ? emptyLines > 0 && `${count(emptyLines)} of ${count(map.lines)} values of ${name} have no finite ${map.column}.`
    : emptyPoints > 0 && `${count(emptyPoints)} of ${count(map.values.length)} points have no finite ${map.column}.`;
  return [picked, drawn > 0 && empty].filter(Boolean).join(' ');
}
