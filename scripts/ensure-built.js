// Installs and builds whatever is missing or out of date. Plain JavaScript, because it runs before anything is built.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const root = path.join(__dirname, '..');
const stamp = 'dist/.built';
const sources = ['nodes', 'cli', 'bench', 'dashboards', 'scripts', 'flows', 'tsconfig.json', 'package-lock.json'];

function modifiedMs(name) {
  return fs.statSync(path.join(root, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

function newestMs(name) {
  const isFolder = fs.statSync(path.join(root, name), { throwIfNoEntry: false })?.isDirectory();
  const inside = isFolder ? fs.readdirSync(path.join(root, name), { recursive: true }) : [];
  return Math.max(modifiedMs(name), ...inside.map((entry) => modifiedMs(path.join(name, entry))));
}

function remove(name) {
  fs.rmSync(path.join(root, name), { recursive: true, force: true });
}

/** tsc writes only what has changed, and leaves the modules whose source has gone. */
function removeOutdated() {
  remove(stamp);
  const built = modifiedMs('dist') > 0 ? fs.readdirSync(path.join(root, 'dist'), { recursive: true }) : [];
  for (const file of built.filter((name) => name.endsWith('.js')))
    if (modifiedMs(file.replace(/js$/, 'ts')) === 0) remove(path.join('dist', file));
}

// Their output goes to standard error, which keeps standard output for the command that was asked for.
function run(command, parameters, shell = false) {
  const { status } = spawnSync(command, parameters, { cwd: root, stdio: ['ignore', 2, 2], shell });
  if (status !== 0) process.exit(status ?? 1);
}

const isInstalled = modifiedMs('node_modules/.package-lock.json') >= modifiedMs('package-lock.json');
if (!process.argv.includes('--no-install') && !(isInstalled && modifiedMs('node_modules/typescript') > 0)) {
  console.error('Installing packages, which takes a minute or two…');
  run(
    'npm',
    ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'],
    process.platform === 'win32',
  );
}

if (process.argv.includes('--force') || Math.max(...sources.map(newestMs)) > modifiedMs(stamp)) {
  console.error('Building…');
  if (process.argv.includes('--force')) remove('dist');
  else removeOutdated();
  // For a caller that checks the types itself. With `isolatedModules`, the output is the same without them.
  const flags = process.argv.includes('--no-check') ? ['--noCheck', '--noResolve'] : [];
  run(process.execPath, [require.resolve('typescript/bin/tsc'), '--tsBuildInfoFile', 'dist/.emitted', ...flags]);
  run(process.execPath, ['dist/scripts/bundle.js']);
  fs.writeFileSync(path.join(root, stamp), '');
}
