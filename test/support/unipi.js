// Stand-ins for EVOK and for the kernel's files, as Unipi documents them.
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const path = require('node:path');
const { text } = require('node:stream/consumers');
const { WebSocketServer } = require('ws');
const { block } = require('./flow');
const { afterTest, tempDir } = require('./hooks');
const { freePort } = require('./ports');

const unipi = (settings, id = 'unipi') => ({ id, type: 'takt-unipi', settings });
const inputs = (points, more = {}) => block('unipi-in', more.id ?? 'in', { points }, {}, { device: 'unipi', ...more });
const outputs = (points, pins = {}, more = {}) =>
  block('unipi-out', more.id ?? 'out', { points }, pins, { device: 'unipi', ...more });

/** EVOK on an M103, of which it shows a few points. */
async function evok(version) {
  const named = (v2, v3) => (version === 2 ? { ...v2, glob_dev_id: 1 } : v3);
  const di = (circuit) => ({ ...named({ dev: 'input' }, { dev: 'di' }), circuit, value: 0, debounce: 50, counter: 0 });
  const points = {
    'DI 1.1': di('1_01'),
    'DI 1.2': di('1_02'),
    'DI 2.1': di('2_01'),
    'DO 1.1': { ...named({ dev: 'relay', relay_type: 'digital' }, { dev: 'do' }), circuit: '1_01', value: 0 },
    'RO 2.1': { ...named({ dev: 'relay', relay_type: 'physical' }, { dev: 'ro' }), circuit: '2_01', value: 0 },
    'LED 1.1': { dev: 'led', circuit: '1_01', value: 0 },
    'AI 1.1': { dev: 'ai', circuit: '1_01', value: 0, mode: 'Voltage' },
    'AO 1.1': { dev: 'ao', circuit: '1_01', value: 0, mode: 'Voltage' },
  };
  for (const group of [1, 2])
    points[`WD ${group}`] = { dev: 'wd', circuit: `${group}_01`, value: 0, timeout: 5000, was_wd_reset: 0 };
  points.board = { ...named({ dev: 'neuron' }, { dev: 'modbus_slave' }), circuit: '1', last_comm: 0.02 };
  points.extension = { ...named({ dev: 'extension' }, { dev: 'modbus_slave' }), circuit: 'xS11', last_comm: 900 };
  const standIn = { port: await freePort(), points, writes: [], socketCommands: [], sendsEvents: true, lists: 0 };
  standIn.change = (label, fields) => {
    Object.assign(points[label], fields);
    // Early EVOK 2 sends a bare object.
    const event = JSON.stringify(version === 2 ? points[label] : [points[label]]);
    if (standIn.sendsEvents) for (const client of sockets.clients) client.send(event);
  };

  const server = http.createServer(async (request, response) => {
    if (request.method === 'GET' && request.url === '/rest/all') {
      standIn.lists++;
      return response.end(JSON.stringify(Object.values(points)));
    }
    const label = Object.keys(points).find(
      (each) => request.url === `/rest/${points[each].dev}/${points[each].circuit}`,
    );
    const form = await text(request).catch(() => '');
    if (!label || label === standIn.broken || request.headers['content-type'] !== 'application/x-www-form-urlencoded') {
      response.statusCode = version === 2 ? 200 : 404;
      return response.end(
        JSON.stringify({ success: false, errors: { [version === 2 ? '__all__' : 'ModbusException']: 'bus error' } }),
      );
    }
    const [[field, value]] = new URLSearchParams(form);
    response.end(JSON.stringify({ success: true, result: points[label] }));
    if (!label.startsWith('WD')) standIn.writes.push(`${label} ${form}`);
    standIn.change(label, { [field]: field === 'mode' ? value : Number(value) });
  });
  const sockets = new WebSocketServer({ server, path: '/ws' });
  sockets.on('connection', (socket) =>
    socket.on('error', () => undefined).on('message', (data) => standIn.socketCommands.push(data)),
  );
  await once(server.listen(standIn.port, '127.0.0.1'), 'listening');
  afterTest(() => {
    for (const client of sockets.clients) client.terminate();
    server.close().closeAllConnections();
  });
  return standIn;
}

/** A folder with these files, each holding 0. */
function sysfs(files) {
  const folder = tempDir();
  const tree = {
    folder,
    read: (file) => fs.readFileSync(path.join(folder, file), 'utf8').trim(),
    write(file, value) {
      // In one step, as the kernel's files change.
      fs.mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
      fs.writeFileSync(path.join(folder, 'next'), `${value}\n`);
      fs.renameSync(path.join(folder, 'next'), path.join(folder, file));
    },
  };
  for (const file of files) tree.write(file, 0);
  return tree;
}

module.exports = { evok, inputs, outputs, sysfs, unipi };
