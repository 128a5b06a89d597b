// The line on the map at which T is T_d.
import { colourOf } from './dom.js';

/** The place of a coordinate among values that stand at 0, 1, 2 and so on. Between two it goes evenly. */
export function placeAmong(values, value) {
  const own = values.indexOf(value);
  if (own >= 0) {
    return own;
  }

  const next = values.findIndex(other => typeof other === 'number' && other > value);
  return next > 0 ? next - (values[next] - value) / (values[next] - values[next - 1]) : values.length - 1;
}

/** The traces of a map's line, if it has one. Each side has `placeOf`, which gives the place of a coordinate. */
export function transitionTraces({ transition, grid }, sides) {
  if (transition === null) {
    return [];
  }

  // Along an axis such as p nothing lies between two values, so the line is level across each cell. On a grid it
  // then runs between the cells above T_d and those that are not.
  const places = side => transition[side].flatMap(value => {
    const place = value === null ? null : sides[side].placeOf(value);
    if (transition.steps === null) {
      return [place];
    }

    const level = grid && place !== null ? Math.floor(place) + 0.5 : place;
    return transition.steps === side ? [place - 0.5, place + 0.5] : [level, level];
  });
  const line = { color: colourOf('transition'), width: 2, dash: 'dash' };
  return [{ name: transition.label, x: places('x'), y: places('y'), mode: 'lines', line }];
}
