// Every benchmark process preloads this, and so does a cell's worker. There it notes when each scan really begins.
import { getEnvironmentData } from 'node:worker_threads';
import { Engine } from '../nodes/core/engine';

export const PROBE_KEY = 'taktline scan times';

const buffer = getEnvironmentData(PROBE_KEY) as SharedArrayBuffer | undefined;
if (buffer) {
  const timesMs = new Float64Array(buffer);
  const scan = Reflect.get(Engine.prototype, 'scan');
  Engine.prototype.scan = function (this: Engine): void {
    timesMs[this.clock.scan] = performance.now();
    scan.call(this);
  };
}
