// Asks the server how the sweep stands every second or two, and redraws the charts when there is news and time for it.
import { ask } from './api.js';
import { Choices } from './choices.js';
import { pause } from './clock.js';
import { byId, fill, notice } from './dom.js';
import { COLOURS, showLines } from './lines.js';
import { showMap } from './map.js';
import { choosePoint, refreshPoint } from './point.js';
import { showStatus } from './status.js';
import { duration } from './words.js';

const SECOND = 1000;

/** While the sweep runs, the charts rest this many times as long as they took, so that it keeps nearly all of the CPU. */
const REST_FACTOR = 60;
const LONGEST_REST = 30 * SECOND;

/** An answer that takes longer than this is reported as missing. */
const PATIENCE = 5 * SECOND;

let sweep = null;
let heard = null;
let troubles = { sweep: null, charts: null };

/** What the charts show: which sweep, how many records, when, and until when they rest. */
let drawn = {};
let drawing = false;
let chosenAnew = false;

const choices = new Choices(() => {
  chosenAnew = true;
  drawCharts();
});

function report(what, error) {
  troubles = { ...troubles, [what]: error };
  const trouble = troubles.sweep ?? troubles.charts;
  const since = heard ? ` This is the sweep as it stood at ${heard.toLocaleTimeString()}.` : '';
  const advice = trouble?.gone && sweep ? ` To go on looking, run: ${sweep.commands.dashboard}` : '';
  notice('trouble', !trouble ? '' : trouble === troubles.sweep ? `${trouble.message}.${since}${advice}`
    : `The charts are out of date: ${trouble.message}.`);
  const stale = Boolean(trouble) && !isFinalPicture(trouble);
  document.body.classList.toggle('stale', stale);
  byId('trouble').classList.toggle('mild', !stale);
  if (stale && troubles.sweep && sweep?.status.state === 'running') {
    document.title = `no answer · ${sweep.folder}`;
  }
}

/** A sweep that has finished, and whose own server has ended with it, stays as it is shown. */
const isFinalPicture = trouble => trouble.gone && sweep?.status.state === 'finished' && !sweep.reading && isCurrent();

const isCurrent = () => drawn.id === sweep.id && drawn.records >= sweep.records && !drawn.reading && !chosenAnew;

const greyCharts = grey => ['map', 'lines', 'point'].forEach(chart => byId(chart).classList.toggle('stale', grey));

async function poll() {
  const slow = setTimeout(() => report('sweep', new Error('The server is not answering')), PATIENCE);
  try {
    const next = await ask('sweep');
    const isNew = next.id !== sweep?.id;
    [sweep, heard] = [next, new Date()];
    showStatus(sweep, choosePoint);
    if (isNew) {
      greyCharts(true);
      chosenAnew = true;
      choices.adopt(sweep);
    }

    report('sweep', null);
    drawCharts();
  } catch (error) {
    report('sweep', error);
  } finally {
    clearTimeout(slow);
  }
}

async function drawCharts() {
  const resting = () => sweep.status.state === 'running'
    && (document.hidden || (drawn.id === sweep.id && !chosenAnew && performance.now() < drawn.restsUntil));
  while (sweep && !drawing && !isCurrent() && !resting()) {
    [drawing, chosenAnew] = [true, false];
    try {
      await drawOnce();
      report('charts', null);
    } catch (error) {
      drawn = {};
      report('charts', error);
      break;
    } finally {
      drawing = false;
    }

    // The next poll brings the sweep that the charts have already met.
    if (drawn.id !== sweep.id) {
      break;
    }
  }

  const age = (performance.now() - drawn.at) / SECOND;
  fill('map-age', sweep && !isCurrent() && age >= 3 ? `Drawn ${duration(age)} ago.` : '');
}

async function drawOnce() {
  const start = performance.now();
  const fewLines = sweep.points_file === null && { lines: COLOURS.length };
  const [map, lines] =
    await Promise.all([ask('map', choices.query('map')), ask('map', { ...choices.query('lines'), ...fewLines })]);
  if (!chosenAnew) {
    choices.reflect(map);
  }

  await Promise.all([showMap(map), showLines(lines, { choosePoint }), refreshPoint(sweep)]);
  greyCharts(map.id !== sweep.id || lines.id !== sweep.id);

  // The first drawing also waits for the library, which says nothing about the cost of the next.
  const now = performance.now();
  const reading = map.reading || lines.reading;
  const rest = reading || drawn.id !== map.id ? 0 : Math.min(REST_FACTOR * (now - start), LONGEST_REST);
  drawn = { id: map.id, records: Math.min(map.records, lines.records), reading, at: start, restsUntil: now + rest };
  document.body.dataset.drawn = reading ? '' : map.records;
}

byId('point-close').onclick = () => choosePoint(null);
for (;;) {
  await poll();

  // Even new words cost a repaint, and a sweep that is far from its end has no news that cannot wait.
  const wait = sweep?.status.seconds_left > 30 || document.hidden ? 2 * SECOND : SECOND;
  await pause(sweep?.reading && !troubles.sweep ? 0 : wait);
}
