// The editor's side of every node, derived from the same declarations as the runtime's.
import { addStyles } from '../../../dashboards/common/dom';
import { exercise } from '../../classroom/exercise';
import type { BlockDefinition, NodeDescription } from '../../core/block';
import { InputError } from '../../core/errors';
import { portNames } from '../../core/pins';
import { currentVersion, initialSettings, type Settings } from '../../core/settings';
import { widgetFamily, widgets } from '../../hmi';
import { pageAccess } from '../../hmi/page-access';
import type { WidgetDefinition } from '../../hmi/widget';
import { catalog, devices, families, paletteCategory } from '../catalog';
import { cellNode, readCell } from '../flow/cell-settings';
import { readSettings } from '../flow/reading';
import { cellNameOf, settingsOf, type SavedSettings } from '../flow/saved';
import { credentialsOf } from '../flow/secrets';
import { CheckPanel } from './check-panel';
import { errorOf } from './controls';
import { deviceError, openBlockDialog, openSettingsDialog, type Save } from './dialogs';
import { readDeviceDraft, readDraft, readDraftSettings } from './draft';
import styles from './editor.css';
import { shareDashboardOnImport, warnOfSecondImports } from './import-watch';
import { offerNewPage } from './new-page';
import { OnlineViewer } from './online/online-view';
import { bindingError } from './pins-form';
import { RED, type EditorNode } from './red';
import { moveSecretsToCredentials } from './secret-move';
import { WireTracker } from './wire-tracker';

type EditorDefinition = Record<string, unknown> & ThisType<EditorNode>;

const MAX_LABEL_LENGTH = 48;
const tracker = new WireTracker();
const onlineViewer = new OnlineViewer(tracker);
const checkPanel = new CheckPanel();

const checkButton = {
  onclick(this: EditorNode): void {
    void checkPanel.check(String(readDraft(exercise, this).settings?.exercise));
  },
};

function shortened(label: string): string {
  return label.length > MAX_LABEL_LENGTH ? `${label.slice(0, MAX_LABEL_LENGTH)}…` : label;
}

/** Node-RED takes a list of texts as the reasons why a property is invalid. */
function validator(errorIn: (node: EditorNode) => string | undefined): (this: EditorNode) => true | string[] {
  return function () {
    const error = errorIn(this);
    return error ? [error] : true;
  };
}

function common(
  description: NodeDescription,
  settingsError: (node: EditorNode) => string | undefined,
  open: (node: EditorNode) => Save,
): EditorDefinition & { defaults: object } {
  let save: Save | undefined;
  return {
    icon: `font-awesome/fa-${description.icon}`,
    paletteLabel: description.title,
    defaults: {
      version: { value: currentVersion(description.migrations) },
      settings: { value: initialSettings(description.settings), validate: validator(settingsError) },
    },
    oneditprepare(): void {
      save = open(this);
    },
    oneditsave: () => save?.(),
  };
}

function withoutPins(
  description: NodeDescription,
  check: (saved: SavedSettings) => unknown,
  addToDialog?: () => void,
): ReturnType<typeof common> {
  return common(
    description,
    (node) => errorOf(() => check(node)),
    (node) => {
      addToDialog?.();
      return openSettingsDialog(description, node, check, tracker);
    },
  );
}

/** What blocks and widgets have in common: a name, a cell, and a place in the palette. */
function inCell(family: { name: string; colour: string }): EditorDefinition & { defaults: object } {
  return {
    category: paletteCategory(family),
    color: family.colour,
    defaults: { name: { value: '' }, cell: { value: '', type: cellNode.type, required: false } },
    labelStyle(): string {
      return this.name ? 'node_label_italic' : '';
    },
    onadd(): void {
      // A new node most likely belongs with the others on its tab.
      const neighbours = RED.nodes
        .filterNodes({ z: RED.workspaces.active() })
        .filter(({ type }) => type.startsWith('takt-'));
      if ('cell' in this) this.cell = neighbours.find(({ cell }) => cell)?.cell ?? '';
      if ('group' in this) this.group = neighbours.findLast(({ group }) => group)?.group ?? '';
      if ('key' in this) this.key = RED.nodes.id();
      const deviceType = catalog.get(this.type)?.device?.type;
      RED.nodes.eachConfig(({ id, type }) => {
        if (type === deviceType) this.device ||= id;
      });
    },
  };
}

