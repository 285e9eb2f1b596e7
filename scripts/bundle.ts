// The second half of the build, after tsc: browser code, the editor's page, the cells' worker and the Examples menu.
import fs from 'node:fs';
import path from 'node:path';
import { build, buildSync, type BuildOptions, type Plugin } from 'esbuild';
import { catalog } from '../nodes/host/catalog';
import { credentialsOf } from '../nodes/host/flow/secrets';
import { widgets } from '../nodes/hmi';
import { HEADER_MODULE } from '../nodes/hmi/header';
import { editorPage, nodeTypes } from './editor-page';
import { linkedLines } from './linked-lines';

const root = path.join(__dirname, '../..');
const forBrowsers: BuildOptions = {
  absWorkingDir: root,
  bundle: true,
  minify: true,
  target: 'es2022',
  loader: { '.css': 'text' },
};

buildSync({
  ...forBrowsers,
  entryPoints: [HEADER_MODULE, ...widgets.map(({ module }) => module)].map((module) => ({
    in: `dashboards/${module}/main.ts`,
    out: module,
  })),
  format: 'esm',
  splitting: true,
  outdir: 'dist/browser',
});

const editor = buildSync({ ...forBrowsers, entryPoints: ['nodes/host/editor/main.ts'], format: 'iife', write: false });
fs.writeFileSync(path.join(root, 'dist/nodes/host/taktline.html'), editorPage(editor.outputFiles[0]?.text ?? ''));
const registered = nodeTypes().map((type) => ({ type, credentials: credentialsOf(catalog.get(type)) }));
fs.writeFileSync(path.join(root, 'dist/nodes/host/node-types.json'), JSON.stringify(registered));

// The menu lists only real files below examples/.
const cells = path.join(root, 'examples/cells');
fs.mkdirSync(cells, { recursive: true });
for (const file of fs.readdirSync(path.join(root, 'flows')).filter((name) => name.endsWith('.json'))) {
  fs.copyFileSync(path.join(root, 'flows', file), path.join(cells, file));
}
const linked = path.join(root, 'examples/linked-line');
fs.rmSync(linked, { recursive: true, force: true });
fs.mkdirSync(linked);
for (const [name, flow] of linkedLines()) {
  fs.writeFileSync(path.join(linked, `${name}.json`), JSON.stringify(flow, undefined, 4));
}
fs.chmodSync(path.join(root, 'dist/cli/main.js'), 0o755);

const WORKER = 'nodes/host/cell/worker';

/** Modules find the scripts of threads and processes beside themselves, so each keeps its own `__dirname`. */
const ownFolders: Plugin = {
  name: 'own folders',
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, ({ path: file }) => {
      const way = JSON.stringify(
        path
          .relative(path.join(root, WORKER, '..'), path.dirname(file))
          .split(path.sep)
          .join('/'),
      );
      const source = fs.readFileSync(file, 'utf8');
      return { contents: source.replaceAll('__dirname', `require('node:path').join(__dirname, ${way})`), loader: 'ts' };
    });
  },
};

// A cell starts sooner from one file than from hundreds. A failure here ends the build.
void build({
  absWorkingDir: root,
  entryPoints: [`${WORKER}.ts`],
  outfile: `dist/${WORKER}.js`,
  bundle: true,
  platform: 'node',
  target: 'node20',
  packages: 'external',
  // `require` spares the thread Node's second module loader.
  supported: { 'dynamic-import': false },
  plugins: [ownFolders],
});
