// Tables that are redrawn while they are read. On a narrow screen each row is a block of its own, for which every cell
// carries the name of its column.
import { byId, element, fill, statusLabel, tableRow } from './dom.js';

/**
 * Shows rows of the form `{ cells, key, className }`. A cell is a text, a `{ status }`, a `{ tag }`, a `{ text, href }`
 * or a `{ text, progress }`. If `choose` is given, a click or Enter calls it with the row's key.
 */
export function showTable(id, header, rows, choose) {
  const table = byId(id);
  const focused = table.contains(document.activeElement) ? document.activeElement.closest('tr')?.dataset.key : null;
  const build = () => [tableRow(header, {}, 'th'), ...rows.map(row => rowOf(row, header, choose))];
  fill(id, [header, rows], rows.length === 0 ? () => [] : build);

  // The row that had the keyboard's focus keeps it.
  if (focused && !table.contains(document.activeElement)) {
    const row = [...table.rows].find(each => each.dataset.key === focused);
    (row?.querySelector('a') ?? row)?.focus({ preventScroll: true });
  }
}

function rowOf({ cells, key = '', className = '' }, header, choose) {
  const actions = choose && {
    tabIndex: 0,
    onclick: () => choose(key),
    onkeydown: event => {
      if (event.key === 'Enter') {
        choose(key);
      }
    },
  };
  const row = tableRow(cells.map(contentOf), { className, ...actions });
  row.dataset.key = JSON.stringify(key);
  [...row.cells].forEach((cell, i) => {
    cell.dataset.label = header[i];
  });
  return row;
}

function contentOf(cell) {
  if (typeof cell === 'string') {
    return cell;
  }

  if ('status' in cell) {
    return statusLabel(cell.status);
  }

  if ('tag' in cell) {
    const tag = element('span', { className: 'tag' }, cell.tag);
    tag.dataset.state = cell.tag;
    return tag;
  }

  return 'href' in cell
    ? element('a', { href: cell.href }, cell.text)
    : element('div', {}, cell.text, element('progress', { value: cell.progress }));
}
