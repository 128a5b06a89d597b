// The mouse and the finger on the map: which point they are on, and what a click or a double click means.
import { changeView, currentView, without } from './address.js';
import { byId } from './dom.js';
import { ZOOM_KEYS } from './fitting.js';

/** A press that moves further than this many pixels is a drag. */
const STILL = 5;

/** A dot is hit from this many pixels away. */
const REACH = 16;

/** Milliseconds after a click in which a second may follow. Until then the map has to stay under the mouse. */
const DOUBLE_CLICK_TIME = 600;

let shown = null;
let press = null;
let pointBeforeClick = null;
let scrolling = null;

/**
 * Takes the map that is now drawn. It has `count` points, of which `placeOf(i)` gives the place on the chart's axes.
 * `width` is the length of a grid's line, or null for a list. `hover(i, event)` gets null where there is no point.
 */
export function followPointer(map) {
  shown = map;
}

function pointUnder({ clientX, clientY }) {
  const box = byId('map').querySelector('.nsewdrag')?.getBoundingClientRect();
  if (!shown || !box) {
    return null;
  }

  const shares = [(clientX - box.left) / box.width, (box.bottom - clientY) / box.height];
  if (shares.some(share => share < 0 || share >= 1) || shown.count === 0) {
    return null;
  }

  const { xaxis, yaxis } = byId('map').layout;
  if (shown.width !== null) {
    const lines = shown.count / shown.width;
    return Math.floor(shares[1] * lines) * shown.width + Math.floor(shares[0] * shown.width);
  }

  let nearest = { point: null, distance: REACH };
  for (let point = 0; point < shown.count; point++) {
    const [x, y] = shown.placeOf(point);
    const across = (shareOf(x, xaxis) - shares[0]) * box.width;
    const up = (shareOf(y, yaxis) - shares[1]) * box.height;
    const distance = Math.hypot(across, up);

    // Of dots in one place the last is drawn on top.
    if (distance <= nearest.distance) {
      nearest = { point, distance };
    }
  }

  return nearest.point;
}

function shareOf(place, { type, range: [from, to] }) {
  const position = type === 'log' ? Math.log10(place) : place;
  return (position - from) / (to - from);
}

function click(event) {
  const point = pointUnder(event);
  pointBeforeClick = currentView().point ?? null;
  if (point !== null) {
    shown.choose(point);
    scrolling = setTimeout(() => byId('point-section').scrollIntoView({ block: 'nearest' }), DOUBLE_CLICK_TIME);
  }
}

/** The first click of the two has chosen a point, which was not meant. */
function doubleClick() {
  press = null;
  if (!byId('unzoom').hidden) {
    const hasChosen = (currentView().point ?? null) !== pointBeforeClick;
    changeView({ ...without(ZOOM_KEYS), point: pointBeforeClick }, { replace: hasChosen });
  }
}

const isOnPlot = event => event.target.classList.contains('nsewdrag') && event.button === 0;

byId('map').addEventListener('pointerdown', event => {
  clearTimeout(scrolling);
  press = isOnPlot(event) ? event : null;
});

// The chart library covers the page during a press, so no click reaches the map. Only the mouse's own event counts.
byId('map').addEventListener('mousedown', event => {
  if (isOnPlot(event) && event.detail === 2) {
    doubleClick();
  }
}, { capture: true });

addEventListener('pointerup', event => {
  if (press && Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) <= STILL) {
    click(event);
  }

  press = null;
});

byId('map').addEventListener('pointermove', event => shown?.hover(pointUnder(event), event));
byId('map').addEventListener('pointerleave', () => shown?.hover(null));
