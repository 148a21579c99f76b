import { html } from 'hono/html';
import { factLines, type Notice, oneLine, type Table, type Tone } from './notice.ts';

const COLOURS: Record<Tone, string> = { good: '#1a7f37', warning: '#9a6700', bad: '#cf222e' };
// Mail programs drop style sheets, so each element carries its own style.
const CELL = 'padding:4px 16px 4px 0;text-align:left;vertical-align:top;border-bottom:1px solid #d0d7de';
const TABLE = 'border-collapse:collapse';

function textTable({ title, head, rows }: Table): string[] {
  const lines = [head, ...rows].map((row) => row.map(oneLine));
  const widths = head.map((_, column) => Math.max(...lines.map((row) => row[column]?.length ?? 0)));
  const padded = lines.map((row) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)));
  return [title, ...padded.map((row) => `  ${row.join('  ')}`.trimEnd())];
}

export function emailText(notice: Notice): string {
  const blocks = [
    ...[notice.title, ...notice.paragraphs].map((text) => [oneLine(text)]),
    factLines(notice).map(oneLine),
    ...notice.tables.map(textTable),
    [notice.link],
  ];
  return blocks.flatMap((lines) => (lines.length > 0 ? `${lines.join('\n')}\n` : [])).join('\n');
}

const htmlTable = ({ title, head, rows }: Table) => html`
<h2 style="font-size:16px;margin:24px 0 4px">${title}</h2>
<table style="${TABLE}">
<tr>${head.map((cell) => html`<th scope="col" style="${CELL}">${cell}</th>`)}</tr>
${rows.map((row) => html`<tr>${row.map((cell) => html`<td style="${CELL}">${cell}</td>`)}</tr>`)}
</table>`;

export async function emailHtml({ tone, title, paragraphs, facts, tables, link }: Notice): Promise<string> {
  const page = await html`<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${title}</title></head>
<body style="font:14px/1.5 system-ui,sans-serif;color:#1f2328;background:#fff">
<h1 style="font-size:20px;color:${COLOURS[tone]}">${title}</h1>
${paragraphs.map((text) => html`<p>${text}</p>`)}
<table style="${TABLE}">
${facts.map(([label, value]) => html`<tr><th scope="row" style="${CELL}">${label}</th><td style="${CELL}">${value}</td></tr>`)}
</table>
${tables.map(htmlTable)}
<p><a href="${link}">${link}</a></p>
</body>
</html>`;
  return page.toString();
}
