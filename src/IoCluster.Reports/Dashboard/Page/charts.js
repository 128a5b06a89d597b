// What the charts have in common.
import { currentView } from './address.js';
import { byId, element } from './dom.js';
import { saveButton } from './saving.js';

/** The library is large, so the page starts without it. */
const library = new Promise((resolve, reject) => document.head.append(element('script', {
  src: 'plotly.js',
  onload: () => resolve(window.Plotly),
  onerror: () => reject(new Error('the chart library did not load. Reload the page')),
})));

const CONFIG = {
  responsive: true,
  displaylogo: false,
  showTips: false,
};

let save = null;

export const axis = (title, more) => ({
  title: { text: title, standoff: 8 },
  automargin: true,
  exponentformat: 'e',
  nticks: 7,
  ticklabeloverflow: 'allow',
  gridcolor: '#eef1f4',
  linecolor: '#c5ced8',
  zeroline: false,
  ...more,
});

/** Draws or redraws a chart. Its handlers are those of the latest call. */
export async function draw(id, traces, layout, handlers = {}, { buttons = ['resetScale2d'], ...config } = {}) {
  // Drawing repeats the last hover, which the old handlers would read against the old data.
  const plotly = await library;
  save ??= saveButton(plotly);
  Object.keys(handlers).forEach(event => byId(id).removeAllListeners?.(event));
  const isNarrow = byId(id).clientWidth < 480;

  // The library draws a chart a second time if its labels or its legend need more than these margins.
  const chart = await plotly.react(byId(id), traces, {
    margin: isNarrow ? { l: 60, r: 20, t: 26, b: 42 } : { l: 76, r: id === 'map' ? 96 : 150, t: 26, b: 54 },
    font: { family: 'system-ui, sans-serif', size: 12, color: '#1d2733' },
    hovermode: 'closest',
    legend: { tracegroupgap: 0, ...isNarrow && { orientation: 'h', y: -0.2 } },
    ...layout,
    xaxis: { ...layout.xaxis, ...isNarrow && { nticks: 3 } },
  }, { ...CONFIG, modeBarButtons: [[save, ...buttons]], ...config });
  Object.entries(handlers).forEach(([event, handler]) => chart.on(event, handler));
}

/** Words in the middle of a chart that has nothing to show. */
export const emptiness = text =>
  [{ text, xref: 'paper', yref: 'paper', x: 0.5, y: 0.5, showarrow: false, font: { color: '#5d6b7a' } }];

/** The lowest and the highest value that is not null. */
export const extent = values => values.reduce(
  (ends, value) => value === null ? ends : [Math.min(ends[0], value), Math.max(ends[1], value)], [Infinity, -Infinity]);

/** Values call for a logarithmic scale if all are positive and they span well over a decade. */
export function spansDecades(values) {
  const [low, high] = extent(values);
  return low > 0 && high > 30 * low;
}

/** Places on an axis call for one if most are crowded at its low end. A first value of 0 is common, and is no obstacle. */
export function isCrowded(values) {
  const sorted = values.filter(value => typeof value === 'number' && value !== 0).sort((a, b) => a - b);
  return sorted[0] > 0 && sorted.at(-1) > 8 * sorted[sorted.length >> 1];
}

/** Whether a "log" box is ticked. It follows the data until the reader has touched it. */
export function isLog(id, suits) {
  const box = byId(id);
  const chosen = currentView()[box.name];
  return box.checked = chosen ? chosen === 'true' : suits;
}
