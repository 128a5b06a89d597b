// What the reader has chosen to see, and the controls for it. A choice outlives a change of the sweep if it still makes sense.
import { byId, element, fill } from './dom.js';
import { symbol } from './words.js';

export class Choices {
  #axes = {};
  #zoom = {};
  #sweep;
  #changed;

  constructor(changed) {
    this.#changed = changed;
    for (const box of document.querySelectorAll('input[type=checkbox]')) {
      box.onchange = () => {
        box.dataset.touched = true;
        changed();
      };
    }

    for (const chart of ['map', 'lines']) {
      byId(`${chart}-column`).onchange = () => {
        delete byId(chart === 'map' ? 'map-log' : 'lines-log-y').dataset.touched;
        changed();
      };
    }

    byId('unzoom').onclick = () => this.zoom({});
  }

  /** The query for the map or for the lines. The server fills in what has not been chosen. */
  query(chart) {
    return { ...this.#axes, ...this.#zoom, column: byId(`${chart}-column`).value };
  }

  zoom(rectangle) {
    this.#zoom = rectangle;
    byId('unzoom').hidden = Object.keys(rectangle).length === 0;
    this.#changed();
  }

  /** Takes in a sweep that was not there before. */
  adopt(sweep) {
    const names = ({ axes }) => axes.map(axis => axis.name).join();
    const sameAxes = this.#sweep && names(this.#sweep) === names(sweep);
    this.#sweep = sweep;

    // With one value of γ the speed-up is often just 1, and the time itself says more.
    const time = sweep.columns.find(name => name.startsWith('tau_')) ?? sweep.columns[0];
    const speedup = sweep.columns.includes('speedup') && sweep.axes.at(-1).count !== 1 ? 'speedup' : time;
    for (const [id, usual] of [['map-column', time], ['lines-column', speedup]]) {
      fill(id, [sweep.columns, usual], () => sweep.columns.map(name => new Option(name, name, false, name === usual)));
    }

    if (!sameAxes) {
      this.#axes = {};
      this.zoom({});
    }
  }

  /** Sets the controls of the axes to what a map shows. */
  reflect(map) {
    const { axes } = this.#sweep;
    const held = axes.filter(axis => ['number', 'string'].includes(typeof map.held[axis.name]));
    const sides = { x: map.x_axis, y: map.y_axis };
    fill('axes', [axes, sides, held.map(axis => map.held[axis.name])], () => [
      ...held.map(axis => this.#heldControl(axis, map.held[axis.name])),
      ...Object.keys(sides).map(side => this.#sideControl(side, sides)),
    ]);
  }

  #heldControl({ name, count, values }, value) {
    const onchange = ({ target }) => {
      this.#axes[name] = target.value || value;
      this.#changed();
    };
    const control = count === 1 ? String(value)
      : values.length === 0 ? element('input', { name, type: 'number', step: 'any', value, onchange })
      : element('select', { name, onchange }, ...values.map(choice => new Option(choice, choice, false, choice === value)));
    return element('label', {}, `${symbol(name)} = `, control);
  }

  #sideControl(side, sides) {
    // Choosing the other side's axis swaps the two.
    const other = side === 'x' ? 'y' : 'x';
    const onchange = ({ target }) => {
      Object.assign(this.#axes, { [side]: target.value, [other]: target.value === sides[other] ? sides[side] : sides[other] });
      this.zoom({});
    };
    const options = this.#sweep.axes.map(({ name }) => new Option(symbol(name), name, false, name === sides[side]));
    return element('label', {}, `${side}: `, element('select', { name: side, onchange }, ...options));
  }
}