function blockDefinition(definition: BlockDefinition, family: { name: string; colour: string }): EditorDefinition {
  const base = common(
    definition,
    (node) => {
      const block = readDraft(definition, node);
      return block.problem?.message ?? deviceError(definition, block, node.device);
    },
    (node) => openBlockDialog(definition, node, tracker),
  );
  const member = inCell(family);
  const initial = initialSettings(definition.settings);
  const outputs = portNames(definition.outputs(initial)).length;
  return {
    ...base,
    ...member,
    defaults: {
      ...member.defaults,
      ...(definition.device && { device: { value: '', type: definition.device.type, required: true } }),
      key: { value: '' },
      ...base.defaults,
      pins: {
        value: {},
        validate: validator((node) => bindingError(readDraft(definition, node)) || tracker.errorOf(node.id)),
      },
      // Left out unless used: a deploy costs Node-RED the square of the number of objects in the flow.
      writes: { value: undefined },
      outputs: { value: outputs },
    },
    credentials: credentialsOf(definition),
    ...(definition === exercise && { button: checkButton }),
    inputs: definition.startsFlow ? 0 : 1,
    outputs,
    label(): string {
      // From the raw settings, so that variables show as they were typed.
      const derived = readDraft(definition, this).settings && definition.label?.({ ...initial, ...settingsOf(this) });
      return this.name || shortened(derived || definition.title);
    },
    inputLabels(): string {
      const { inputs } = readDraft(definition, this);
      return Object.keys(inputs)
        .filter((name) => !inputs[name]?.fixed)
        .join(', ');
    },
    outputLabels(index: number): string | undefined {
      return readDraft(definition, this).ports[index];
    },
  };
}

function cellDefinition(): EditorDefinition {
  return {
    ...withoutPins(cellNode, readCell),
    category: 'config',
    onpaletteadd: () => onlineViewer.start(),
    onpaletteremove: () => onlineViewer.stop(),
    label(): string {
      return cellNameOf(this) ?? cellNode.title;
    },
  };
}

function deviceDefinition(description: NodeDescription): EditorDefinition {
  const base = withoutPins(description, (saved) => {
    const device = readDeviceDraft(description, saved);
    if ('problem' in device) throw new InputError(device.problem.message);
  });
  return {
    ...base,
    category: 'config',
    defaults: { name: { value: '' }, ...base.defaults },
    label(): string {
      const device = readDeviceDraft(description, this);
      return this.name || ('settings' in device && description.label?.(device.settings)) || description.title;
    },
  };
}

/** A node of the pages family, with these properties beside its name and settings. */
function onPages(
  description: NodeDescription,
  read: (saved: SavedSettings) => Settings,
  properties: object,
): EditorDefinition {
  const base = withoutPins(description, read, offerNewPage);
  return {
    ...base,
    ...inCell(widgetFamily),
    defaults: { name: { value: '' }, ...properties, ...base.defaults },
    inputs: 0,
    outputs: 0,
    label(): string {
      const derived = errorOf(() => read(this)) === '' && description.label?.(read(this));
      return this.name || shortened(derived || description.title);
    },
  };
}

function widgetDefinition(definition: WidgetDefinition): EditorDefinition {
  const size = (value: number): object => ({ value, validate: (typed: unknown) => /^\d{1,2}$/.test(String(typed)) });
  const properties = {
    ...(!definition.standsAlone && inCell(widgetFamily).defaults),
    group: { value: '', type: 'ui-group', required: true },
    order: { value: 0 },
    width: size(0),
    height: size(definition.height),
  };
  const base = onPages(definition, (saved) => readDraftSettings(definition, saved), properties);
  return { ...base, inputs: definition.pictureFolder ? 1 : 0 };
}

addStyles('takt-editor-styles', styles);
shareDashboardOnImport();
warnOfSecondImports();
moveSecretsToCredentials();

const definitions = Object.fromEntries([
  [cellNode.type, cellDefinition()] as const,
  ...devices.map((device) => [device.type, deviceDefinition(device)] as const),
  ...families.flatMap((family) => family.blocks.map((block) => [block.type, blockDefinition(block, family)] as const)),
  ...widgets.map((widget) => [widget.type, widgetDefinition(widget)] as const),
  [
    pageAccess.type,
    onPages(pageAccess, (saved) => readSettings(pageAccess, saved), {
      page: { value: '', type: 'ui-page', required: false },
    }),
  ] as const,
]);

// The generated page registers each type by its literal name, which is how Node-RED's tools find nodes.
Object.assign(window, { taktlineNodes: definitions });
