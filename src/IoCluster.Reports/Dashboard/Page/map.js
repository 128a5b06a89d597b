// The map. Each value of a grid's axis gets a cell of the same size, whatever the spacing. A list's points stay where they are.
import { changeView, chosenPoint, onViewChange, pointText } from './address.js';
import { isDoubtful, pointAt } from './api.js';
import { cellPicture, COLOUR_SCALE, colourRange } from './cells.js';
import { axis, draw, emptiness, extent, isCrowded, isLog, spansDecades } from './charts.js';
import { byId, colourOf, fill, statusLabel } from './dom.js';
import { coveredNote, levelsOf, ringAround } from './places.js';
import { followPointer } from './pointer.js';
import { sliceTitle } from './saving.js';
import { placeAmong, transitionTraces } from './transition.js';
import { cell, count, labels, place, rounded, symbol } from './words.js';

/** Beyond this many crosses the cells are too small for them, and take the colour of their status. */
const MOST_CROSSES = 1500;

/** Draws the latest map again, with its ring around the point that is chosen now. */
let redraw = null;
onViewChange(() => redraw?.());

export async function showMap(map) {
  const log = isLog('map-log', spansDecades(map.values));
  const heights = map.values.map(value => !log || value === null ? value : value > 0 ? Math.log10(value) : null);

  // A doubtful value never looks like one that can be trusted.
  const doubtful = indices(map, i => heights[i] !== null && isDoubtful(map.statuses[i]));
  const crosses = map.grid && doubtful.length > MOST_CROSSES ? [] : doubtful;
  if (crosses !== doubtful) {
    doubtful.forEach(i => heights[i] = null);
  }

  const paints = map.statuses.map((status, i) => heights[i] !== null ? null : ['ok', 'planted'].includes(status) ? 'blank' : status);
  const [x, y] = ['x', 'y'].map(side => sideOf(map, side));
  const scale = heights.some(height => height !== null)
    && { colorscale: COLOUR_SCALE, ...colourRange(heights), colorbar: colourBar(heights, log), showscale: true };
  const at = points =>
    ({ x: points.map(x.place), y: points.map(y.place), mode: 'markers' });
  const marks = {
    ...at(crosses),
    marker: { symbol: 'x', size: 8, color: colours(crosses.map(i => map.statuses[i])), line: { color: 'white', width: 0.5 } },
  };
  const planted = plantedMarks(map, heights);
  const diamonds = {
    ...at(planted),
    marker: { symbol: 'diamond', size: 6, color: colourOf('planted'), line: { color: '#1d2733', width: 0.5 } },
  };
  const pictures = map.grid ? cells(map, heights, scale) : dots(map, heights, paints, scale, at);
  const images = map.grid && heights.length > 0 ? [await cellPicture(map.x.length, heights, paints)] : [];
  const traces = [...pictures, diamonds, marks, ...transitionTraces(map, { x, y })];
  const caption = showCaption(map, new Set(paints), new Set(crosses.map(i => map.statuses[i])), planted.length > 0);
  const layout = {
    xaxis: x.layout,
    yaxis: y.layout,
    images,
    showlegend: false,
    hovermode: false,
    annotations: map.statuses.some(Boolean) ? [] : emptiness(map.total === 0 ? 'No points here' : 'Nothing computed here yet'),
    meta: { title: sliceTitle(map), ...caption },
  };
  const handlers = {
    plotly_relayout: event => {
      if ('xaxis.range[0]' in event || 'yaxis.range[0]' in event) {
        const { xaxis, yaxis } = byId('map').layout;
        const [[x_from, x_to], [y_from, y_to]] = [x.values(xaxis.range), y.values(yaxis.range)];

        // The zoom may be the one that there was, and then no new map comes to put the axes right.
        if (!changeView({ x: map.x_axis, y: map.y_axis, x_from, x_to, y_from, y_to })) {
          drawNow();
        }
      }
    },
  };
  let ringed = null;
  const drawNow = () => {
    ringed = chosenPoint();
    const ring = ringAround(map, ringed, { x, y });
    const config = { doubleClick: false, showAxisDragHandles: false, buttons: [] };
    return draw('map', [...traces, ring], structuredClone(layout), handlers, config);
  };
  redraw = () => JSON.stringify(chosenPoint()) !== JSON.stringify(ringed) && drawNow();
  hideTip();
  await drawNow();
  followPointer({
    count: heights.length,
    width: map.grid ? map.x.length : null,
    placeOf: i => [x.place(i), y.place(i)],
    hover: (i, mouse) => i === null ? hideTip() : showTip(map, i, mouse),
    choose: i => changeView({ point: pointText(pointAt(map, i)) }),
  });
}

