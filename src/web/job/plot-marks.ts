import type uPlot from 'uplot';
import type { Tone } from '../lib/labels.ts';

/** Something that happened along the x axis. The ticks stand at the foot of the plot, and a line crosses it. */
export interface PlotMark {
  from: number;
  to: number;
  shape: 'band' | 'line' | 'tall-tick' | 'tick';
  tone: Tone;
}

const TICK_HEIGHTS: Partial<Record<PlotMark['shape'], number>> = { tick: 5, 'tall-tick': 12 };
const LEAST_GAP = 4;

/** `marks` are in order of `from`. `unit` is the size of a pixel on the canvas. */
export function drawMarks(plot: uPlot, marks: PlotMark[], unit: number, colourOf: (tone: Tone) => string): void {
  const { ctx, bbox } = plot;
  const right = bbox.left + bbox.width;
  const place = (value: number) => Math.round(Math.min(right, Math.max(bbox.left, plot.valToPos(value, 'x', true))));
  const lastTicks = new Map<string, number>();
  ctx.save();
  for (const { from, to, shape, tone } of marks) {
    const left = place(from);
    const tick = TICK_HEIGHTS[shape];
    ctx.fillStyle = colourOf(tone);
    ctx.globalAlpha = 1;
    if (tick) {
      // Ticks that would run together are left out. Nothing that went wrong is a tick.
      if (left - (lastTicks.get(shape) ?? -Infinity) < LEAST_GAP * unit) continue;
      lastTicks.set(shape, left);
      ctx.fillRect(left, bbox.top + bbox.height, unit, -tick * unit);
    } else if (shape === 'line') {
      ctx.fillRect(left, bbox.top, 1.5 * unit, bbox.height);
    } else {
      const width = Math.max(6 * unit, place(to) - left);
      ctx.fillRect(left, bbox.top, width, 3 * unit);
      ctx.globalAlpha = 0.2;
      ctx.fillRect(left, bbox.top, width, bbox.height);
    }
  }
  ctx.restore();
}
