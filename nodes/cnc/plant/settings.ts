import { prefixSetting, setting, type Field, type SettingsOf } from '../../core/settings';
import { plateLeadSetting } from '../head/block';

const mm = (label: string, help: string, initial: number, min = -5000): Field<number> =>
  setting.number({ label, help, unit: 'mm', initial, min, max: 5000 });

export const tableSettings = {
  prefix: prefixSetting('table'),
  leftMm: mm('Sheet from X', 'Its left edge.', -150),
  frontMm: mm('Sheet from Y', 'Its front edge.', -100),
  lengthMm: mm('Sheet length', 'Along X.', 750, 1),
  widthMm: mm('Sheet width', 'Along Y.', 420, 1),
  surfaceMm: mm('Surface', 'Z at which a tool of the gauge length touches it.', -150),
  thicknessMm: mm('Thickness', 'The bed is below it.', 60, 0.1),
  spindleXMm: mm('Spindle at X', 'From the cutting head, which is where the axes are.', 90),
  spindleYMm: mm('Spindle at Y', 'Likewise.', 0),
  gaugeLengthMm: mm('Gauge length', 'As in the decoder and the drill head.', 100, 1),
  plateLeadMm: plateLeadSetting,
  switchTravelMm: mm('Switch travel', "From the plate's first contact to its switch.", 3, 0),
  changeS: setting.number({
    label: 'Tool change',
    help: 'How long one takes.',
    unit: 's',
    initial: 1,
    min: 0,
    max: 600,
  }),
};

export type TableSettings = SettingsOf<typeof tableSettings>;
