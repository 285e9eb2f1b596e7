const assert = require('node:assert/strict');
const { mock } = require('node:test');
const { InputError } = require('../../dist/nodes/core/errors');
const { Peer } = require('../../dist/nodes/links/common/rpc');
const { afterTest } = require('../support/hooks');

function peerOf(methods) {
  const { port1, port2 } = new MessageChannel();
  afterTest(() => port1.close());
  new Peer(port2, methods);
  return new Peer(port1, {});
}

function refuse() {
  throw new InputError('Not now.');
}

describe('calls between threads', () => {
  it('give a failure to the caller', () => assert.rejects(peerOf({ refuse }).call('refuse'), { message: 'Not now.' }));

  it('warn of a failure that no caller waits for', async () => {
    const warning = new Promise((resolve) => mock.method(process, 'emitWarning', resolve));
    afterTest(() => mock.reset());
    peerOf({ refuse }).tell('refuse');
    assert.equal(await warning, 'refuse: Not now.');
  });

  it('fail when the other end goes away', async () => {
    const peer = peerOf({ hang: () => new Promise(() => undefined) });
    const call = peer.call('hang');
    peer.close();
    await assert.rejects(call, { summary: 'its thread has ended' });
  });
});
