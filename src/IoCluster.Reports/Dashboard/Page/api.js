// The server's answers. Addresses are relative, so that they keep the token.

/** A server that ends with its sweep waits until each page that it knows by this name has seen the end. */
const headers = { 'IoCluster-Page': Math.random() };

export async function ask(route, query = {}) {
  let response, answer;
  try {
    response = await fetch(`api/${route}?${new URLSearchParams(query)}`, { headers });
    answer = await response.json();
  } catch {
    throw Object.assign(new Error('The server is gone'), { gone: true });
  }

  if (!response.ok) {
    throw new Error(answer.error);
  }

  return answer;
}

/** Whether a value of this status misses its tolerance, or is still rough. */
export const isDoubtful = status => !['ok', 'planted', 'frozen'].includes(status);

/** The coordinates of the i-th point of a map, by the names of the axes. */
export function pointAt(map, i) {
  const held = Object.entries(map.held).map(([name, value]) => [name, Array.isArray(value) ? value[i] : value]);
  const [column, line] = map.grid ? [i % map.x.length, Math.floor(i / map.x.length)] : [i, i];
  return { ...Object.fromEntries(held), [map.y_axis]: map.y[line], [map.x_axis]: map.x[column] };
}
