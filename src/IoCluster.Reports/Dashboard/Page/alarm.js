// A worker that answers after the milliseconds that it is sent. Each message takes the place of the one before.

let timer = null;

addEventListener('message', ({ data: time }) => {
  clearTimeout(timer);
  timer = setTimeout(() => postMessage(null), time);
});
