import { useMemo } from 'preact/hooks';
import { create } from 'qrcode';

const QUIET_ZONE = 3;

export function QrCode({ text }: { text: string }) {
  const { size, data } = useMemo(() => create(text).modules, [text]);
  const squares = [...data].map((dark, index) => (dark ? `M${index % size} ${Math.floor(index / size)}h1v1h-1z` : ''));
  const side = size + 2 * QUIET_ZONE;
  return (
    <svg
      viewBox={`${-QUIET_ZONE} ${-QUIET_ZONE} ${side} ${side}`}
      role="img"
      aria-label={`QR code for ${text}`}
      shape-rendering="crispEdges"
    >
      <path d={squares.join('')} />
    </svg>
  );
}
