import { formatFixed, formatTick } from '@cellcast/kit';
import type { CoverageStudy } from '@cellcast/network';
import { areaSites, type Position, type Signal, type Site } from '@cellcast/radio';
import { html, type Markup } from '../documents/markup';
import { roundScale } from '../documents/scales';

const PIXELS = 240;
const MOST_SITES_WITH_SECTORS = 150;
/** The edges between the colours, in dB. Under the first, unicast reaches nobody. */
const BANDS_DB = [-5, 0, 5, 10, 15, 20, 25, 30];
// From the viridis scale, which stays in order in grey and for colour-blind readers.
// prettier-ignore
const COLOURS = ['#440154', '#472d7b', '#3b528b', '#2c728e', '#21918c', '#28ae80', '#5ec962', '#addc30', '#fde725'];

export const MAP_STYLE = `
.map{shape-rendering:crispEdges;fill:none;stroke-width:1}.outside{stroke:var(--card);opacity:.82}
.site{fill:#fff;stroke:#000;stroke-width:.3}.site.reserved{fill:#f59e0b}.site.interferer{fill:#777}
.beam{fill:none;stroke:#000;stroke-width:.35}.spot{fill:none;stroke:#e11;stroke-width:.9}
.ruler{fill:none;stroke:var(--ink);stroke-width:.5}text.small{font-size:6px;fill:var(--ink)}
.swatches{display:flex;margin:8px auto 0;max-width:760px;padding:0;list-style:none;font-size:12px;text-align:center}
.swatches li{flex:1;border-top:12px solid;white-space:nowrap}
`;

/** The signal, with no shadowing, at the middle of each pixel of a picture around the area. */
export interface SignalGrid {
  width: number;
  height: number;
  metresPerPixel: number;
  northWest: Position;
  signals: Signal[];
  inArea: boolean[];
}

export function signalGrid({ map, model, scenario }: CoverageStudy): SignalGrid {
  const sites = areaSites(map);
  const [west, east, south, north] = (['x', 'y'] as const).flatMap((axis) => {
    const values = sites.map((site) => site[axis]);
    return [Math.min(...values), Math.max(...values)];
  });
  const span = Math.max(east - west, north - south);
  const spacing = scenario.radio?.layout?.spacing ?? 0;
  const margin =
    map.hexagonal || span === 0 ? 1.2 * spacing : Math.max(100, span / Math.sqrt(sites.length));
  const metresPerPixel = (span + 2 * margin) / PIXELS;
  const width = Math.round((east - west + 2 * margin) / metresPerPixel);
  const height = Math.round((north - south + 2 * margin) / metresPerPixel);
  const northWest = { x: west - margin, y: north + margin };
  const signals = Array.from({ length: width * height }, (_, i) =>
    model.at({
      x: northWest.x + ((i % width) + 0.5) * metresPerPixel,
      y: northWest.y - (Math.floor(i / width) + 0.5) * metresPerPixel,
    }),
  );
  return {
    width,
    height,
    metresPerPixel,
    northWest,
    signals,
    inArea: signals.map((one) => model.isInArea(one)),
  };
}

/** A line along each run of the pixels that pass. */
function runsPath({ width, height }: SignalGrid, passes: (pixel: number) => boolean): string {
  let path = '';
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const first = column;
      while (column < width && passes(row * width + column)) column++;
      if (column > first) path += `M${first} ${row}.5h${column - first}`;
    }
  }
  return path;
}

function pixelOf({ northWest, metresPerPixel }: SignalGrid, { x, y }: Position): Position {
  return {
    x: +((x - northWest.x) / metresPerPixel).toFixed(1),
    y: +((northWest.y - y) / metresPerPixel).toFixed(1),
  };
}

function siteMark(grid: SignalGrid, site: Site, crowded: boolean): Markup | false {
  const { x, y } = pixelOf(grid, site);
  if (x < 0 || y < 0 || x > grid.width || y > grid.height) return false;
  const beams = site.sectors.map(({ azimuth }) => {
    const angle = (azimuth * Math.PI) / 180;
    return `M${x} ${y}l${(5 * Math.sin(angle)).toFixed(1)} ${(-5 * Math.cos(angle)).toFixed(1)}`;
  });
  const tip = `Site ${site.id}, ${formatFixed(site.x, 0)} m east and ${formatFixed(site.y, 0)} m north`;
  // prettier-ignore
  return html`<g><title>${tip}</title>${!crowded && html`<path class="beam" d="${beams.join('')}"/>`}<circle class="site ${site.role}" cx="${x}" cy="${y}" r="${crowded ? 0.6 : 1.7}"/></g>`;
}

function ruler({ width, height, metresPerPixel }: SignalGrid): Markup {
  const metres = roundScale(width * metresPerPixel).ticks[1].value;
  const length = metres / metresPerPixel;
  const label = metres >= 1000 ? `${formatTick(metres / 1000)} km` : `${formatTick(metres)} m`;
  // prettier-ignore
  return html`<path class="ruler" d="M1 ${height + 3}v2h${length.toFixed(1)}v-2"/><text class="small" x="${(length + 3).toFixed(1)}" y="${height + 7}">${label}; north is up</text>`;
}

export function sinrMap(
  title: string,
  { map, result }: CoverageStudy,
  grid: SignalGrid,
  key: 'unicastSinrDb' | 'multicastSinrDb',
): Markup {
  const bands = grid.signals.map(
    (signal) => BANDS_DB.findLastIndex((least) => signal[key] >= least) + 1,
  );
  const crowded = result.sites > MOST_SITES_WITH_SECTORS;
  const spots = result.points.map((point) => pixelOf(grid, point));
  const swatches = COLOURS.map((colour, band) => {
    const label = band === 0 ? `< ${BANDS_DB[0]}` : `≥ ${BANDS_DB[band - 1]}`;
    return html`<li style="border-color:${colour}">${label}</li>`;
  });
  // prettier-ignore
  return html`<figure>
<figcaption>${title}</figcaption>
<svg viewBox="0 0 ${grid.width} ${grid.height + 9}" style="max-height:720px" role="img" aria-label="${title}">
<g class="map">${COLOURS.map((colour, band) => html`<path stroke="${colour}" d="${runsPath(grid, (pixel) => bands[pixel] === band)}"/>\n`)}
<path class="outside" d="${runsPath(grid, (pixel) => !grid.inArea[pixel])}"/></g>
${map.sites.map((site) => siteMark(grid, site, crowded))}
${spots.map(({ x, y }) => html`<path class="spot" d="M${x} ${y}m-2-2l4 4m0-4l-4 4"/>`)}
${ruler(grid)}</svg>
<ul class="swatches">${swatches}</ul>
</figure>`;
}
