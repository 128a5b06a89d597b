// The point that was clicked: its row with every digit, and its functions of time.
import { changeView, chosenPoint, currentView, onViewChange, pointText } from './address.js';
import { arrange } from './apart.js';
import { ask } from './api.js';
import { draw, emptiness, extent, isCrowded, isLog } from './charts.js';
import { setMenu } from './controls.js';
import { byId, fill, statusLabel, tableRow } from './dom.js';
import { picturesOf } from './escapes.js';
import { COLOURS } from './lines.js';
import { meaningOf } from './meanings.js';
import { cell, place } from './words.js';

let coordinates = null;
let answer = null;

/** The earlier time of a quench's curves. Any but 0 makes the server solve the point again. */
let waitingTime = 0;

byId('point-picture').onchange = ({ target }) => changeView({ picture: target.value });
byId('point-waiting').onchange = ({ target }) => changeView({ waiting_time: Number(target.value) || null });
onViewChange(followView);
followView();

export function choosePoint(chosen) {
  changeView({ point: chosen && pointText(chosen) });
  if (chosen !== null) {
    byId('point-section').scrollIntoView({ block: 'nearest' });
  }
}

function followView() {
  const chosen = chosenPoint();
  const waiting = Number(currentView().waiting_time) || 0;
  if (JSON.stringify([chosen, waiting]) === JSON.stringify([coordinates, waitingTime])) {
    return answer?.row && showCurves();
  }

  [coordinates, answer] = [chosen, null];
  byId('point-waiting').value = waitingTime = waiting;
  byId('point-section').hidden = chosen === null;
  if (chosen !== null) {
    fill('point-title', place(chosen));
    clear('computing…');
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
  fill('point-caption', '');
  byId('point').style.visibility = 'hidden';
}

function show(row) {
  const digits = (name, value) => value === null ? cell(value, answer.infinite.includes(name)) : String(value);
  const text = (name, value) => name === 'status' ? statusLabel(value) : digits(name, value);
  fill('point-note', meaningOf(row.status));
  fill('point-row', row, () => Object.entries(row).map(([name, value]) => tableRow([name, text(name, value)])));
  return showCurves();
}

/** Offers the solver's own pictures, if it has any, and gives the one that is chosen. */
function choosePicture(pictures, waiting) {
  const names = pictures.map(picture => picture.name);
  const picture = pictures.find(({ name }) => name === currentView().picture) ?? pictures[0];
  setMenu(byId('point-picture'), names, names, picture?.name);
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
  return [{ name: label, x, y: x.map(value => intercept + slope * value), mode: 'lines', line, meta: 'mark' }];
}

async function showCurves() {
  const shown = answer;
  const picture = choosePicture(picturesOf(shown), shown.waiting_time);
  const { t, ...curves } = picture?.curves ?? shown.curves;
  const names = Object.keys(curves);
  const isAgainstTime = (picture?.x ?? 't') === 't';
  const origin = picture?.has_waiting_time ? shown.waiting_time ?? 0 : 0;
  const x = isAgainstTime ? t.map(time => time - origin) : curves[picture.x];
  const log = isAgainstTime && isLog('point-log', Boolean(picture) || isCrowded(t));
  byId('point-log').parentElement.style.visibility = isAgainstTime ? 'visible' : 'hidden';

  // The first function and its kin are shown, such as C11, C12 and C21. A click in the legend adds the others.
  const first = picture?.y[0] ?? names[0];
  const leading = name => name[0] === first[0] && !name.endsWith('_error');
  const traces = (isAgainstTime ? names : picture.y)
    .map(name => ({ name, x, y: curves[name], mode: 'lines', visible: leading(name) || 'legendonly' }))
    .map((trace, i) => ({ ...trace, line: { color: COLOURS[(1 + 5 * i) % COLOURS.length] } }));
  const timeLabel = origin > 0 ? 't − t′' : 't';
  const arranged = arrange(
    [...traces, ...guideOf(picture, log ? x.filter(value => value > 0) : x)],
    { title: isAgainstTime ? timeLabel : picture.x, log }, { title: isAgainstTime ? '' : first, log: false });
  const waiting = origin > 0 ? `, t′ = ${origin}` : '';
  fill('point-caption', arranged.note);
  await draw('point', arranged.traces, {
    ...arranged.axes,
    meta: { title: `${picture?.name ?? 'curves'} at ${place(coordinates)}${waiting}`, note: arranged.note },
    showlegend: true,
    annotations: t.length > 0 ? [] : emptiness('This point has no curves'),
    uirevision: JSON.stringify([coordinates, log, picture?.name, origin]),
  });
  if (shown === answer) {
    byId('point').style.visibility = 'visible';
  }
}
