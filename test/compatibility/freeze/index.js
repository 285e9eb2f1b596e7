// A program: freezes what this release writes and offers, in releases/VERSION. See docs/compatibility.md.
const fs = require('node:fs');
const path = require('node:path');
const { version } = require('../../../package.json');

async function main(folder = path.join(__dirname, '../releases', version)) {
  if (fs.existsSync(folder)) {
    console.error(`${folder} is frozen already, and stays as it is. Raise the version in package.json.`);
    return 2;
  }
  await require('./freeze').freeze(folder);
  console.log(`Frozen in ${folder}. Commit it.`);
  return 0;
}

void main(process.argv[2]).then(process.exit);
