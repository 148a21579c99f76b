interface Props {
  label: string;
  value: string;
  /** Each value with its text. The empty value filters nothing out. */
  options: [value: string, text: string][];
  onChange: (value: string) => void;
}

export function FilterSelect({ label, value, options, onChange }: Props) {
  return (
    <select
      class="input"
      aria-label={label}
      value={value}
      onChange={({ currentTarget }) => onChange(currentTarget.value)}
    >
      {options.map(([option, text]) => (
        <option key={option} value={option}>
          {text}
        </option>
      ))}
    </select>
  );
}
