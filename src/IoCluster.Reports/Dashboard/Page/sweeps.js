// The page of a queue or of a folder of folders: a line for each sweep, which leads to the sweep's own page.
import { ask } from './api.js';
import { pause } from './clock.js';
import { byId, fill, notice } from './dom.js';
import { paceOf, pointsDone, stateOf } from './progress.js';
import { showTable } from './tables.js';
import { count } from './words.js';

/** Milliseconds between two questions, and between those of a page that is hidden and has only its title to show. */
const WAIT = 2000;
const HIDDEN_WAIT = 10_000;

function showList({ folder, sweeps }) {
  const states = [...new Set(sweeps.map(sweep => sweep.state))];
  const tally = states.map(state => `${count(sweeps.filter(sweep => sweep.state === state).length)} ${state}`);
  document.title = [tally.join(', '), folder].filter(Boolean).join(' · ');
  fill('folder', folder);
  fill('summary', tally.join(' · '));
  byId('empty').hidden = sweeps.length > 0;

  const hasPriorities = sweeps.some(sweep => sweep.priority !== null);
  const header = ['sweep', 'state', ...hasPriorities ? ['priority'] : [], 'done', 'now'];
  showTable('sweeps', header, sweeps.map(sweep => rowOf(sweep, hasPriorities)));
}

function rowOf({ folder, address, state, priority, reason, status }, hasPriorities) {
  const isOwnState = state === status?.state;
  const done = status === null ? '' : { text: pointsDone(status), progress: status.progress };
  const pace = status === null ? [] : paceOf(status, { withOutlook: isOwnState });
  const cells = [
    { text: folder, href: address },
    { tag: isOwnState ? stateOf(status) : state },
    ...hasPriorities ? [String(priority ?? '')] : [],
    done,
    [...new Set([...pace, reason])].filter(Boolean).join(' · '),
  ];
  return { cells, key: address };
}

for (;;) {
  try {
    showList(await ask('sweeps'));
    notice('trouble', '');
  } catch (error) {
    notice('trouble', `${error.message}. The list is out of date.`);
    document.title = `no answer · ${byId('folder').textContent}`;
  }

  document.body.classList.toggle('stale', !byId('trouble').hidden);
  await pause(document.hidden ? HIDDEN_WAIT : WAIT);
}
