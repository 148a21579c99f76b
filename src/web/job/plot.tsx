import { useEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import { formatNumber } from '../../domain/format.ts';
import type { Tone } from '../lib/labels.ts';
import { formatPrecise, formatTick } from '../lib/time.ts';
import { drawMarks, type PlotMark } from './plot-marks.ts';
import './plot.css';

export interface PlotProps {
  /** What the plot shows, for those who can't see it. */
  description: string;
  points: [x: number, y: number | null][];
  /** Without a range, x is a time in seconds: over `period`, or else that of the points. */
  x: { label: string; range?: [number, number]; period?: [number, number] };
  /** A `count` is a whole number, and holds until the next point. */
  y: { label: string; range: [number, number]; count?: boolean };
  marks?: PlotMark[];
  /** A dashed line to compare with, with a value for each point. */
  reference?: { label: string; values: (number | null)[] };
  limits?: { value: number; label: string; tone: 'warn' | 'bad' }[];
}

const SCREEN_HEIGHT = 200;
// Paper has its own canvas: in dark ink, at a fixed size, and larger than it is shown, so that it prints sharp.
const PAPER = { width: 340, height: 115, scale: 3 };
const FEW_POINTS = 40;

// uPlot's own dates are American, whatever the reader's language.
const TIME_AXIS: uPlot.Axis = {
  values: (_plot, ticks, _axis, _space, step) => ticks.map((tick) => formatTick(tick * 1000, step * 1000)),
};
const TIME_SERIES: uPlot.Series = { value: (_plot, seconds) => (seconds ? formatPrecise(seconds * 1000) : '') };
const COUNT_AXIS: uPlot.Axis = {
  incrs: Array.from({ length: 15 }, (_, power) => [1, 2, 5].map((step) => step * 10 ** power)).flat(),
  filter: (_plot, ticks) => ticks.map((tick) => (tick < 0 ? null : tick)),
};

function optionsFor(
  element: HTMLElement,
  { x, y, reference, limits = [], marks = [] }: PlotProps,
  onPaper: boolean,
): uPlot.Options {
  const token = (name: string) => getComputedStyle(element).getPropertyValue(name);
  const scale = onPaper ? PAPER.scale : 1;
  const px = (size: number) => Math.round(size * scale * (onPaper ? 0.78 : 1));
  const font = (ratio = 1) => `${px(12) * ratio}px ${token('--sans')}`;
  const axis = (label: string, size: number, space: number): uPlot.Axis => ({
    label,
    font: font(),
    labelFont: font(),
    size: px(size),
    labelSize: px(18),
    space: px(space),
    gap: px(6),
    stroke: token('--muted'),
    grid: { stroke: token('--line'), width: px(1) },
    ticks: { show: false },
  });

  const colourOf = (tone: Tone) => token(tone === 'neutral' ? '--muted' : `--${tone}`);

  function drawLimits({ ctx, bbox, valToPos }: uPlot) {
    ctx.save();
    ctx.font = font(uPlot.pxRatio);
    ctx.textAlign = 'right';
    ctx.textBaseline = 'bottom';
    ctx.lineWidth = px(1) * uPlot.pxRatio;
    ctx.setLineDash([4 * ctx.lineWidth, 4 * ctx.lineWidth]);
    for (const { value, label, tone } of limits) {
      const top = valToPos(value, 'y', true);
      ctx.strokeStyle = ctx.fillStyle = token(`--${tone}`);
      ctx.stroke(new Path2D(`M${bbox.left} ${top}h${bbox.width}`));
      ctx.fillText(label, bbox.left + bbox.width, top - ctx.lineWidth);
    }
    ctx.restore();
  }

  return {
    width: onPaper ? PAPER.width * scale : element.clientWidth,
    height: onPaper ? PAPER.height * scale : SCREEN_HEIGHT,
    padding: [px(8), px(24), 0, 0],
    legend: { show: !onPaper },
    cursor: { show: !onPaper, y: false, drag: { x: false } },
    scales: { x: x.range ? { time: false, range: x.range } : { range: x.period }, y: { range: y.range } },
    axes: [
      { ...axis(x.label, 24, 80), ...(!x.range && TIME_AXIS) },
      y.count
        ? { ...axis(y.label, Math.max(40, 12 + 8 * formatNumber(Math.ceil(y.range[1])).length), 24), ...COUNT_AXIS }
        : axis(y.label, 40, 24),
    ],
    series: [
      { label: x.label, ...(!x.range && TIME_SERIES) },
      {
        label: y.label,
        stroke: token('--busy'),
        width: px(2),
        ...(y.count && { paths: uPlot.paths.stepped?.({ align: 1 }) }),
        points: { show: ({ data }) => data[0].length <= FEW_POINTS, size: px(5), fill: token('--busy') },
      },
      ...(reference
        ? [
            {
              label: reference.label,
              stroke: token('--muted'),
              width: px(2),
              dash: [px(6), px(4)],
              points: { show: false },
            },
          ]
        : []),
    ],
    hooks: { drawAxes: [(plot) => drawMarks(plot, marks, px(1) * uPlot.pxRatio, colourOf)], draw: [drawLimits] },
  };
}

function Canvas({ onPaper, ...props }: PlotProps & { onPaper: boolean }) {
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>(null);
  const { points, x, y, reference, limits, marks } = props;
  const data: uPlot.AlignedData = [
    points.map(([at]) => at),
    points.map(([, value]) => value),
    ...(reference ? [reference.values] : []),
  ];

  useEffect(() => {
    const element = box.current;
    if (!element) return;
    const drawn = new uPlot(optionsFor(element, props, onPaper), data, element);
    plot.current = drawn;
    const sizes = new ResizeObserver(
      () => element.clientWidth > 0 && drawn.setSize({ width: element.clientWidth, height: SCREEN_HEIGHT }),
    );
    if (!onPaper) sizes.observe(element);
    return () => {
      sizes.disconnect();
      drawn.destroy();
    };
  }, [JSON.stringify([x, y, reference?.label, limits, marks])]);
  useEffect(() => plot.current?.setData(data), [points]);

  return <div ref={box} class={onPaper ? 'plot-paper paper' : 'plot-screen'} />;
}

export function Plot(props: PlotProps) {
  return (
    <div role="img" aria-label={props.description}>
      <Canvas {...props} onPaper={false} />
      <Canvas {...props} onPaper />
    </div>
  );
}
