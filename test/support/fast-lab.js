// A program: serves a user folder's flows in virtual time. Each line on standard input runs that many seconds of it.
const { once } = require('node:events');
const http = require('node:http');
const readline = require('node:readline');
const { embed } = require('../../dist/cli/node-red');

async function main(userDir) {
  const server = http.createServer((request, response) => RED.httpNode(request, response));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { RED, host } = await embed(
    server,
    { userDir, disableEditor: true, logging: { console: { level: 'error' } } },
    { virtualTime: true, retain: false },
  );
  const [{ runner }] = host.cells.values();
  const service = await runner.opened;
  console.log(`is ready at http://127.0.0.1:${server.address().port}`);
  for await (const seconds of readline.createInterface({ input: process.stdin })) {
    const endUs = service.engine.clock.nowUs + seconds * 1e6;
    while (service.engine.clock.nowUs < endUs) {
      for (let scan = 0; scan < 500; scan++) service.scan();
      runner.flush(service);
      await new Promise(setImmediate);
    }
  }
}

void main(process.argv[2]);
