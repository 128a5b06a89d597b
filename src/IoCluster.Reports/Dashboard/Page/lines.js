// A column along the map's horizontal axis, as one curve for each of a few values of the vertical one.
import { arrange } from './apart.js';
import { isDoubtful, pointAt } from './api.js';
import { draw, emptiness, isCrowded, isLog, spansDecades } from './charts.js';
import { fill } from './dom.js';
import { levelsOf } from './places.js';
import { sliceTitle } from './saving.js';
import { errorBars, noteOnLines, shadesOfLevels } from './series.js';
import { labels, place, symbol } from './words.js';

/** From the lowest value of the vertical axis to the highest. Their number is the most curves there are. */
export const COLOURS = ['#3b2a8c', '#2f62c4', '#1b9bb5', '#2f9e62', '#9aa81e', '#e39a1c', '#e0622a', '#b3243b'];

export async function showLines(map, { choosePoint }) {
  const points = map.values.map((value, i) => ({ i, value, at: pointAt(map, i), status: map.statuses[i] }));
  const across = point => point.at[map.x_axis];
  const logX = isLog('lines-log-x', isCrowded(map.x));
  const logY = isLog('lines-log-y', spansDecades(map.values));

  // The points of a list are never joined, since there may be nothing between them that they have in common.
  const drawn = points.filter(point => point.value !== null);
  const levels = levelsOf(drawn.map(point => point.at[map.y_axis]));
  const groups = levels.length > COLOURS.length ? [points]
    : levels.map(level => points.filter(point => point.at[map.y_axis] === level));
  const trace = (group, more) => ({
    x: group.map(across),
    y: group.map(point => point.value),
    customdata: group.map(point => point.i),
    text: group.map(point => place(point.at) + (point.status === 'ok' ? '' : ` (${point.status})`)),
    hovertemplate: `%{text}<br>${map.column} = %{y:.6~g}<extra></extra>`,
    ...more,
  });
  const curves = groups.map((group, g) => trace(group, {
    name: `${symbol(map.y_axis)} = ${labels(levels.slice(0, groups.length))[g]}`,
    showlegend: groups.length === levels.length,
    mode: !map.grid ? 'markers' : group.length <= 40 || hasLonePoints(group) ? 'lines+markers' : 'lines',
    marker: {
      size: group.length <= 40 || !map.grid ? 5 : 3,
      ...groups.length < levels.length && shadesOfLevels(map, levels, COLOURS),
    },
    error_y: errorBars(map, group),
    line: { width: 1.8, color: COLOURS[Math.round(g * (COLOURS.length - 1) / Math.max(groups.length - 1, 1))] },
  }));
  const doubtful = points.filter(point => point.value !== null && isDoubtful(point.status));
  const cross = { symbol: 'x-thin-open', size: 8, color: '#1d2733' };
  const crosses = trace(doubtful, { name: 'not ok', meta: 'mark', mode: 'markers', marker: cross });
  const diamond = { symbol: 'diamond-open', size: 9, color: '#1d2733' };
  const planted = groups.flatMap(group => group.filter((point, i) => point.value !== null && point.status === 'planted'
    && (!map.grid || i % Math.ceil(group.length / 40) === 0 || group[i - 1].status !== 'planted')));
  const diamonds = trace(planted, { name: 'planted', meta: 'mark', mode: 'markers', marker: diamond });

  const arranged = arrange(
    [...curves, diamonds, crosses], { title: symbol(map.x_axis), log: logX }, { title: map.column, log: logY });
  const note = [noteOnLines(map, drawn.length), arranged.note].filter(Boolean).join(' ');
  await draw('lines', arranged.traces, {
    ...arranged.axes,
    meta: { title: sliceTitle(map), note },
    showlegend: true,
    annotations: drawn.length > 0 ? []
      : emptiness(map.statuses.some(Boolean) ? `No point here has a value of ${map.column}` : 'Nothing computed here yet'),
    uirevision: JSON.stringify(
      [map.column, map.x_axis, map.y_axis, map.x[0], map.total, map.grid && map.held, logX, logY]),
  }, { plotly_click: event => choosePoint(points[event.points[0].customdata].at) });
  fill('lines-note', note);
}

/** A point with a gap on each side makes no line, and would not be seen without a marker. */
function hasLonePoints(group) {
  const has = i => (group[i]?.value ?? null) !== null;
  return group.some((_, i) => has(i) && !has(i - 1) && !has(i + 1));
}
