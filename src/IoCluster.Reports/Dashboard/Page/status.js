// The parts of the page that are words: progress, workers, and the points that are not ok.
import { byId, fill, notice, statusLabel } from './dom.js';
import { offerList } from './downloads.js';
import { messageOf } from './meanings.js';
import { pointOfRow } from './places.js';
import {
  adviceOn, paceOf, percentOf, pointsDone, stateInQueue, stateOf, workersCount, workersRate,
} from './progress.js';
import { setOrigin } from './saving.js';
import { showTable } from './tables.js';
import { count, duration, rounded, symbol } from './words.js';

/** The server stops believing a coordinator's rate after the same time. */
const MOST_SECONDS_SILENT = 10;

// The way back is there even for a sweep that has not begun, of which the server can say nothing.
byId('all-sweeps').hidden = !/\/sweeps\/[^/]+\/$/.test(location.pathname);

export function showStatus(sweep, choosePoint) {
  const running = sweep.status.state === 'running';
  const state = sweep.reading && !running ? 'reading' : stateInQueue(sweep) ?? stateOf(sweep.status);
  const title = `${(running && percentOf(sweep.status)) || state} · ${sweep.folder}`;
  if (document.title !== title) {
    document.title = title;
  }

  fill('folder', sweep.folder);
  fill('state', state);
  byId('state').dataset.state = state;
  byId('progress').value = sweep.status.progress;
  const settings = Object.entries(sweep.settings).map(pair => pair.join(' ').replace(/^(.{80}).+/, '$1…'));
  fill('solver', [`${sweep.model}/${sweep.method}`, ...settings].join(' · ').replace(1 / Math.E, '1/e'));
  setOrigin([sweep.folder, byId('solver').textContent, `${state}: ${pointsDone(sweep.status)}`].join(' · '));
  notice('warnings', [...warnings(sweep), ...adviceOn(sweep)].join('\n'));
  offerList(sweep);
  showProgress(sweep);
  showWorkers(sweep);
  showProblems(sweep, choosePoint);
}

function warnings({ status, reading, seconds_silent: silent, damaged_records: damaged, corrected }) {
  return [
    reading && 'The journal is still being read, so the counts and charts are not complete.',
    silent >= MOST_SECONDS_SILENT && status.parts_done < status.parts
      && `The sweep (${status.coordinator}) has not reported for ${duration(silent)}. The workers are shown as they were then.`,
    damaged > 0
      && `Damaged records in the journal: ${count(damaged)}. Running the sweep again computes any rows that are missing.`,
    ...corrected.map(({ points, reason }) =>
      `Stored results ${reason} do not count as done: ${count(points)}. Running the sweep again computes them anew.`),
  ].filter(Boolean);
}

function showProgress(sweep) {
  const { status, reading } = sweep;
  const pace = paceOf(status, { withOutlook: stateInQueue(sweep) === null });
  fill('count', pointsDone(status));
  fill('pace', reading && status.state !== 'running' ? '' : pace.join(' · '));
  fill('statuses', status.statuses, counts => Object.entries(counts)
    .map(([name, n]) => statusLabel(name, `${count(n)} ${n === 1 ? 'point' : 'points'} ${name}`)));
}

function showWorkers({ status, seconds_silent: silent }) {
  const running = status.state === 'running';
  const hasRate = worker => running && worker.connected && worker.rate > 0 && silent < MOST_SECONDS_SILENT;
  const rows = status.workers.toSorted((a, b) => b.connected - a.connected).map(worker => [
    worker.name,
    count(worker.threads),
    count(worker.done),
    hasRate(worker) ? workersRate(worker, status) : '–',
    running ? `${duration(worker.seconds_since_heard + silent)} ago` : '–',
    worker.set_aside ? `set aside: ${worker.set_aside}` : worker.connected ? 'connected' : running ? 'gone' : '–',
  ]);
  const connected = status.workers.filter(worker => worker.connected).length;
  fill('workers-note', running ? `${connected} connected` : rows.length > 0 ? 'of the last run' : 'none');
  const header = ['name', 'threads', workersCount(status), 'rate', 'last heard', 'state'];
  showTable('workers', header, rows.map(cells => ({ cells, className: cells.at(-1) === 'gone' ? 'gone' : '' })));
}

function showProblems({ status, problems, axes }, choosePoint) {
  const total = status.done - (status.statuses.ok ?? 0) - (status.statuses.planted ?? 0);
  fill('problems-note', total === 0 ? 'none'
    : problems.length < total ? `${count(problems.length)} of ${count(total)}; the downloads have them all`
    : count(total));
  const varying = axes.filter(axis => axis.count !== 1).map(axis => axis.name);
  const rows = problems.map(problem => {
    const key = pointOfRow(problem, axes);
    const coordinates = varying.map(name => rounded(key[name] ?? '–', 12));
    return { cells: [...coordinates, { status: problem.status }, messageOf(problem)], key };
  });
  showTable('problems', [...varying.map(symbol), 'status', 'message'], rows, choosePoint);
}
