// Samples what each thread of the lab holds, and judges whether it grows.
const fs = require('node:fs');
const until = require('../support/until');

/** The main thread, the six cells, the cell of links, and OPC UA's server and client. */
const THREADS = 10;
/** Bounded histories fill up, and code gets optimised. A request under way holds a socket and some timers. */
const ALLOWED = { heapMb: 3, timers: 4, sockets: 1, ports: 0, threads: 0, files: 4 };

const median = (values) => values.toSorted((first, second) => first - second)[Math.floor(values.length / 2)];

/** By thread. */
async function sample(lab) {
  const from = lab.output.length;
  const lines = () => [...lab.output.slice(from).matchAll(/^probe (.+)\n/gm)].map(([, json]) => JSON.parse(json));
  lab.child.kill('SIGUSR2');
  await until(() => lines().length >= THREADS, 'every thread to answer');
  const threads = Object.fromEntries(lines().map(({ name, ...held }) => [name, held]));
  if (process.platform === 'linux') threads.main.files = fs.readdirSync(`/proc/${lab.child.pid}/fd`).length;
  return threads;
}

/** The first third of the samples is the warm-up. Compares the medians of the second and of the last. */
function growth(samples) {
  const third = Math.floor(samples.length / 3);
  return Object.entries(samples.at(-1)).flatMap(([thread, held]) =>
    Object.keys(held).map((what) => {
      const [before, after] = [samples.slice(third, 2 * third), samples.slice(-third)].map((part) =>
        median(part.map((each) => each[thread]?.[what] ?? NaN)),
      );
      return { thread, what, before, after, grows: !(after - before <= ALLOWED[what]) };
    }),
  );
}

function table(rows) {
  const byThread = {};
  for (const { thread, what, before, after } of rows)
    (byThread[thread] ??= {})[what] = [before, after].map((value) => Number(value.toFixed(1))).join(' → ');
  return byThread;
}

module.exports = { growth, sample, table };
