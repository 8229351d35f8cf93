import { useEffect, useState } from "react";

/** In whole CSS pixels, each of which is `ratio` device pixels wide. */
export interface Size {
  width: number;
  height: number;
  ratio: number;
}

/** Follows an element's size, and the pixel ratio as the page is zoomed or moved to another screen. */
export function useSize(element: Element | null): Size {
  const [size, setSize] = useState<Size>({ width: 0, height: 0, ratio: 1 });
  useEffect(() => {
    if (!element) return;
    function measure() {
      const next = { width: element!.clientWidth, height: element!.clientHeight, ratio: devicePixelRatio };
      setSize((now) => (JSON.stringify(now) === JSON.stringify(next) ? now : next));
    }
    const observer = new ResizeObserver(measure);
    const resolution = matchMedia(`(resolution: ${size.ratio}dppx)`);
    observer.observe(element);
    resolution.addEventListener("change", measure);
    return () => {
      observer.disconnect();
      resolution.removeEventListener("change", measure);
    };
  }, [element, size.ratio]);
  return size;
}

/** The attributes that give a canvas exactly one pixel for each of the screen's. */
export function canvasSize({ width, height, ratio }: Size) {
  const pixels = { width: Math.round(width * ratio), height: Math.round(height * ratio) };
  return { ...pixels, style: { width: pixels.width / ratio, height: pixels.height / ratio } };
}
