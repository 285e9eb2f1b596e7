// Runs the end-to-end suites with Mocha, in lanes side by side, and ends with one line of totals.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

// A suite goes to the first lane that matches it. The links work in real time but mostly wait, so they run beside
// the suites that compute, and have the right of way. The 3D pages draw in software, and a jog must be renewed in
// time, so beside them runs only what can do with the time that they leave. More lanes at once would not help: an
// open page or a running lab costs processor time for as long as its test lasts.
const LANES = [
  { name: 'links', files: /^links/, round: 1, niceness: 0 },
  {
    name: '3D pages',
    files: /^browser.(cnc|connection|energy|jog|juggler|line-page|long-run|manipulator|robot-pages)/,
    round: 2,
    niceness: 0,
  },
  { name: 'editor', files: /^browser/, round: 1, niceness: 5 },
  { name: 'long runs', files: /^(compatibility|manipulator)/, round: 2, niceness: 19 },
  { name: 'labs and installs', files: /./, round: 1, niceness: 5 },
];

const files = fs.readdirSync(__dirname, { recursive: true }).filter((file) => file.endsWith('.e2e.js'));
const flags = process.argv.slice(2);
const totals = { passed: 0, failed: 0, skipped: 0 };

async function run(lane) {
  const own = files.filter((file) => LANES.find((each) => each.files.test(file)) === lane).sort();
  const parameters = [require.resolve('mocha/bin/mocha.js'), ...own.map((file) => path.join('test', file))];
  const env = { ...process.env, TEST_LANE: LANES.indexOf(lane) };
  const mocha = spawn(process.execPath, [...parameters, ...flags], {
    cwd: path.dirname(__dirname),
    env,
  });
  os.setPriority(mocha.pid, Math.min(19, os.getPriority() + lane.niceness));
  let output = '';
  for (const stream of [mocha.stdout, mocha.stderr]) stream.on('data', (chunk) => (output += chunk));
  const [status] = await once(mocha, 'close');
  const [line = '', passed = 0, failed = 0, skipped = 0] =
    /^(\d+) passed, (\d+) failed(?:, (\d+) skipped)?$/m.exec(output) ?? [];
  totals.passed += Number(passed);
  totals.skipped += Number(skipped);
  // A lane that crashed, or never got to its totals, has failed too.
  totals.failed += Math.max(Number(failed), status === 0 && line !== '' ? 0 : 1);
  console.log(`\nSuites: ${lane.name}${output.replace(line, '')}`);
  if (status !== 0) console.log(`These suites have ended with status ${status}.`);
}

async function main() {
  for (const round of new Set(LANES.map((lane) => lane.round))) {
    const lanes = LANES.filter((lane) => lane.round === round);
    console.log(`Testing ${lanes.map(({ name }) => name).join('; ')}. This takes a few minutes…`);
    await Promise.all(lanes.map(run));
  }
  console.log(
    `${totals.passed} passed, ${totals.failed} failed${totals.skipped > 0 ? `, ${totals.skipped} skipped` : ''}`,
  );
  process.exitCode = totals.failed > 0 ? 1 : 0;
}

void main();
