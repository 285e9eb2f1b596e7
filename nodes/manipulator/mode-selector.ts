import { defineBlock, type BlockStatus } from '../core/block';
import { Level, risingEdge } from '../core/edges';
import { operated, pin } from '../core/pins';
import { prefixSetting } from '../core/settings';

const MODE = { idle: 0, automatic: 1, teach: 2, service: 3, error: 10 };
const NAMES = new Map([
  [MODE.idle, 'Idle'],
  [MODE.automatic, 'Automatic'],
  [MODE.teach, 'Teach-in'],
  [MODE.service, 'Service'],
]);

export const modeSelector = defineBlock({
  type: 'takt-mode-selector',
  title: 'mode selector',
  icon: 'dot-circle-o',
  summary: "Keeps a machine's mode: Idle 0, Automatic 1, Teach-in 2, Service 3 or Error 10.",
  details: [
    '`automatic`, `teach`, `service`, `bypass` and `estop` are switches that show what holds: set one to ask for it, and the node sets it back if it refuses, or when that ends. Clearing the switch of a mode returns to Idle.',
    'Start works in Idle only. Pause, `done` and `fault` end Automatic, and so does a bad signal at those two. The bypass works in Service only, and ends with it.',
    'The emergency stop works in every mode and latches, also through a restart. Resetting it leads to Service, and is refused while the panel button is still pressed. Any other mode restarts as Idle. This is software, and replaces no wired emergency stop.',
    'A panel button whose signal is bad counts as neither pressed nor released. Report a lost link through `fault`.',
  ],
  settings: { prefix: prefixSetting('arm') },
  runsOnBadInputs: true,
  inputs: ({ prefix }) => ({
    ...operated(prefix, {
      start: pin.bool('A rising edge enters Automatic.'),
      pause: pin.bool('Ends Automatic, and calls off any other journey.', { ifBad: 'stop' }),
      automatic: pin.bool('The switch for Automatic.'),
      teach: pin.bool('The switch for Teach-in.'),
      service: pin.bool('The switch for Service.'),
      bypass: pin.bool('The switch for the bypass.'),
      estop: pin.bool('The emergency stop.', { ifBad: 'stop' }),
      resetEstop: pin.bool('A rising edge resets it.'),
    }),
    panelStart: pin.bool('A wired start button.', { initial: false }),
    panelPause: pin.bool('A wired pause button.', { initial: false }),
    panelStopClosed: pin.bool('A wired, normally closed stop: false is an emergency stop.', { initial: true }),
    done: pin.bool('The player has finished.', { initial: false }),
    fault: pin.bool('The machine cannot work by itself.', { initial: false }),
  }),
  outputs: ({ prefix }) => ({
    enable: pin.bool('It is not in Error.'),
    manual: pin.bool('Idle, Teach-in or Service: moves by hand are allowed.'),
    bypass: pin.bool('The bypass is on.'),
    halt: pin.bool('The mode has just changed, or pause is pressed.'),
    teach: pin.bool('Teach-in.'),
    automatic: pin.bool('Automatic.'),
    idle: pin.bool('Idle.'),
    service: pin.bool('Service.'),
    mode: pin.number("The mode's number.", { signal: `${prefix}.mode` }),
  }),
  state: () => ({ mode: MODE.idle, isStopped: false, isBypassed: false }),
  retained: () => ['isStopped'],
  create(context) {
    const { inputs, outputs, state } = context;
    const switches = (['automatic', 'teach', 'service'] as const).map((name) => ({
      mode: MODE[name],
      level: new Level(context, name),
    }));
    const [bypass, estop] = [new Level(context, 'bypass'), new Level(context, 'estop')];
    const [asksStart, panelAsksStart] = [risingEdge(context, 'start'), risingEdge(context, 'panelStart')];
    const asksReset = risingEdge(context, 'resetEstop');

    function chosenMode(before: number, starts: boolean, pauses: boolean): number {
      let mode = before;
      for (const each of switches) if (each.mode === mode && each.level.asks(false)) mode = MODE.idle;
      if (starts && before === MODE.idle) mode = MODE.automatic;
      for (const each of switches) if (each.level.asks(true)) mode = each.mode;
      if (mode !== MODE.automatic) return mode;
      // A control that does not run must not find Automatic waiting when it comes back.
      const isBarred = pauses || inputs.fault.value || !inputs.fault.good || !inputs.done.good;
      if (before === MODE.automatic) return isBarred || inputs.done.value ? MODE.idle : mode;
      return isBarred ? before : mode;
    }

    return {
      step(): void {
        const before = state.mode;
        const starts = Number(asksStart()) + Number(panelAsksStart()) > 0;
        const pauses = inputs.pause.value || inputs.panelPause.value;
        const isReset = asksReset() && state.isStopped && inputs.panelStopClosed.good && !estop.asks(true);
        if (isReset) estop.show(false);
        const isPressed = estop.isOn || (inputs.panelStopClosed.good && !inputs.panelStopClosed.value);
        state.isStopped = isPressed || (state.isStopped && !isReset);

        const mode = state.isStopped ? MODE.error : isReset ? MODE.service : chosenMode(before, starts, pauses);
        state.mode = mode;
        state.isBypassed = mode === MODE.service && bypass.isOn && (state.isBypassed || bypass.asks(true));
        for (const each of switches) each.level.show(each.mode === mode);
        bypass.show(state.isBypassed);
        estop.show(state.isStopped);

        outputs.mode.value = mode;
        outputs.enable.value = !state.isStopped;
        outputs.manual.value = !state.isStopped && mode !== MODE.automatic;
        outputs.bypass.value = state.isBypassed;
        outputs.halt.value = mode !== before || pauses;
        outputs.idle.value = mode === MODE.idle;
        outputs.automatic.value = mode === MODE.automatic;
        outputs.teach.value = mode === MODE.teach;
        outputs.service.value = mode === MODE.service;
      },
      status(): BlockStatus {
        if (state.isStopped) return { text: 'Error: emergency stop', tone: 'fault' };
        if (state.isBypassed) return { text: 'Service, bypassed', tone: 'warning' };
        return { text: NAMES.get(state.mode) ?? '', tone: state.mode === MODE.idle ? 'off' : 'on' };
      },
    };
  },
});
