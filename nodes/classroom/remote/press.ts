import { defineBlock, type BlockStatus } from '../../core/block';
import { risingEdge } from '../../core/edges';
import { InputError } from '../../core/errors';
import { pin } from '../../core/pins';
import { setting } from '../../core/settings';
import { PULSE } from '../../core/values';

export const press = defineBlock({
  type: 'takt-press',
  title: 'press',
  icon: 'hand-o-down',
  summary: 'Pulses an operator signal on each rising edge, as a press of its button does.',
  details: [
    "With it, a clean-up uses the machine's own Stop and Reset, and the control needs no change. It does not own the signal. The pulse comes in the next scan.",
  ],
  settings: {
    signal: setting.name({ label: 'Signal', help: 'One that no block writes.', suggestsSignals: true }),
  },
  label: ({ signal }) => `press ${signal}`,
  runsOnBadInputs: true,
  inputs: ({ signal }) => ({
    in: pin.bool('A rising edge presses.'),
    value: pin.bool('The signal.', { signal, fixed: true, operates: true }),
  }),
  outputs: () => ({}),
  state: () => ({ presses: 0, refusal: '' }),
  create(context) {
    const { settings, state, cell } = context;
    const rises = risingEdge(context, 'in');
    return {
      step(): void {
        if (!rises()) return;
        try {
          cell.write(settings.signal, PULSE);
          Object.assign(state, { presses: state.presses + 1, refusal: '' });
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          state.refusal = error.message;
        }
      },
      status: (): BlockStatus =>
        state.refusal === ''
          ? { text: `presses: ${state.presses}`, tone: 'off' }
          : { text: 'refused', tone: 'fault', detail: state.refusal },
    };
  },
});
