import { isSecret, settingsSchema } from '../../src/domain/settings/settings.ts';

function allowedBy(name, setting) {
  const { out } = setting.unwrap();
  if (out.type === 'enum') return ` (${out.options.map((option) => `\`${option}\``).join(', ')})`;
  if (out.type === 'number' && !name.endsWith('_port')) return ` (${out.minValue} to ${out.maxValue})`;
  return isSecret(name) ? ' (secret)' : '';
}

/** The table of docs/settings.md for these names, without the formatter's padding. */
export function settingsTable(names) {
  const rows = names.map((name) => {
    const setting = settingsSchema.shape[name];
    const byDefault = `${setting.parse(undefined) ?? ''}`;
    return `| \`${name.toUpperCase()}\` | ${byDefault && `\`${byDefault}\` `}| ${setting.description}${allowedBy(name, setting)} |`;
  });
  return `\n\n| Name | Default | Meaning |\n|---|---|---|\n${rows.join('\n')}\n\n`;
}
