// The parts of the page that are words: progress, workers, and the points that are not ok.
import { byId, fill, notice, statusLabel, tableRow } from './dom.js';
import { count, duration, rate, rounded, symbol } from './words.js';

/** The server stops believing a coordinator's rate after the same time. */
const MOST_SECONDS_SILENT = 10;

export function showStatus(sweep, choosePoint) {
  const state = sweep.reading ? 'reading' : sweep.status.state;
  const fraction = Math.min(1, (sweep.status.parts_done + sweep.status.parts_under_way) / sweep.status.parts);
  const title = `${state === 'running' ? `${Math.floor(100 * fraction)}%` : state} · ${sweep.folder}`;
  if (document.title !== title) {
    document.title = title;
  }

  fill('folder', sweep.folder);
  fill('state', state);
  byId('state').dataset.state = state;
  byId('progress').value = fraction;
  const settings = Object.entries(sweep.settings).map(pair => pair.join(' ').replace(/^(.{80}).+/, '$1…'));
  fill('solver', [`${sweep.model}/${sweep.method}`, ...settings].join(' · '));
  notice('warnings', warnings(sweep).join('\n'));
  showProgress(sweep, fraction);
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

function showProgress({ status, reading }, fraction) {
  const samples = status.has_samples && `${count(status.parts_done)} of ${count(status.parts)} samples`;
  const round = status.round && `round ${status.round}`;
  const pace = status.state === 'stopped' && !reading ? ['stopped before the end']
    : status.waiting ? [status.waiting]
    : [status.rate && rate(status.rate), status.seconds_left > 0 && `${duration(status.seconds_left)} left`];
  fill('count', `${count(status.done)} of ${count(status.points)} ${status.points === 1 ? 'point' : 'points'}`);
  fill('pace', [round, samples, `${Math.floor(100 * fraction)}%`, ...pace, status.verdict].filter(Boolean).join(' · '));
  fill('statuses', status.statuses, counts =>
    Object.entries(counts).map(([name, n]) => statusLabel(name, `${count(n)} ${name}`)));
}

function showWorkers({ status, seconds_silent: silent }) {
  const running = status.state === 'running';
  const rows = status.workers.toSorted((a, b) => b.connected - a.connected).map(worker => [
    worker.name,
    count(worker.threads),
    count(worker.done),
    running && worker.connected && worker.rate > 0 && silent < MOST_SECONDS_SILENT ? rate(worker.rate) : '–',
    running ? `${duration(worker.seconds_since_heard + silent)} ago` : '–',
    worker.set_aside ? `set aside: ${worker.set_aside}` : worker.connected ? 'connected' : running ? 'gone' : '–',
  ]);
  const connected = status.workers.filter(worker => worker.connected).length;
  fill('workers-note', running ? `${connected} connected` : rows.length > 0 ? 'of the last run' : 'none');
  fill('workers', rows, () => rows.length === 0 ? [] : [
    tableRow(['name', 'threads', 'done', 'rate', 'last heard', 'state'], {}, 'th'),
    ...rows.map(row => tableRow(row, { className: row.at(-1) === 'gone' ? 'gone' : '' })),
  ]);
}

function showProblems({ status, problems, axes }, choosePoint) {
  const total = status.done - (status.statuses.ok ?? 0) - (status.statuses.planted ?? 0);
  const names = axes.map(axis => axis.name);
  fill('problems-note', total === 0 ? 'none'
    : problems.length < total ? `${count(problems.length)} of ${count(total)}; the downloads have them all`
    : count(total));
  fill('problems', [names, problems], () => problems.length === 0 ? [] : [
    tableRow([...names.map(symbol), 'status', 'message'], {}, 'th'),
    ...problems.map(problem => {
      const given = names.filter(name => problem[name] !== null);
      const choose = () => choosePoint(Object.fromEntries(given.map(name => [name, problem[name]])));
      return tableRow(
        [...names.map(name => rounded(problem[name] ?? '', 12)), statusLabel(problem.status), problem.message ?? ''],
        { tabIndex: 0, onclick: choose, onkeydown: event => event.key === 'Enter' && choose() });
    }),
  ]);
}
