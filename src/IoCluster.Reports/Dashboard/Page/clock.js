// Waiting between two questions to the server.

let alarm = null;

/** Resolves after so many milliseconds, or as soon as the page is shown or hidden. */
export function pause(time) {
  return new Promise(resolve => {
    document.onvisibilitychange = resolve;
    setTimeout(resolve, time);

    // A browser wakes a hidden page once a minute, when the server of a sweep that has ended is long gone. It does not
    // hold back a worker.
    if (document.hidden) {
      alarm ??= new Worker('alarm.js');
      alarm.onmessage = resolve;
      alarm.postMessage(time);
    }
  });
}
