import { InputError, within } from '../../nodes/core/errors';
import { parseSettings } from '../../nodes/core/settings';
import { makePlan, tariffSettings, type Plan } from '../../nodes/energy/planner/plan';
import { readBreaks, readDevices } from '../../nodes/energy/planner/plan-files';
import { breakTitle, slotRows, totalRows } from '../../nodes/energy/planner/plan-tables';
import { ENERGY_MODEL } from '../../nodes/links/opcua/pnem';
import { EXIT, parseParameters, type Command } from '../command';
import { readFlow } from '../files';
import { Report, requireNoInput } from '../reports';
import { VirtualLab } from '../scenario/virtual-lab';
import { planChart } from './chart';
import { inColumns, printable } from '../output';
import { readInput } from './input';

const MAX_SHEET_MB = 4;
const text = { type: 'string' } as const;
const options = {
  svg: text,
  json: { type: 'boolean' },
  price: text,
  currency: text,
  co2: text,
  cell: text,
  group: text,
} as const;

type Flags = Partial<Record<Exclude<keyof typeof options, 'json'>, string>>;

function refuseFlags(flags: Flags, names: readonly (keyof Flags)[], remedy: string): void {
  const given = names.find((name) => flags[name] !== undefined);
  if (given) throw new InputError(`--${given} ${remedy}`);
}

function planOfSheets(devicesFile: string, breaksFile: string, flags: Flags): Plan {
  refuseFlags(flags, ['cell', 'group'], 'is for a flow. Leave it out.');
  const tariff = parseSettings(tariffSettings, {
    price: flags.price,
    currency: flags.currency,
    co2GramsPerKwh: flags.co2,
  });
  const { devices } = readInput(devicesFile, MAX_SHEET_MB, readDevices);
  const { schedule } = readInput(breaksFile, MAX_SHEET_MB, readBreaks);
  return within(devicesFile, () => makePlan({ devices, schedule, tariff }));
}

async function planOfFlow(file: string, flags: Flags): Promise<Plan> {
  refuseFlags(flags, ['price', 'currency', 'co2'], "is for two sheets. A flow has it in its pause planner's dialog.");
  const flow = readFlow(file);
  const lab = await VirtualLab.open(flow);
  try {
    const { engine } = await lab.load(flow, { cell: flags.cell });
    const plan = engine.ask(ENERGY_MODEL, { action: 'wholePlan', group: flags.group });
    if (plan === undefined) throw new InputError('it has no pause planner. Add one.');
    return plan as Plan;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${file}: ${error.message.replace('"cell:" in the scenario', '--cell')}`);
  } finally {
    await lab.close();
  }
}

function tablesOf(plan: Plan): string {
  const breaks = plan.breaks.map(
    (each) => `${printable(breakTitle(each, plan.periodS))}\n${inColumns(slotRows(each.slots, plan.periodS), 5)}`,
  );
  return [...breaks, inColumns(totalRows(plan), 1)].join('\n\n');
}

export const energyPlan: Command = {
  usage: 'energy plan (FLOW.json | DEVICES.csv BREAKS.csv) [--svg FILE] [--json]',
  help: [
    'Gives each device its mode and wake-up time in each break. For a flow: [--cell NAME] [--group NAME].',
    'For two sheets: [--price 0.25] [--currency EUR] [--co2 380], per kWh and in g; these defaults are examples.',
    'Their columns: Device, Needs, Ready (W), Mode, Power (W), To pause (s), Min stay (s), To ready (s); and Break, Days, From, To.',
  ].join('\n'),
  async run(parameters) {
    const { values, positionals } = parseParameters({ args: parameters, options, allowPositionals: true });
    const [first = '', second, third] = positionals;
    if (third !== undefined || (second === undefined && !/\.json$/i.test(first)))
      throw new InputError('Give a flow (.json), or a sheet of devices and a sheet of breaks. See --help.');
    requireNoInput(values.svg, positionals);
    const plan = second === undefined ? await planOfFlow(first, values) : planOfSheets(first, second, values);
    if (values.svg !== undefined) new Report(values.svg).write(planChart(plan));
    console.log(values.json ? JSON.stringify(plan) : tablesOf(plan));
    return EXIT.fine;
  },
};
