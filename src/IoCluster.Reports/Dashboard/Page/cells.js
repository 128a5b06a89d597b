// The cells of a grid's map, painted as one picture. The chart library's own heat map would make it four times as
// large, and it would take longer to start than all the rest of the page.
import { extent } from './charts.js';
import { colourOf, element } from './dom.js';

/** Viridis, at equal steps. The colour bar and the cells both go straight from one of these to the next. */
const SHADES = ['#440154', '#472d7b', '#3b528b', '#2c728e', '#21918c', '#28ae80', '#5ec962', '#addc30', '#fde725'];

export const COLOUR_SCALE = SHADES.map((shade, i) => [i / (SHADES.length - 1), shade]);

const channelsOf = colour => [1, 3, 5].map(start => parseInt(colour.slice(start, start + 2), 16));

const CHANNELS = SHADES.map(channelsOf);

/** The heights at the two ends of the colour scale. A single value stands in its middle. */
export function colourRange(heights) {
  const [low, high] = extent(heights);
  const margin = low === high ? Math.abs(low) / 20 || 0.05 : 0;
  return { cmin: low - margin, cmax: high + margin };
}

/**
 * An image for the chart's layout, in which cell i of line j is centred on (i, j). A cell has the shade of its height,
 * or else the colour of its paint, which is a status. One with neither is clear.
 */
export async function cellPicture(width, heights, paints) {
  const lines = heights.length / width;
  const { cmin, cmax } = colourRange(heights);
  const paintChannels = new Map([...new Set(paints)].filter(Boolean).map(kind => [kind, channelsOf(colourOf(kind))]));
  const pixels = new ImageData(width, lines);
  heights.forEach((height, i) => {
    const channels = height === null ? paintChannels.get(paints[i]) : shadeAt((height - cmin) / (cmax - cmin));
    if (channels) {
      const lineFromTop = lines - 1 - Math.floor(i / width);
      const start = 4 * (lineFromTop * width + i % width);
      pixels.data.set(channels, start);
      pixels.data[start + 3] = 255;
    }
  });

  const source = await sharpImage(pixels);
  const place = { xref: 'x', yref: 'y', x: -0.5, y: lines - 0.5, sizex: width, sizey: lines };
  return { source, ...place, sizing: 'stretch', layer: 'below' };
}

function shadeAt(share) {
  const position = share * (CHANNELS.length - 1);
  const step = Math.min(Math.floor(position), CHANNELS.length - 2);
  return CHANNELS[step].map((from, channel) => from + (position - step) * (CHANNELS[step + 1][channel] - from));
}

/** A browser blurs what it enlarges, unless it is told not to. Inside an SVG that also holds for a saved chart. */
async function sharpImage(pixels) {
  const { width, height } = pixels;
  const canvas = element('canvas', { width, height });
  canvas.getContext('2d', { willReadFrequently: true }).putImageData(pixels, 0, 0);
  const size = `width="${width}" height="${height}"`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" preserveAspectRatio="none">`
    + `<image ${size} style="image-rendering: pixelated" href="${canvas.toDataURL()}"/></svg>`;
  const source = `data:image/svg+xml;base64,${btoa(svg)}`;

  // The map would blink if it were changed before its picture is ready.
  await new Promise(resolve => element('img', { src: source, onload: resolve, onerror: resolve }));
  return source;
}