/** The planted values that get a diamond. Where cells are small, only some do, but a thin region is never missed. */
function plantedMarks(map, heights) {
  const isPlanted = i => heights[i] !== null && map.statuses[i] === 'planted';
  const all = indices(map, isPlanted);
  if (!map.grid) {
    return all;
  }

  const width = map.x.length;
  const [across, up] = [Math.ceil(width / 40), Math.ceil(map.y.length / 25)];
  return all.filter(i =>
    (i % width % across === 0 || !isPlanted(i - 1)) && (Math.floor(i / width) % up === 0 || !isPlanted(i - width)));
}

const indices = (map, wanted) => [...map.values.keys()].filter(wanted);

function colours(statuses) {
  const known = new Map([...new Set(statuses)].map(status => [status, colourOf(status)]));
  return statuses.map(status => known.get(status));
}

/** The cells are a picture of their own, so their trace only brings the colour bar. */
function cells(map, heights, scale) {
  const z = map.y.map((_, line) => heights.slice(line * map.x.length, (line + 1) * map.x.length));
  return [{ z, x: [null], y: [null], mode: 'markers', marker: scale ? { color: [scale.cmin], ...scale } : {} }];
}

function dots(map, heights, paints, scale, at) {
  const size = Math.max(5, Math.min(14, 300 / Math.sqrt(map.values.length)));
  const [valued, painted] = [indices(map, i => heights[i] !== null), indices(map, i => paints[i] !== null)];
  return [
    { ...at(indices(map, i => map.statuses[i] === null)), marker: { size, symbol: 'circle-open', color: colourOf('blank') } },
    { ...at(painted), marker: { size, color: colours(painted.map(i => paints[i])) } },
    { ...at(valued), marker: { size, color: valued.map(i => heights[i]), ...scale } },
  ];
}

/** The words none and inf have no place among numbers, so a side of a list that has one is laid out as a grid's. */
function sideOf(map, side) {
  if (map.grid) {
    return cellSide(map, side, map[side]);
  }

  const hasWords = map[side].some(value => typeof value === 'string');
  return hasWords ? cellSide(map, side, levelsOf(map[side])) : listSide(map, side);
}

/** A side of a grid's map: its layout, a point's place on it, and the values that a zoomed range stands for. */
function cellSide(map, side, values) {
  const placeOnGrid = i => side === 'x' ? i % map.x.length : Math.floor(i / map.x.length);
  const places = new Map(values.map((value, i) => [value, i]));
  const near = place => values[Math.max(0, Math.min(values.length - 1, Math.round(place)))];
  const ticks = tickPlaces(values);
  return {
    layout: axis(symbol(map[`${side}_axis`]), {
      type: 'linear',
      range: [-0.5, values.length - 0.5],
      tickvals: ticks,
      ticktext: labels(ticks.map(i => values[i])),
      ticks: 'outside',
      showgrid: false,
    }),
    place: map.grid ? placeOnGrid : i => places.get(map[side][i]),
    placeOf: value => placeAmong(values, value),
    values: range => range.map(near),
  };
}

