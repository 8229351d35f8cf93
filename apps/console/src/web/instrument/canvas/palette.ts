import { useEffect, useState } from "react";

const COLOURS = [
  "accent",
  "grid",
  "ink",
  "line-strong",
  "muted",
  "trace",
  "trace-1",
  "trace-2",
  "trace-muted",
  "trace-selected",
  "warning",
] as const;

/** The theme's colours as `#rrggbb` or `#rgb`, and its font family. */
export type Palette = Record<(typeof COLOURS)[number] | "font", string>;

function readPalette(): Palette {
  const style = getComputedStyle(document.body);
  const colours = COLOURS.map((name) => [name, style.getPropertyValue(`--${name}`).trim()]);
  return { ...Object.fromEntries(colours), font: style.fontFamily };
}

/** Null until the page is in a browser; a new object whenever the theme changes. */
export function usePalette(): Palette | null {
  const [palette, setPalette] = useState<Palette | null>(null);
  useEffect(() => {
    setPalette(readPalette());
    const observer = new MutationObserver(() => setPalette(readPalette()));
    observer.observe(document.documentElement, { attributeFilter: ["class"] });
    return () => observer.disconnect();
  }, []);
  return palette;
}

/** An opaque colour as one pixel of an image: red in the lowest byte. */
export function toPixel(hex: string): number {
  const digits = hex.length === 4 ? hex.slice(1).replace(/./g, "$&$&") : hex.slice(1);
  const rgb = Number.parseInt(digits, 16);
  return (0xff << 24) | ((rgb & 0xff) << 16) | (rgb & 0xff00) | (rgb >> 16);
}
