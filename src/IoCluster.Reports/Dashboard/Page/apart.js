// What has no place on an axis. 0 on a logarithmic one, "none" and ∞ are shown apart, beside the axis and joined to
// nothing. A negative value on a logarithmic axis is left out, with a gap in its line and a note.
import { axis } from './charts.js';
import { count, rounded } from './words.js';

/** The share of the chart's width that a value apart takes. */
const SLOT = 0.06;

/** The share of the gap beside it. On a phone it has to be wide, or the labels 0 and 0.01 would read as one. */
const gap = () => innerWidth < 640 ? 0.14 : 0.06;

/**
 * Prepares traces for a chart whose axes are `{ title, log }`. Gives the traces to draw, the layout of the axes,
 * and a note on what is left out. Traces with `meta: 'mark'` only mark others' points, and are not counted.
 */
export function arrange(traces, x, y) {
  const hasPlaceOnY = value => value !== null && (!y.log || value > 0);
  const hasPlaceOnX = value => typeof value === 'number' && (!x.log || value > 0);
  const isDrawnAt = place => traces.some(trace =>
    trace.x.some((value, i) => value === place && hasPlaceOnY(trace.y[i])));
  const before = (x.log ? ['none', 0] : ['none']).filter(isDrawnAt);
  const after = ['inf'].filter(isDrawnAt);

  const main = traces.map(trace => ({
    ...trace,
    legendgroup: trace.name,
    x: trace.x.map(value => hasPlaceOnX(value) ? value : null),
    y: trace.y.map(value => hasPlaceOnY(value) ? value : null),
  }));
  const apart = (values, xaxis) => values.length === 0 ? [] : main.map((trace, i) => ({
    ...trace,
    xaxis,
    x: traces[i].x.map(value => values.includes(value) ? values.indexOf(value) : null),
    mode: 'markers',
    marker: { color: trace.line?.color, ...trace.marker, size: Math.max(6, trace.marker?.size ?? 0), showscale: false },
    showlegend: false,
  }));
  return {
    traces: [...main, ...apart(before, 'x2'), ...apart(after, 'x3')],
    axes: {
      ...horizontalAxes(x, before, after),
      yaxis: axis(y.title, { ...scaleOf(y), anchor: before.length > 0 ? 'x2' : 'x' }),
    },
    note: noteOnLeftOut(traces, x, y),
  };
}

const scaleOf = ({ log }) => ({ type: log ? 'log' : 'linear', minorloglabels: 'complete' });

function horizontalAxes(x, before, after) {
  const room = values => values.length === 0 ? 0 : values.length * SLOT + gap();
  const side = (values, from) => axis('', {
    anchor: 'y',
    domain: [from, from + values.length * SLOT],
    type: 'linear',
    range: [-0.5, values.length - 0.5],
    fixedrange: true,
    tickvals: [...values.keys()],
    ticktext: values.map(value => rounded(value)),
  });
  return {
    xaxis: axis(x.title, { ...scaleOf(x), domain: [room(before), 1 - room(after)] }),
    ...before.length > 0 && { xaxis2: side(before, 0) },
    ...after.length > 0 && { xaxis3: side(after, 1 - after.length * SLOT) },
  };
}

function noteOnLeftOut(traces, x, y) {
  const counted = traces.filter(trace => trace.meta !== 'mark' && trace.visible !== 'legendonly');
  const points = counted.flatMap(trace => trace.y.map((value, i) => ({ value, across: trace.x[i] })))
    .filter(point => point.value !== null);
  const negative = x.log ? points.filter(point => point.across < 0).length : 0;
  const low = y.log ? points.filter(point => point.value <= 0).length : 0;
  const phrase = (number, what) => number > 0 && `${count(number)} ${number === 1 ? 'point' : 'points'} with ${what}`;
  const phrases = [phrase(negative, `${x.title} < 0`), phrase(low, `${y.title} ≤ 0`)].filter(Boolean);
  return phrases.length === 0 ? '' : `A logarithmic axis leaves out ${phrases.join(', and ')}.`;
}
