import { html, type Markup } from './markup';
import type { Scale } from './scales';

export interface ChartPoint {
  x: number;
  y: number;
  /** Half the height of its error bar. */
  spread?: number;
  /** Gives the point a marker with this tooltip. */
  tip?: string;
}

export interface ChartLine {
  label: string;
  /** An index into the palette, or a grey dashed line to compare with. */
  style: number | 'dashed' | 'dotted';
  points: ChartPoint[];
  /** Fills the band between these points and the line. */
  floor?: ChartPoint[];
}

export interface LineChart {
  title: string;
  xLabel: string;
  x: Scale;
  y: Scale;
  lines: ChartLine[];
}

export const PALETTE_SIZE = 8;
const [WIDTH, HEIGHT] = [520, 320];
const [LEFT, RIGHT, TOP, BOTTOM] = [52, WIDTH - 22, 12, HEIGHT - 46];
const LETTER_WIDTH = 7;
// Shapes tell the lines apart where colour cannot: in print, or to a colour-blind reader.
const MARKERS = [
  'm-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0',
  'm-3-3h6v6h-6z',
  'm0-4.5l4 7h-8z',
  'm0-4.5l4.5 4.5l-4.5 4.5l-4.5-4.5z',
  'm0 4.5l4-7h-8z',
];

function classOf({ style }: ChartLine): string {
  return typeof style === 'number' ? `hue${style % PALETTE_SIZE}` : style;
}

function markerOf({ style }: ChartLine): string {
  return typeof style === 'number' ? MARKERS[style % MARKERS.length] : '';
}

function legend(lines: ChartLine[]): Markup {
  const entries = lines.map((line) => {
    const marker = line.points.some(({ tip }) => tip) ? markerOf(line) : '';
    // prettier-ignore
    return html`<li><svg class="${classOf(line)}" viewBox="0 0 24 12" aria-hidden="true"><path class="line" d="M0 6h24"/><path class="mark" d="M12 6${marker}"/></svg>${line.label}</li>`;
  });
  return html`<ul class="legend">
    ${entries}
  </ul>`;
}

export function lineChart({ title, xLabel, x, y, lines }: LineChart): Markup {
  const across = (value: number): number => +(LEFT + x.place(value) * (RIGHT - LEFT)).toFixed(1);
  const up = (value: number): number => +(BOTTOM - y.place(value) * (BOTTOM - TOP)).toFixed(1);
  const path = (points: ChartPoint[]): string =>
    `M${points.map((point) => `${across(point.x)} ${up(point.y)}`).join('L')}`;

  let freeFrom = -Infinity;
  const xTicks = x.ticks.filter(({ value, label }) => {
    const half = (label.length * LETTER_WIDTH) / 2;
    if (across(value) - half < freeFrom) return false;
    freeFrom = across(value) + half + LETTER_WIDTH;
    return true;
  });
  const mark = (line: ChartLine, { x, y, spread, tip }: ChartPoint): Markup => {
    const bar = spread ? `M${across(x)} ${up(Math.max(0, y - spread))}V${up(y + spread)}` : '';
    // prettier-ignore
    return html`<g><title>${tip}</title>${bar && html`<path class="line" d="${bar}"/>`}<path class="mark" d="M${across(x)} ${up(y)}${markerOf(line)}"/></g>`;
  };
  const drawn = lines.filter(({ points }) => points.length > 0);

  // prettier-ignore
  return html`<figure>
<figcaption>${title}</figcaption>
<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}">
${y.ticks.map(({ value, label }) => html`<path class="rule" d="M${LEFT} ${up(value)}H${RIGHT}"/><text x="${LEFT - 8}" y="${up(value) + 4}" text-anchor="end">${label}</text>`)}
${xTicks.map(({ value, label }) => html`<text x="${across(value)}" y="${BOTTOM + 20}" text-anchor="middle">${label}</text>`)}
<text x="${(LEFT + RIGHT) / 2}" y="${HEIGHT - 6}" text-anchor="middle">${xLabel}</text>
${drawn.map((line) => html`<g class="${classOf(line)}">${line.floor && html`<path class="band" d="${path([...line.points, ...line.floor.toReversed()])}z"/>`}<path class="line" d="${path(line.points)}"/>${line.points.filter(({ tip }) => tip).map((point) => mark(line, point))}</g>\n`)}</svg>
${legend(drawn)}
</figure>`;
}
