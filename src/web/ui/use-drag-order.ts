import { useEffect, useRef, useState } from 'preact/hooks';

// Near an edge of the box that scrolls, a drag scrolls it.
const EDGE_PX = 40;
const SCROLL_PX_A_FRAME = 10;

interface Drag {
  from: number;
  to: number;
  /** How far the dragged item is from its place, and how far those that it has passed make way. */
  offset: number;
  height: number;
}

function shiftOf({ from, to, offset, height }: Drag, index: number): number {
  if (index === from) return offset;
  if (index > from && index <= to) return -height;
  return index < from && index >= to ? height : 0;
}

/** Where an item would land, among boxes as they were when the drag began. */
function dragOf(boxes: DOMRect[], from: number, travel: number): Drag {
  const { top = 0, bottom = 0, height = 0 } = boxes[from] ?? {};
  const offset = Math.min(Math.max(travel, (boxes[0]?.top ?? 0) - top), (boxes.at(-1)?.bottom ?? 0) - bottom);
  const staysAbove = (box: DOMRect, index: number) =>
    index !== from && box.top + box.height / 2 < (index < from ? top : bottom) + offset;
  return { from, to: boxes.filter(staysAbove).length, offset, height };
}

/** Reorders a list's children by mouse, pen or finger. Nothing changes until the drop, and Escape gives up. */
export function useDragOrder(scrollerSelector: string, onMove: (from: number, to: number) => void) {
  const list = useRef<HTMLOListElement>(null);
  const [drag, setDrag] = useState<Drag | null>(null);
  const stop = useRef<(() => void) | null>(null);
  const move = useRef(onMove);
  move.current = onMove;
  useEffect(() => () => stop.current?.(), []);

  function grab(from: number, down: PointerEvent): void {
    const scroller = list.current?.closest(scrollerSelector);
    if (!list.current || !scroller || down.button !== 0 || stop.current) return;
    const boxes = [...list.current.children].map((item) => item.getBoundingClientRect());
    const origin = down.clientY + scroller.scrollTop;
    let y = down.clientY;
    const dragAt = (at: number) => dragOf(boxes, from, at + scroller.scrollTop - origin);

    const follow = () => {
      const { top, bottom } = scroller.getBoundingClientRect();
      const direction =
        Number(y > Math.max(down.clientY, bottom - EDGE_PX)) - Number(y < Math.min(down.clientY, top + EDGE_PX));
      scroller.scrollTop += direction * SCROLL_PX_A_FRAME;
      setDrag(dragAt(y));
      frame = requestAnimationFrame(follow);
    };
    let frame = requestAnimationFrame(follow);

    const listening = new AbortController();
    const end = () => {
      listening.abort();
      cancelAnimationFrame(frame);
      stop.current = null;
      setDrag(null);
    };
    stop.current = end;
    const { signal } = listening;
    const onPointer = (type: 'pointermove' | 'pointerup' | 'pointercancel', handle: (event: PointerEvent) => void) =>
      addEventListener(type, (event) => event.pointerId === down.pointerId && handle(event), { signal });

    onPointer('pointermove', ({ clientY }) => {
      y = clientY;
    });
    onPointer('pointercancel', end);
    onPointer('pointerup', ({ clientY }) => {
      const { to } = dragAt(clientY);
      end();
      if (to !== from) move.current(from, to);
    });
    const giveUp = (event: KeyboardEvent) => {
      if (event.key !== 'Escape') return;
      // Or it would close the dialog too.
      event.preventDefault();
      end();
    };
    addEventListener('keydown', giveUp, { signal });
  }

  const itemProps = (index: number) =>
    drag && {
      'data-drag': index === drag.from ? 'held' : 'aside',
      style: { translate: `0 ${shiftOf(drag, index)}px` },
    };
  return { list, grab, itemProps };
}
