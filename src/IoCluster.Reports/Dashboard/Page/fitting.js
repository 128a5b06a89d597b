// Which choices of a view make sense for a sweep. An address may be from before the folder was run with other options.
import { coordinateOf } from './address.js';

export const ZOOM_KEYS = ['x_from', 'x_to', 'y_from', 'y_to'];

/** These do not depend on the sweep, or are checked by the server when the point is fetched. */
const FREE_KEYS = ['map_log', 'curves_log_x', 'curves_log_y', 'point', 'point_log', 'picture', 'waiting_time'];

const axisOf = (sweep, name) => sweep.axes.find(axis => axis.name === name);

const isCoordinate = text => typeof coordinateOf(text) === 'number' || ['none', 'inf'].includes(text);

/** The keys of a view that this sweep cannot follow. */
export function misfits(view, sweep) {
  const hasSide = side => axisOf(sweep, view[side]) !== undefined && view.x !== view.y;
  const fits = key => {
    if (key === 'map' || key === 'curves') {
      return sweep.columns.includes(view[key]);
    }

    if (key === 'x' || key === 'y') {
      return hasSide(key);
    }

    // A zoom names its axes, and means nothing on others.
    if (ZOOM_KEYS.includes(key)) {
      return hasSide('x') && hasSide('y') && isCoordinate(view[key]);
    }

    return FREE_KEYS.includes(key) || (axisOf(sweep, key) !== undefined && isCoordinate(view[key]));
  };
  return Object.keys(view).filter(key => !fits(key));
}

/** The keys of a view that lose their meaning when one sweep takes the place of another. A refinement keeps all. */
export function outdated(view, before, after) {
  const differ = read => JSON.stringify(read(before)) !== JSON.stringify(read(after));
  const keys = misfits(view, after);
  if (differ(sweep => sweep.axes.map(axis => [axis.name, axis.count === 1]))) {
    keys.push('x', 'y', ...ZOOM_KEYS);
  }

  if (differ(sweep => [view.x, view.y].map(name => axisOf(sweep, name)?.ends))) {
    keys.push(...ZOOM_KEYS);
  }

  if (differ(sweep => sweep.axes.map(axis => axis.name))) {
    keys.push('point');
  }

  if (differ(sweep => [sweep.model, sweep.method, sweep.settings])) {
    keys.push('picture', 'waiting_time');
  }

  return keys;
}
