// The widgets that show a CNC's program and its tool path.
import { MAX_PROGRAM_MB, MAX_RETAINED_LENGTH } from '../cnc/program/limits';
import { cncModel, type CncRequest, type ProgressView } from '../cnc/views';
import { quote, unknownName } from '../core/errors';
import { commandRoleSetting } from '../core/roles';
import { setting, type SettingsOf } from '../core/settings';
import { modelAccess } from './model-access';
import type { WidgetCommand, WidgetDefinition } from './widget';

const pathSettings = { path: setting.name({ label: 'Path planner', help: 'Its prefix.', initial: 'cnc' }) };
const editorSettings = {
  ...pathSettings,
  role: commandRoleSetting('operator', { help: 'The least role that may load a program.' }),
};

const cnc = modelAccess<CncRequest>(cncModel.name, ({ prefix }) => unknownName('path planner', prefix, []));

const loading = (isLast: boolean): WidgetCommand<SettingsOf<typeof editorSettings>> => ({
  role: ({ role }) => role,
  async run({ cell, user, settings: { path: prefix } }, { text, name, upload, offset }) {
    const id = JSON.stringify([user.name, upload]);
    await cnc.command(cell(), {
      action: 'load',
      prefix,
      text,
      upload: id,
      offset,
      ...(isLast && { name: name ?? '' }),
    });
    if (isLast) await cell().save();
  },
});

export const programEditor: WidgetDefinition<typeof editorSettings> = {
  type: 'takt-cnc-program',
  title: 'CNC program',
  icon: 'file-code-o',
  summary: "Shows a path planner's program on a dashboard page, and lets users open or type another.",
  details: [
    `It needs no wires. It opens G-code and Excellon drill files of up to ${MAX_PROGRAM_MB} MB, and edits programs of up to ${MAX_RETAINED_LENGTH} characters. It marks errors and warnings on their lines, and follows a running job.`,
  ],
  settings: editorSettings,
  module: 'cnc-program',
  height: 0,
  view: ({ cell, settings: { path: prefix } }, { firstLine }) =>
    cnc.ask(cell(), {
      action: 'program',
      prefix,
      firstLine: Number.isInteger(firstLine) ? Math.max(1, Number(firstLine)) : 1,
    }),
  actions: {
    source: {
      role: () => 'viewer',
      run: ({ cell, settings: { path: prefix } }) => cnc.ask(cell(), { action: 'source', prefix }),
    },
    part: loading(false),
    load: { ...loading(true), describe: ({ name }) => `load program ${quote(name)}` },
  },
};

export type ToolPathView = ProgressView & {
  /** Only for a page that lacks this revision. */
  picture: [points: ArrayBuffer, holes: ArrayBuffer] | undefined;
};

export const toolPath: WidgetDefinition<typeof pathSettings> = {
  type: 'takt-cnc-tool-path',
  title: 'tool path',
  icon: 'map-o',
  summary: "Draws a path planner's program in 3D on a dashboard page, with its progress and its holes.",
  details: [
    'It needs no wires, and no simulated table. Drag to turn it, and scroll or use its buttons to zoom. Dashed lines are rapid moves. What is done turns dark.',
  ],
  settings: pathSettings,
  module: 'cnc-tool-path',
  height: 0,
  async view({ cell, isNew, settings: { path: prefix } }, { held }) {
    const view = (await cnc.ask(cell(), { action: 'progress', prefix })) as ProgressView;
    const isLacking = view.revision > 0 && (isNew || held !== view.revision);
    return { ...view, picture: isLacking ? await cnc.ask(cell(), { action: 'picture', prefix }) : undefined };
  },
};
