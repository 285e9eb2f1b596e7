// Each benchmark runs in a process of its own, because Node-RED can be embedded only once in each.
import { spawnSync } from 'node:child_process';
import os from 'node:os';
import { unknownName } from '../nodes/core/errors';
import { own } from '../nodes/core/records';
import { deployTime, qualityCost, scanCost, versusFunctionNodes } from './blocks';
import { captureReplay } from './capture';
import { classroom } from './classroom';
import { cncDecoding, cncLoading, cncLookAhead } from './cnc';
import { labLoad, labStart, unusedPack } from './cost';
import { energyPlan, energyShift } from './energy';
import { guardEvaluation, guardReaction } from './guard';
import { holeOrder } from './hole-order';
import { lineUnderCheck } from './line';
import { modbusServerRate, unipiLatency } from './modbus';
import { opcuaLoad } from './opcua';
import { crowdedLab, pageLatency } from './pages';
import { periodError } from './period';
import { robotCall, robotFollowing } from './robot';

const BENCHMARKS: Record<string, () => Promise<void> | void> = {
  labStart,
  labLoad,
  unusedPack,
  versusFunctionNodes,
  scanCost,
  qualityCost,
  deployTime,
  lineUnderCheck,
  periodError,
  modbusServerRate,
  unipiLatency,
  opcuaLoad,
  pageLatency,
  crowdedLab,
  robotCall,
  robotFollowing,
  captureReplay,
  guardEvaluation,
  guardReaction,
  energyPlan,
  energyShift,
  cncDecoding,
  cncLookAhead,
  cncLoading,
  holeOrder,
  classroom,
};

const [name] = process.argv.slice(2);
if (name === undefined) {
  console.log(
    `Node.js ${process.version}, ${os.availableParallelism()} cores of ${os.cpus()[0]?.model ?? 'unknown make'}`,
  );
  for (const each of Object.keys(BENCHMARKS)) {
    const parameters = ['--require', require.resolve('./scan-probe'), __filename, each];
    if (spawnSync(process.execPath, parameters, { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
  }
} else {
  const run = own(BENCHMARKS, name);
  if (!run) throw unknownName('benchmark', name, Object.keys(BENCHMARKS));
  void Promise.resolve(run()).then(() => process.exit());
}
