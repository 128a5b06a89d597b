// How far a sweep is, in words. The page of a sweep and the list of sweeps both use them.
import { count, duration, rate } from './words.js';

/** What the units of a sweep are called. One run may hold many samples. */
export const unitsName = status => status.has_samples ? 'runs' : 'points';

/** Such as "3.1 runs/s". */
const labelledRate = (perSecond, what) => rate(perSecond).replace('/', ` ${what}/`);

/** A worker's rate is of what it counts, so with samples it may be above that of the whole sweep. */
export const workersRate = (worker, status) => labelledRate(worker.rate, unitsName(status));

/** What a worker's count is of. A sample is run again for each longer horizon that its point turns out to need. */
export function workersCount(status) {
  if (status.has_samples) {
    return 'runs of samples';
  }

  return status.parts > status.points ? 'points and baselines' : 'points';
}

export const pointsDone = ({ done, points }) =>
  `${count(done)} of ${count(points)} ${points === 1 ? 'point' : 'points'}`;

/** The state, with what must not be missed about a sweep that has finished. */
export function stateOf(status) {
  if (status.state !== 'finished') {
    return status.state;
  }

  const failures = (status.statuses.failed ?? 0) + status.failed_baselines;
  const shortfalls = [status.tolerance_reached === false && 'short of its tolerance', failures > 0 && 'with failures'];
  return ['finished', ...shortfalls].filter(Boolean).join(', ');
}

/** The percentage. A coordinator that is only starting, or is writing its table, has none to give. */
export function percentOf({ state, progress, round, parts_are_forecast: partsAreForecast }) {
  if (state === 'running' && progress === 1) {
    return '';
  }

  const isForecast = (round !== null || partsAreForecast) && progress < 1;
  return `${isForecast ? 'about ' : ''}${Math.floor(100 * progress)}%`;
}

/** The phrases that follow the count of points. */
export function paceOf(status, { withOutlook = true } = {}) {
  const { stage, round, parts, parts_done: partsDone } = status;
  const retried = stage?.is_retry
    && `retry: ${count(partsDone - stage.parts_before)} of ${count(parts - stage.parts_before)} ${unitsName(status)}`;
  const about = status.parts_are_forecast ? 'about ' : '';
  const runs = status.has_samples && `${count(partsDone)} of ${about}${count(parts)} runs`;
  const counts = [round && `round ${round}`, retried || runs, percentOf(status)];
  return [...counts, ...withOutlook ? outlook(status) : []].filter(Boolean);
}

function outlook(status) {
  if (status.state === 'stopped') {
    return [status.round ? 'stopped before it reached its tolerance' : 'stopped before the end'];
  }

  if (status.state !== 'running') {
    return [status.tolerance_reached && status.verdict];
  }

  if (status.waiting) {
    return [status.waiting];
  }

  const scope = status.round ? ' in this round' : '';
  const left = status.seconds_left > 0 && `${duration(status.seconds_left)} left${scope}`;
  return [status.rate && labelledRate(status.rate, unitsName(status)), left];
}

/** What a queue says of a sweep that is not running and has not finished there, or null. */
export function stateInQueue({ status, listed }) {
  const isOpen = typeof listed?.priority === 'number' && ['waiting', 'running', 'failed'].includes(listed.state);
  if (!isOpen || status.state === 'running') {
    return null;
  }

  return listed.state === 'failed' ? 'failed' : 'waiting';
}

/** What a reader should know or do about a sweep that is not running. */
export function adviceOn(sweep) {
  const { status, reading, commands, listed } = sweep;
  if (reading || status.state === 'running') {
    return [];
  }

  if (stateInQueue(sweep) !== null) {
    const what = listed.state === 'failed' ? 'has failed' : 'is waiting';
    const reason = listed.reason === null ? '' : `: ${listed.reason}`;
    return [`This sweep ${what} in the queue${reason}. The page shows what its folder holds so far.`];
  }

  const hasFailures = 'failed' in status.statuses || status.failed_baselines > 0;
  return [
    status.tolerance_reached === false && `${status.verdict}.`,
    status.state === 'stopped' && `To carry on, run: ${commands.resume}`,
    status.state === 'finished' && hasFailures && `To try the failed points again, run: ${commands.retry}`,
  ].filter(Boolean);
}
