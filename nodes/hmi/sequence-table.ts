import { commandRoleSetting } from '../core/roles';
import { setting } from '../core/settings';
import { labelSetting } from './common';
import { table } from './table';

export const sequenceTable: typeof table = {
  ...table,
  type: 'takt-sequence-table',
  title: 'sequence table',
  icon: 'list-ol',
  summary: 'Shows a taught sequence on a dashboard page, and lets users edit, import and export it.',
  details: [
    "With a teach-in node's prefix it edits the sequence being taught. With a player's it shows the one being played. Edits stay on the page until Save, which takes all steps or none.",
    'Import reads JSON, and CSV as spreadsheets save it. A broken or unsafe file is refused, naming the step.',
  ],
  settings: {
    label: labelSetting,
    table: setting.name({ label: 'Prefix', help: 'Of the teach-in node or the player.', initial: 'teach' }),
    role: commandRoleSetting('operator', { help: 'The least role that may change it.' }),
  },
  module: 'sequence-table',
};
