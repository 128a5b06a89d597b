// Numbers, times and names as people read them.

const SYMBOLS = { gamma: 'γ', epsilon: 'ε', gamma_end: 'γ_end' };

export const symbol = name => SYMBOLS[name] ?? name;

export const count = number => number.toLocaleString('en-US');

/** Rounded to so many significant digits, with no trailing zeros. */
export function rounded(value, digits = 6) {
  // A coordinate may be a word: none, or inf.
  if (typeof value === 'string') {
    return value === 'inf' ? '∞' : value;
  }

  const size = Math.abs(value);
  const near = Number(value.toPrecision(digits));
  return (size !== 0 && (size < 1e-3 || size >= 1e6) ? near.toExponential() : String(near)).replace('e+', 'e');
}

/** The values with as few digits as tell them apart, but no fewer than four. */
export function labels(values, digits = 4) {
  const texts = values.map(value => rounded(value, digits));
  return new Set(texts).size === texts.length || digits >= 17 ? texts : labels(values, digits + 1);
}

/** Such as "T = 0.613, γ = 2.4". */
export const place = coordinates =>
  Object.entries(coordinates).map(([name, value]) => `${symbol(name)} = ${rounded(value, 12)}`).join(', ');

export function duration(seconds) {
  const [size, unit] = seconds < 100 ? [1, 's'] : seconds < 6000 ? [60, 'min'] : seconds < 172800 ? [3600, 'h'] : [86400, 'days'];
  return `${size === 1 ? Math.round(seconds) : rounded(seconds / size, 2)} ${unit}`;
}

export function rate(perSecond) {
  const [size, unit] = perSecond >= 1 ? [1, 's'] : perSecond >= 1 / 60 ? [60, 'min'] : [3600, 'h'];
  return `${perSecond >= 100 ? count(Math.round(perSecond)) : rounded(perSecond * size, 2)}/${unit}`;
}

/** A value of a row. JSON has no infinity, but the server says where one stood. */
export const cell = (value, isInfinite) => value !== null ? rounded(value) : isInfinite ? '∞' : '–';
