// The point that was clicked: its row with every digit, and its functions of time.
import { ask } from './api.js';
import { axis, draw, emptiness, isCrowded, isLog } from './charts.js';
import { byId, fill, statusLabel, tableRow } from './dom.js';
import { cell, place } from './words.js';

let coordinates = null;
let answer = null;

export function choosePoint(chosen) {
  [coordinates, answer] = [chosen, null];
  byId('point-section').hidden = chosen === null;
  if (chosen !== null) {
    fill('point-title', place(chosen));
    clear('computing…');
    byId('point-section').scrollIntoView({ block: 'nearest' });
    load();
  }
}

/** Fetches the point again if its row can have changed. A final one is left alone, since its curves take time to compute. */
export async function refreshPoint(sweep) {
  if (answer !== null) {
    const { row, id, records } = answer;
    const final = row?.status === 'frozen' || (['ok', 'planted', 'inexact', 'unstable'].includes(row?.status) && row.speedup !== null);
    await (id !== sweep.id || (!final && records < sweep.records) ? load(sweep) : row ? showCurves() : null);
  }
}

async function load(sweep = {}) {
  const asked = coordinates;
  answer = null;
  try {
    let next;
    do {
      next = await ask('point', asked);
    } while (next.reading && asked === coordinates);

    if (asked === coordinates) {
      answer = next;
      await (answer.row === null ? clear('not computed yet') : show(answer.row));
    }
  } catch (error) {
    if (asked === coordinates) {
      answer = { row: null, id: sweep.id, records: sweep.records };
      clear(error.message);
    }
  }
}

function clear(note) {
  fill('point-note', note);
  fill('point-row', '');
  byId('point').style.visibility = 'hidden';
}

function show(row) {
  const text = (name, value) =>
    name === 'status' ? statusLabel(value) : value === null ? cell(value, name, row.status) : String(value);
  fill('point-note', '');
  fill('point-row', row, () => Object.entries(row).map(([name, value]) => tableRow([name, text(name, value)])));
  return showCurves();
}

async function showCurves() {
  const shown = answer;
  const { t, ...curves } = shown.curves;
  const names = Object.keys(curves);
  const log = isLog('point-log', isCrowded(t));

  // The first function and its kin are shown, such as C11, C12 and C21. A click in the legend adds the others.
  const leading = name => name[0] === names[0][0] && !name.endsWith('_error');
  const traces = names.map(name => ({ name, x: t, y: curves[name], mode: 'lines', visible: leading(name) || 'legendonly' }));
  await draw('point', traces, {
    xaxis: axis('t', { type: log ? 'log' : 'linear' }),
    yaxis: axis(''),
    showlegend: true,
    annotations: t.length > 0 ? [] : emptiness('This point has no curves'),
    uirevision: JSON.stringify([coordinates, log]),
  });
  if (shown === answer) {
    byId('point').style.visibility = 'visible';
  }
}
