const assert = require('node:assert/strict');
const { drawNothing, press, useBrowser } = require('../support/browser');
const { dashboardPage, widget } = require('../support/dashboard');
const { block, cell, shippedFlow, signal, tab } = require('../support/flow');
const { startLab } = require('../support/lab');
const until = require('../support/until');
const { Client } = require('../support/users');

describe('an emergency button', function () {
  const openPage = useBrowser();

  it('latches on the CNC table, through a second press and a power cut, until Release', async () => {
    const flow = shippedFlow('cnc');
    const first = await startLab({ flow });
    const open = (lab) => openPage(`${lab.url}/dashboard/cnc`, undefined, { initScript: drawNothing });
    const before = await open(first);
    await before.getByRole('button', { name: 'Release', disabled: true }).waitFor();
    await before.getByRole('button', { name: 'E-stop', exact: true }).dblclick();
    await before.getByRole('button', { name: 'E-stop', pressed: true }).click();
    await new Client(first.url).scans(100);
    await first.stop('SIGKILL');

    const second = await startLab({ dataDir: first.dataDir });
    const after = await open(second);
    await after.getByRole('button', { name: 'E-stop', pressed: true }).waitFor();
    await press(after, 'Release');
    await until(async () => (await new Client(second.url).signal('cnc.estop')) === false);
  });

  it('latches whatever its action is, and is on the disk when the press is answered', async () => {
    const stops = {
      pulsed: { action: 'pulse' },
      set: { action: 'set', value: 'true' },
      closed: { action: 'toggle' },
    };
    const flow = [
      tab,
      ...dashboardPage(),
      cell({ signals: [{ name: 'closed', type: 'bool', initial: 'true' }] }),
      block('gate', 'any', {}, { in1: signal('pulsed'), in2: signal('set'), in3: signal('closed') }),
      ...Object.entries(stops).map(([name, more]) =>
        widget('button', name, { signal: name, look: 'emergency', ...more }),
      ),
    ];
    const first = await startLab({ flow });
    const operator = await new Client(first.url).connect();
    for (const name of [...Object.keys(stops), 'closed']) await operator.command(name, 'press');
    await first.stop('SIGKILL');

    const again = await new Client((await startLab({ dataDir: first.dataDir })).url).connect();
    const values = () => Promise.all(Object.keys(stops).map((name) => again.signal(name)));
    assert.deepEqual(await values(), [true, true, false]);
    await assert.rejects(again.command('pulsed', 'release', { stampMs: -5000 }), /too late/);
    for (const name of ['pulsed', 'closed']) await again.command(name, 'release');
    await again.scans(2);
    assert.deepEqual(await values(), [false, true, true]);
  });
});
