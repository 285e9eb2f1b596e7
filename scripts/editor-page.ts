import type { BlockDefinition, NodeDescription } from '../nodes/core/block';
import { widgets } from '../nodes/hmi';
import { pageAccess } from '../nodes/hmi/page-access';
import { catalog, devices } from '../nodes/host/catalog';
import { cellNode } from '../nodes/host/flow/cell-settings';
import { helpFor, type NodeHelp } from './node-help';

function row(id: string, icon: string, label: string, hint = ''): string {
  const input =
    hint === ''
      ? `<input type="text" id="${id}">`
      : `<input type="text" id="${id}" style="width: 60px"> <span class="takt-hint">${hint}</span>`;
  return `<div class="form-row"><label for="${id}"><i class="fa fa-${icon}"></i> ${label}</label> ${input}</div>`;
}

const NAME_ROW = row('node-input-name', 'tag', 'Name');
const MEMBER_ROWS = NAME_ROW + row('node-input-cell', 'microchip', 'Cell');
const WIDGET_ROWS = [
  row('node-input-group', 'table', 'Group'),
  row('node-input-width', 'arrows-h', 'Width', 'Columns of the group; 0 for all.'),
  row('node-input-height', 'arrows-v', 'Height', 'Rows; 0 fits its content.'),
].join('');

const WIRING_HELP =
  'Each input takes a wire, a signal, a constant or messages: see the dialog. In a message, `msg.topic` names the input or command and `msg.payload` is the value. An output wired to an ordinary node sends `{ topic, payload }` when it changes.';

function blockRows({ device }: BlockDefinition): string {
  const deviceRow = device ? row('node-input-device', device.icon, device.title) : '';
  return `${MEMBER_ROWS}${deviceRow}<input type="hidden" id="node-input-outputs">`;
}

function html(markdown: string): string {
  const escaped = markdown.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  return escaped.replace(/`([^`]+)`/g, '<code>$1</code>');
}

function helpHtml({ description, sections }: NodeHelp, more: readonly string[]): string {
  const lists = sections.map(({ title, entries }) => {
    const items = entries.map(
      ({ name, type, text }) =>
        `<dt>${html(name)} <span class="property-type">${html(type)}</span></dt><dd>${html(text)}</dd>`,
    );
    return `<h3>${title}</h3><dl class="message-properties">${items.join('')}</dl>`;
  });
  const details = `<h3>Details</h3>${[...description.details, ...more].map((text) => `<p>${html(text)}</p>`).join('')}`;
  const beforeSettings = sections.filter(({ title }) => title !== 'Settings').length;
  return [`<p>${html(description.summary)}</p>`, ...lists.toSpliced(beforeSettings, 0, details)].join('\n');
}

function nodeHtml(description: NodeDescription, rows: string, moreHelp: readonly string[] = []): string {
  const { type, settings } = description;
  const mostColumns = Math.max(0, ...Object.values(settings).map(({ columns = {} }) => Object.keys(columns).length));
  const width = mostColumns > 6 ? ' takt-widest' : mostColumns > 2 || description.panel ? ' takt-wide' : '';
  return `<script type="text/html" data-template-name="${type}">
${rows}<div class="takt-form${width}" data-takt-form="${type}"></div>
</script>
<script type="text/html" data-help-name="${type}">
${helpHtml(helpFor(description), moreHelp)}
</script>
<script type="text/javascript">RED.nodes.registerType('${type}', { ...taktlineNodes['${type}'] });</script>`;
}

export function nodeTypes(): string[] {
  return [cellNode, ...devices, ...catalog.values(), ...widgets, pageAccess].map(({ type }) => type);
}

/** The file that Node-RED's editor loads: the bundled script, then each node's template, help and registration. */
export function editorPage(script: string): string {
  return [
    `<script type="text/javascript">\n${script}</script>`,
    nodeHtml(cellNode, ''),
    ...devices.map((device) => nodeHtml(device, row('node-config-input-name', 'tag', 'Name'))),
    ...[...catalog.values()].map((block) => nodeHtml(block, blockRows(block), [WIRING_HELP])),
    ...widgets.map((widget) => nodeHtml(widget, (widget.standsAlone ? NAME_ROW : MEMBER_ROWS) + WIDGET_ROWS)),
    nodeHtml(pageAccess, NAME_ROW + row('node-input-page', 'file-o', 'Page')),
  ].join('\n');
}
