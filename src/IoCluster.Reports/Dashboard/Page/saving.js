// A chart as a PNG. Away from the page it has to say by itself what it shows, so it gets a title and a key.
import { colourOf } from './dom.js';
import { place } from './words.js';

const SIZE = { width: 900, height: 620, scale: 2 };

/** The most characters of the small print that fit on a line. */
const LINE_LENGTH = 125;

let origin = '';

/** Takes the words that say which sweep this is, and how far it has come. */
export function setOrigin(text) {
  origin = text;
}

/** Such as "tau_alpha at p = 3, copies = 2". */
export function sliceTitle(map) {
  const held = Object.entries(map.held).map(([name, value]) => [name, Array.isArray(value) ? 'all' : value]);
  return held.length === 0 ? map.column : `${map.column} at ${place(Object.fromEntries(held))}`;
}

/** The button for a chart whose layout has `meta: { title, note, key }`. The key is pairs of a colour and its words. */
export const saveButton = plotly => ({
  name: 'save',
  title: 'Save as PNG',
  icon: plotly.Icons.camera,
  click: chart => plotly.downloadImage(figureOf(chart), { format: 'png', filename: fileName(chart), ...SIZE }),
});

const fileName = chart => chart.layout.meta.title.replaceAll(' = ', '=').replace(/[^\p{L}\p{N}=._-]+/gu, '_');

function figureOf({ data, layout }) {
  const { title, note, key = [] } = layout.meta;
  const smallPrint = [origin, note].filter(Boolean).flatMap(wrapped).map(asText);
  const keyTraces = key.map(([colour, name]) => ({
    name, x: [null], y: [null], mode: 'markers', marker: { symbol: 'square', size: 10, color: colourOf(colour) },
  }));
  const ownTraces = data.map(trace => layout.showlegend ? trace : { ...trace, showlegend: false });
  const heading = {
    text: asText(title),
    subtitle: { text: smallPrint.join('<br>'), font: { size: 11 } },
    x: 0.02,
    y: 0.96,
    yanchor: 'top',
  };
  const keyBelow = { showlegend: true, legend: { orientation: 'h', y: -0.12 } };
  return {
    data: [...ownTraces, ...keyTraces],
    layout: {
      ...layout,
      title: heading,
      margin: { ...layout.margin, t: 62 + 15 * smallPrint.length },
      ...key.length > 0 && keyBelow,
    },
  };
}

const wrapped = text => text.match(new RegExp(`\\S.{0,${LINE_LENGTH}}(?=\\s|$)|\\S+`, 'g'));

/** The chart library reads some HTML, and a folder's name must stay text. */
const asText = text => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
