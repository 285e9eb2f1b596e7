const fs = require('node:fs');
const path = require('node:path');
const { tempDir } = require('../../support/hooks');

const RELEASES = path.join(__dirname, '../releases');

/** Down to this depth each entry has a line of its own, so that a file is small and a search in it shows something. */
function jsonOf(value, depth) {
  if (depth === 0 || typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[\n${value.map((item) => jsonOf(item, depth - 1)).join(',\n')}\n]`;
  const entries = Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}:${jsonOf(item, depth - 1)}`);
  return `{\n${entries.join(',\n')}\n}`;
}

/** The folder of what one release has frozen. */
class Release {
  constructor(folder) {
    Object.assign(this, { folder, name: path.basename(folder) });
  }

  static folderOf(version) {
    return path.join(RELEASES, version);
  }

  static all() {
    return fs.readdirSync(RELEASES).map((version) => new Release(Release.folderOf(version)));
  }

  path(file) {
    return path.join(this.folder, file);
  }

  text(file) {
    return fs.readFileSync(this.path(file), 'utf8');
  }

  json(file) {
    return JSON.parse(this.text(file));
  }

  /** Those below a folder whose names end so. */
  files(folder, ending) {
    const found = fs.readdirSync(this.path(folder), { recursive: true }).filter((file) => file.endsWith(ending));
    return found.sort().map((file) => path.join(folder, file));
  }

  cells() {
    return this.files('flows', '.json').map((file) => path.parse(file).name);
  }

  /** The product writes to a data folder, so it never gets the frozen one. */
  copyOfData() {
    const copy = tempDir();
    fs.cpSync(this.path('data'), copy, { recursive: true });
    return copy;
  }

  write(file, text) {
    fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
    fs.writeFileSync(this.path(file), text);
  }

  writeJson(file, value, depth = 1) {
    this.write(file, `${jsonOf(JSON.parse(JSON.stringify(value)), depth)}\n`);
  }
}

module.exports = { Release };
