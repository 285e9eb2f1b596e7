import { el } from '../../../dashboards/common/dom';
import type { NodeDescription } from '../../core/block';
import { isRecord, own } from '../../core/records';
import {
  applies,
  currentVersion,
  initialSettings,
  migrateSettings,
  type Field,
  type Settings,
} from '../../core/settings';
import type { SavedSettings } from '../flow/saved';
import { secretKeys, STORED_SECRET } from '../flow/secrets';
import { control, errorOf, prose } from './controls';
import { panels, type Panel } from './panels';
import { TableForm } from './table-form';

/** The settings part of a dialog, built from a node's schema. */
export class SettingsForm {
  readonly element = el('div');
  private readonly values: Record<string, unknown>;
  private readonly rows: [Field, HTMLElement][] = [];
  private readonly tables: TableForm[] = [];
  private readonly panel: Panel | undefined;
  private touched = false;

  constructor(
    private readonly description: NodeDescription,
    private readonly saved: SavedSettings & { credentials?: Record<string, unknown> },
    changed: () => void,
    device: () => Settings | undefined = () => undefined,
  ) {
    const { settings: schema, migrations } = description;
    const isReadable = errorOf(() => migrateSettings(saved, migrations)) === '';
    const migrated = isReadable ? structuredClone(migrateSettings(saved, migrations)) : {};
    this.values = { ...initialSettings(schema) };
    for (const key of Object.keys(schema)) if (isRecord(migrated) && key in migrated) this.values[key] = migrated[key];
    const { credentials = {} } = saved;
    for (const key of secretKeys(description)) {
      // Without this mark, Node-RED takes a field that stays empty for a change.
      credentials[`has_${key}`] ??= false;
      this.values[key] = credentials[key] ?? (credentials[`has_${key}`] ? STORED_SECRET : '');
    }
    // Settings that this release does not know cannot be shown, and saving is how the user gets rid of them.
    this.touched = isRecord(migrated) && Object.keys(migrated).some((key) => !Object.hasOwn(schema, key));

    const edited = (): void => {
      this.touched = true;
      if (this.panel?.follow()) this.showValues();
      this.showWhatApplies();
      changed();
    };
    for (const [key, field] of isReadable ? Object.entries(schema) : []) {
      const table =
        field.columns && new TableForm(field, key, { nodeId: saved.id, values: this.values, device, changed: edited });
      if (table) this.tables.push(table);
      const input = table?.element ?? control(field, this.values, key, edited);
      // Under this id, Node-RED itself saves the field to the credentials.
      input.id = field.isSecret ? `node-input-${key}` : `takt-setting-${key}`;
      this.rows.push([field, row(field, input)]);
    }
    const editedInPanel = (): void => {
      this.showValues();
      edited();
    };
    this.panel = isReadable ? own(panels, description.panel ?? '')?.(this.values, editedInPanel, device) : undefined;
    this.element.append(...this.rows.map(([, element]) => element), this.panel?.element ?? '');
    const above = own(schema, this.panel?.standsBelow ?? '');
    if (this.panel) this.rows.find(([field]) => field === above)?.[1].after(this.panel.element);
    this.showWhatApplies();
  }

  /** What saving would store. A dialog that was only looked at changes nothing. */
  result(): Pick<SavedSettings, 'version' | 'settings'> {
    if (!this.touched) return { version: this.saved.version, settings: this.saved.settings };
    const secrets = secretKeys(this.description);
    const settings = Object.fromEntries(Object.entries(this.values).filter(([key]) => !secrets.includes(key)));
    return { version: currentVersion(this.description.migrations), settings };
  }

  showWhatApplies(): void {
    for (const [field, element] of this.rows) element.hidden = !applies(field, this.values);
    for (const table of this.tables) table.refresh();
  }

  /** After the panel has changed values. */
  private showValues(): void {
    for (const table of this.tables) table.render();
    for (const [key, value] of Object.entries(this.values)) {
      const input = this.element.querySelector<HTMLInputElement>(`input[type="text"]#takt-setting-${key}`);
      if (input && input !== document.activeElement && (typeof value === 'string' || typeof value === 'number'))
        input.value = String(value);
    }
  }
}

/** Errors name a line, and a text area numbers none. */
function caretLine(area: HTMLTextAreaElement): HTMLElement {
  const shown = el('span', { className: 'takt-hint takt-caret' }, 'Line 1');
  area.onkeyup = area.onclick = (): void => {
    shown.textContent = `Line ${area.value.slice(0, area.selectionStart).split('\n').length}`;
  };
  return shown;
}

function row(field: Field, input: HTMLElement): HTMLElement {
  const hint = el('span', { className: 'takt-hint' }, ...prose(field.help));
  if (field.kind === 'table')
    return el('div', { className: 'takt-section' }, el('h4', {}, field.label, ' ', hint), input);
  if (input instanceof HTMLTextAreaElement)
    return el('div', { className: 'takt-section' }, el('h4', {}, field.label, ' ', hint), input, caretLine(input));
  const label = el('label', { htmlFor: input.id }, field.label);
  const unit = field.unit !== undefined && el('span', { className: 'takt-unit' }, field.unit);
  return el('div', { className: `form-row takt-row takt-${field.kind}` }, label, el('div', {}, input, unit, hint));
}
