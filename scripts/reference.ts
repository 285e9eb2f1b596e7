import type { NodeDescription } from '../nodes/core/block';
import { widgetFamily, widgets } from '../nodes/hmi';
import { pageAccess } from '../nodes/hmi/page-access';
import { devices, families } from '../nodes/host/catalog';
import { cellNode } from '../nodes/host/flow/cell-settings';
import { helpFor } from './node-help';

function nodeSection(description: NodeDescription): string {
  const { title, type, summary, details } = description;
  const rows = helpFor(description).sections.flatMap((section) =>
    section.entries.map(
      ({ name, type: kind, text }) => `| ${section.title.slice(0, -1)} | ${name} | ${kind} | ${text} |`,
    ),
  );
  const table = rows.length > 0 ? [['| | Name | Type | Meaning |', '|---|---|---|---|', ...rows].join('\n')] : [];
  return [`### ${title}`, `\`${type}\`. ${summary}`, ...details, ...table].join('\n\n');
}

/** docs/nodes.md, from the same declarations as the editor's help. */
export function nodeReference(): string {
  const groups = [
    { name: 'cells and devices', blocks: [cellNode, ...devices] },
    ...families,
    { name: widgetFamily.name, blocks: [...widgets, pageAccess] },
  ];
  const sections = groups.flatMap(({ name, blocks }) => [
    `## ${name.charAt(0).toUpperCase()}${name.slice(1)}`,
    ...blocks.map(nodeSection),
  ]);
  const introduction =
    'Written by `npm run docs` from the declarations of the nodes. Pins are listed as a new node has them; some depend on its settings.';
  return `${['# Node reference', introduction, ...sections].join('\n\n')}\n`;
}
