import { formatPercent } from '@cellcast/kit';
import { html, type Markup } from './markup';
import type { Scale } from './scales';

export interface Bar {
  label: string;
  value: number;
  /** The value in words, beside the bar. */
  text: string;
  spread?: number;
  /** A grey bar, there for comparison. */
  reference?: boolean;
}

/** Plain HTML, so that long labels wrap. */
export function barChart(title: string, bars: readonly Bar[], scale: Scale): Markup {
  const percent = (value: number): string => formatPercent(scale.place(value), 2);
  const rows = bars.map(({ label, value, text, spread = 0, reference }) => {
    const low = Math.max(0, value - spread);
    const whisker = `left:${percent(low)};width:${percent(value + spread - low)}`;
    // prettier-ignore
    return html`<span>${label}</span><span class="track"><i class="${reference ? 'dashed' : 'hue0'}" style="width:${percent(value)}"></i>${spread > 0 && html`<b style="${whisker}"></b>`}</span><span>${text}</span>\n`;
  });
  return html`<figure>
    <figcaption>${title}</figcaption>
    <div class="bars">${rows}</div>
  </figure>`;
}
