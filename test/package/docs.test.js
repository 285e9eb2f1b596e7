const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { shippedCells } = require('../../dist/cli/data-folder');
const { nodeReference } = require('../../dist/scripts/reference');
const { safeDistancePlot } = require('../../dist/scripts/safe-distance');
const { root } = require('../support/flow');
const { tempFile } = require('../support/hooks');
const { taktline } = require('../support/lab');

const read = (file) => fs.readFileSync(path.join(root, file), 'utf8');

const inDocs = fs.readdirSync(path.join(root, 'docs'), { recursive: true }).map((file) => path.join('docs', file));
const pages = ['README.md', ...inDocs.filter((file) => file.endsWith('.md'))];
const CODE_BLOCK = /```[\s\S]*?```/g;

/** As GitHub makes them from the headings. */
const anchorsOf = (page) =>
  [
    ...read(page)
      .replace(CODE_BLOCK, '')
      .matchAll(/^#+ (.+)$/gm),
  ].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

/** Its links and pictures that lead to files of the project. */
const linksOf = (page) =>
  [
    ...read(page)
      .replace(CODE_BLOCK, '')
      .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g),
  ].map(([, target, anchor]) => ({ page, file: target === '' ? page : path.join(path.dirname(page), target), anchor }));

/** The `taktline` commands in its code, each with the flags that it is given. */
function commandsOf(page) {
  const blocks = read(page).match(CODE_BLOCK) ?? [];
  const spans =
    read(page)
      .replace(CODE_BLOCK, '')
      .match(/`[^`]+`/g) ?? [];
  return [...blocks.flatMap((block) => block.split('\n')), ...spans].flatMap((code) => {
    const [, command, rest] =
      /(?:^|`|npx |\.bin\/)taktline ([a-z]+)([^#]*)/.exec(code.replace('npm start --', 'taktline start')) ?? [];
    return command ? [{ page, command, flags: rest.match(/--[a-z][a-z\d-]*/g) ?? [] }] : [];
  });
}

describe('the docs', () => {
  it('hold the current node reference (npm run docs writes it)', () =>
    assert.equal(read('docs/nodes.md'), nodeReference()));

  it('have links, anchors and pictures that all resolve', () => {
    const resolves = ({ file, anchor }) =>
      fs.existsSync(path.join(root, file)) && (!anchor || anchorsOf(file).includes(anchor));
    assert.deepEqual(
      pages.flatMap(linksOf).filter((link) => !resolves(link)),
      [],
    );
  });

  it('have no page that the README does not list, and no picture that is not shown', () => {
    const linked = (from) => from.flatMap(linksOf).map(({ file }) => file);
    const [listed, shown] = [linked(['README.md']), linked(pages)];
    assert.deepEqual(
      inDocs.filter((file) => path.extname(file) !== '' && !(file.endsWith('.md') ? listed : shown).includes(file)),
      [],
    );
  });

  it('quote only commands and flags that exist', () => {
    const usages = taktline('--help').stdout.split(/^Usage: taktline /m);
    const exists = ({ command, flags }) => {
      const words = usages.find((usage) => usage.startsWith(`${command} `))?.match(/--[a-z][a-z\d-]*/g);
      return words && flags.every((flag) => flag === '--help' || words.includes(flag));
    };
    const quoted = pages.flatMap(commandsOf);
    assert.ok(quoted.length > 30, `only ${quoted.length} commands were found`);
    assert.deepEqual(
      quoted.filter((each) => !exists(each)),
      [],
    );
  });

  it('give each machine a picture, a way to try it, a way to the real one, and its limits', () => {
    for (const cell of shippedCells()) {
      const page = `docs/${cell}.md`;
      const anchors = anchorsOf(page);
      assert.deepEqual([anchors[1], ...anchors.slice(-2)], ['try-it', 'the-real-machine', 'limits'], page);
      assert.ok(read(page).includes(`](${cell}.png)`), page);
    }
  });

  it('plot the safe distance that the specification gives', () => {
    assert.equal(read('docs/safe-distance.svg'), safeDistancePlot());
    // 48 + 2.304 + 5480² / 320000 degrees.
    assert.match(safeDistancePlot(), /arm: 3\.0 at rest, 144\.1 at full speed/);
  });

  it('show a scenario that passes', () => {
    const [, scenario] = /```yaml\n([^`]+)```/.exec(read('docs/scenarios.md'));
    const { status, stdout, stderr } = taktline('check', 'flows/line.json', tempFile('docs.yaml', scenario));
    assert.equal(status, 0, stdout + stderr);
  });
});
