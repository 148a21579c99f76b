const RING = 'M8 1.75a6.25 6.25 0 1 0 0 12.5 6.25 6.25 0 0 0 0-12.5Z';

const PATHS = {
  check: 'm3 8.5 3.25 3.25L13 4.75',
  cross: 'm4 4 8 8m0-8-8 8',
  dash: 'M4 8h8',
  circle: 'M8 4.5a3.5 3.5 0 1 0 0 7 3.5 3.5 0 0 0 0-7Z',
  play: 'M5 3.25v9.5L12.5 8Z',
  pause: 'M5.5 3.5v9m5-9v9',
  clock: `${RING}M8 4.75V8l2.25 1.5`,
  question: 'M5.25 5.5a2.75 2.75 0 1 1 4 2.45C8.5 8.35 8 8.9 8 10m0 3v.01',
  info: `${RING}M8 7.5V11m0-6v.01`,
  warning: 'M8 2 1.5 13.5h13ZM8 6.5v3m0 2v.01',
  lock: 'M3.5 7.25h9v6.5h-9Zm2-.25V4.75a2.5 2.5 0 0 1 5 0V7',
  up: 'm4 10 4-4 4 4',
  down: 'm4 6 4 4 4-4',
  plus: 'M8 3.5v9M3.5 8h9',
  copy: 'M6 6h7.5v7.5H6Zm4-2.25V2.5H2.5V10h1.25',
  grip: 'M6 3.5v.01M6 8v.01m0 4.49v.01m4-9.01v.01M10 8v.01m0 4.49v.01',
  eye: 'M1.5 8C3 5 5.25 3.5 8 3.5S13 5 14.5 8C13 11 10.75 12.5 8 12.5S3 11 1.5 8ZM8 6.5a1.5 1.5 0 1 0 0 3 1.5 1.5 0 0 0 0-3Z',
  bell: 'M3 11.5h10L11.75 9.5V6a3.75 3.75 0 0 0-7.5 0v3.5ZM6.75 14h2.5',
  light:
    'M8 5.75a2.25 2.25 0 1 0 0 4.5 2.25 2.25 0 0 0 0-4.5ZM8 1.5V3m0 10v1.5M1.5 8H3m10 0h1.5M3.4 3.4l1 1m7.2 7.2 1 1m0-9.2-1 1m-7.2 7.2-1 1',
  download: 'M8 2.5v8M4.75 7.5 8 10.75l3.25-3.25M3 13.5h10',
  external: 'M6.5 3.5H3V13h9.5V9.5m-3-7h4v4m0-4L7.5 8.5',
  print: 'M4.5 6V2.5h7V6m-7 5.5H2V6h12v5.5h-2.5m-7-2h7V14h-7Z',
};
export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
