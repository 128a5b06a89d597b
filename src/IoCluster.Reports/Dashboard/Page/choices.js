// What the reader has chosen to see, and the controls for it. A choice outlives a change of the sweep if it still makes sense.
import { changeView, currentView, onViewChange, without } from './address.js';
import { setMenu, showAxisControls } from './controls.js';
import { byId, notice } from './dom.js';
import { misfits, outdated, ZOOM_KEYS } from './fitting.js';

const COLUMN_KEYS = { map: 'map', lines: 'curves' };

export class Choices {
  #sweep;
  #shown;

  constructor(changed) {
    for (const box of document.querySelectorAll('input[type=checkbox]')) {
      box.onchange = () => changeView({ [box.name]: box.checked });
    }

    for (const chart of ['map', 'lines']) {
      byId(`${chart}-column`).onchange = ({ target }) =>
        changeView({ [COLUMN_KEYS[chart]]: target.value, [chart === 'map' ? 'map_log' : 'curves_log_y']: null });
    }

    byId('unzoom').onclick = () => changeView(without(ZOOM_KEYS));
    onViewChange(() => this.#sweep && this.#follow() && changed());
  }

  /** The query for the map or for the lines. The server fills in what has not been chosen. */
  query(chart) {
    const view = this.#view();
    const keys = ['x', 'y', ...ZOOM_KEYS, ...this.#sweep.axes.map(axis => axis.name)].filter(key => key in view);
    const chosen = Object.fromEntries(keys.map(key => [key, view[key]]));
    return { ...chosen, others: 'all', column: byId(`${chart}-column`).value };
  }

  /** Takes in a sweep that was not there before. */
  adopt(sweep) {
    const before = this.#sweep;
    this.#sweep = sweep;
    if (before) {
      changeView(without(outdated(currentView(), before, sweep)), { replace: true });
    }

    this.#follow();
  }

  /** Sets the controls of the axes to what a map shows. */
  reflect(map) {
    showAxisControls(this.#sweep.axes, map);
  }

  #view() {
    const view = currentView();
    misfits(view, this.#sweep).forEach(key => delete view[key]);
    return view;
  }

  /** Sets the other controls to the view. Returns whether the map or the lines have to change. */
  #follow() {
    const { columns, axes } = this.#sweep;
    const view = this.#view();

    // With one value of γ the speed-up is often just 1, and the time itself says more. A quench may have neither.
    const time = columns.find(name => name.startsWith('tau_')) ?? columns[0];
    const hasSpeedup = columns.includes('speedup') && axes.at(-1).count !== 1 && !columns.includes('t_target');
    setMenu(byId('map-column'), columns, columns, view.map ?? time);
    setMenu(byId('lines-column'), columns, columns, view.curves ?? (hasSpeedup ? 'speedup' : time));
    byId('unzoom').hidden = !ZOOM_KEYS.some(key => key in view);
    const lost = misfits(currentView(), this.#sweep).map(key => `${key} = ${currentView()[key]}`).join(', ');
    notice('misfits', lost && `Some of the address does not fit this sweep, and is not shown: ${lost}.`);

    const before = this.#shown;
    this.#shown = JSON.stringify(
      [this.query('map'), this.query('lines'), view.map_log, view.curves_log_x, view.curves_log_y]);
    return this.#shown !== before;
  }
}