function listSide(map, side) {
  const log = isCrowded(map[side]) && !map[side].includes(0);
  return {
    layout: axis(symbol(map[`${side}_axis`]), { type: log ? 'log' : 'linear', autorange: true }),
    place: i => map[side][i],
    placeOf: value => value,
    values: range => range.map(end => log ? 10 ** end : end),
  };
}

/** Up to about ten places that are well apart, those with the roundest values first. */
function tickPlaces(values) {
  const roundness = value => {
    if (typeof value === 'string') {
      return -1;
    }

    const digits = Math.abs(value).toExponential().split('e')[0].replace('.', '');
    return value === 0 ? -1 : digits.length + (digits === '1' ? -0.5 : digits.endsWith('5') ? -0.25 : 0);
  };
  const ranks = values.map(roundness);
  const places = [];
  for (const i of [...values.keys()].sort((a, b) => ranks[a] - ranks[b])) {
    const isUgly = places.length >= 4 && ranks[i] > ranks[places[3]] + 2;
    if (places.every(other => Math.abs(other - i) >= values.length / (isUgly ? 6 : 11))) {
      places.push(i);
    }
  }

  return places.sort((a, b) => a - b);
}

/** On a logarithmic scale the heights are exponents, but the labels are values. */
function colourBar(heights, log) {
  const bar = { thickness: 12, outlinewidth: 0, exponentformat: 'e', tickvals: null, ticktext: null };
  const [low, high] = extent(heights);
  if (!log || low > high) {
    return bar;
  }

  const step = Math.max(1, Math.ceil((high - low) / 8));
  const round = Array.from({ length: 10 }, (_, i) => (Math.floor(low / step) + i) * step)
    .flatMap(decade => (high - low < 2.5 ? [1, 2, 5] : [1]).map(digit => decade + Math.log10(digit)))
    .filter(height => height >= low && height <= high);
  const tickvals = round.length >= 2 ? round : [...new Set([low, (low + high) / 2, high])];
  return { ...bar, tickvals, ticktext: labels(tickvals.map(height => 10 ** height)) };
}

function hideTip() {
  byId('tip').hidden = true;
}

addEventListener('scroll', hideTip);

function showTip(map, i, mouse) {
  const status = map.statuses[i];
  const error = typeof map.errors[i] === 'number' ? ` ± ${rounded(map.errors[i], 2)}` : '';
  const number = cell(map.values[i], map.infinite.includes(i)) + error;
  const value = `${map.column} = ${number}${status === 'ok' ? '' : ` (${status})`}`;
  fill('tip', `${place(pointAt(map, i))}\n${status === null ? 'not computed yet' : value}`);
  Object.assign(byId('tip').style, { left: `${mouse.clientX + 14}px`, top: `${mouse.clientY + 14}px` });
  byId('tip').hidden = false;
}

function showCaption(map, paints, crossed, hasPlanted) {
  const blank = byId('map-log').checked ? 'no positive value' : 'no value';
  const words = { blank, frozen: 'frozen: never relaxes' };
  const key = [
    ...[...paints].filter(Boolean).sort().map(paint => [paint, words[paint] ?? paint]),
    ...hasPlanted ? [['planted', '◆ planted: below the static transition']] : [],
    ...[...crossed].sort().map(status => [status, `✕ ${status}`]),
    ...map.transition ? [['transition', `dashed: ${map.transition.label}`]] : [],
  ];
  fill('map-key', key, () => key.map(([status, text]) => statusLabel(status, text)));
  const picked = map.values.length < map.total
    && `${count(map.values.length)} of ${count(map.total)} points, evenly picked.`;
  const note = [picked, coveredNote(map)].filter(Boolean).join(' ');
  const hint = picked ? 'Drag to zoom in on the rest.' : 'Click a point for its curves. Drag to zoom.';
  fill('map-note', `${note} ${hint}`);
  return { key, note };
}
