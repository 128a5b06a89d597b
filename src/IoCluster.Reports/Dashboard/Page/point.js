// The point that was clicked: its row with every digit, and its functions of time.
import { ask } from './api.js';
import { axis, draw, emptiness, extent, isCrowded, isLog } from './charts.js';
import { byId, fill, statusLabel, tableRow } from './dom.js';
import { cell, place } from './words.js';

let coordinates = null;
let answer = null;

/** The earlier time of a quench's curves. Any but 0 makes the server solve the point again. */
let waitingTime = 0;

byId('point-picture').onchange = () => answer?.row && showCurves();
byId('point-waiting').onchange = ({ target }) => {
  waitingTime = Number(target.value);
  choosePoint(coordinates && { ...coordinates });
};

/** Takes in a sweep that was not there before, whose curves may have no waiting time or a shorter one. */
export function resetWaitingTime() {
  waitingTime = 0;
  byId('point-waiting').value = 0;
}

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
      next = await ask('point', waitingTime === 0 ? asked : { ...asked, waiting_time: waitingTime });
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

/** Offers the solver's own pictures, if it has any, and gives the one that is chosen. */
function choosePicture({ pictures, waiting_time: waiting }) {
  const names = pictures.map(picture => picture.name);
  fill('point-picture', names, () => names.map(name => new Option(name, name)));
  const picture = pictures.find(({ name }) => name === byId('point-picture').value);
  byId('point-picture').hidden = pictures.length === 0;
  byId('point-waiting-label').hidden = waiting === null || !picture?.has_waiting_time;
  return picture;
}

function guideOf(picture, across) {
  if (!picture?.guide || across.length === 0) {
    return [];
  }

  const { label, intercept, slope } = picture.guide;
  const x = extent(across);
  const line = { dash: 'dash', width: 1, color: '#1d2733' };
  return [{ name: label, x, y: x.map(value => intercept + slope * value), mode: 'lines', line }];
}

async function showCurves() {
  const shown = answer;
  const { t, ...curves } = shown.curves;
  const names = Object.keys(curves);
  const picture = choosePicture(shown);
  const isAgainstTime = (picture?.x ?? 't') === 't';
  const origin = picture?.has_waiting_time ? shown.waiting_time ?? 0 : 0;
  const x = isAgainstTime ? t.map(time => time - origin) : curves[picture.x];
  const log = isAgainstTime && isLog('point-log', Boolean(picture) || isCrowded(t));
  byId('point-log').parentElement.style.visibility = isAgainstTime ? 'visible' : 'hidden';

  // The first function and its kin are shown, such as C11, C12 and C21. A click in the legend adds the others.
  const first = picture?.y[0] ?? names[0];
  const leading = name => name[0] === first[0] && !name.endsWith('_error');
  const traces = (isAgainstTime ? names : picture.y)
    .map(name => ({ name, x, y: curves[name], mode: 'lines', visible: leading(name) || 'legendonly' }));
  const timeLabel = origin > 0 ? 't − t′' : 't';
  await draw('point', [...traces, ...guideOf(picture, log ? x.filter(value => value > 0) : x)], {
    xaxis: axis(isAgainstTime ? timeLabel : picture.x, { type: log ? 'log' : 'linear' }),
    yaxis: axis(isAgainstTime ? '' : first),
    showlegend: true,
    annotations: t.length > 0 ? [] : emptiness('This point has no curves'),
    uirevision: JSON.stringify([coordinates, log, picture?.name, origin]),
  });
  if (shown === answer) {
    byId('point').style.visibility = 'visible';
  }
}
