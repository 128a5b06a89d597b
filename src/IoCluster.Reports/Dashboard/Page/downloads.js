// The sweep file of a list names a second file, and runs only beside it. So one click fetches both.
import { byId } from './dom.js';

export function offerList({ points_file: file }) {
  byId('points-file').hidden = file === null;
  byId('points-file').href = file ?? '';
}

byId('sweep-file').addEventListener('click', () => {
  if (!byId('points-file').hidden) {
    byId('points-file').click();
  }
});
