// The picture of a point that times escapes: the share of its samples that have escaped by each time.

const MEAN_CURVES = { name: 'correlation', x: 't', y: ['C11'] };

/** The pictures of a point: the solver's own, or for escape times these two. The first has curves of its own. */
export function picturesOf({ pictures, samples }) {
  const times = (samples.tau_escape ?? []).filter(time => time !== null).sort((a, b) => a - b);
  if (times.length === 0) {
    return pictures;
  }

  // A sample that never escaped counts too, so the staircase may end below 1. It meets the guide at the median.
  const all = samples.tau_escape.length;
  const curves = {
    t: times.flatMap(time => [time, time]),
    escaped: times.flatMap((_, before) => [before / all, (before + 1) / all]),
  };
  const guide = { label: 'half', intercept: 0.5, slope: 0 };
  return [{ name: 'escapes', x: 't', y: ['escaped'], guide, curves }, MEAN_CURVES];
}
