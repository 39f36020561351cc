import { stringify } from 'yaml';
import { formatNumber, formatShareSetting } from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';
import type { TableCell } from '../text';
import { type Content, html, Markup } from './markup';

const STYLE = `
:root{color-scheme:light dark;--page:#f6f7f9;--card:#fff;--ink:#18212f;--soft:#5a6577;--rule:#e2e6ec}
.hue0{--c:#2563d9}.hue1{--c:#d9730d}.hue2{--c:#0e9384}.hue3{--c:#9352d6}
.hue4{--c:#d6406f}.hue5{--c:#6b8e12}.hue6{--c:#0e9fd1}.hue7{--c:#946b4a}.dashed,.dotted{--c:var(--soft)}
@media screen and (prefers-color-scheme:dark){
:root{--page:#0f131a;--card:#171c26;--ink:#e8ecf2;--soft:#9aa5b6;--rule:#2a3140}
.hue0{--c:#6ea2ff}.hue1{--c:#f5a44a}.hue2{--c:#3fcfb9}.hue3{--c:#bd93f5}.hue4{--c:#f580a4}}
*{box-sizing:border-box}
body{max-width:1160px;margin:0 auto;padding:32px 20px 64px;background:var(--page);color:var(--ink);
font:15px/1.5 system-ui,-apple-system,"Segoe UI",Roboto,"Liberation Sans",sans-serif;overflow-wrap:anywhere}
h1{margin:0;font-size:26px;line-height:1.25}h2{margin:36px 0 10px;font-size:17px}
p{max-width:80ch;margin:6px 0 16px;color:var(--soft)}
.charts{display:grid;grid-template-columns:repeat(auto-fit,minmax(min(100%,440px),1fr));gap:16px}
figure,.table,pre,.figures div{margin:0;padding:16px;background:var(--card);border:1px solid var(--rule);border-radius:10px}
figure{break-inside:avoid}figure>svg{display:block;max-width:760px;margin:auto}body>figure{margin-bottom:16px}figcaption{margin-bottom:8px;font-weight:600}
text{fill:var(--soft);font-size:12px}.rule{stroke:var(--rule)}
.line{fill:none;stroke:var(--c);stroke-width:1.8;stroke-linejoin:round}.mark{fill:var(--c)}.band{fill:var(--c);opacity:.3}
.dashed .line{stroke-dasharray:6 4}.dotted .line{stroke-dasharray:2 3}
.legend{display:flex;justify-content:center;flex-wrap:wrap;gap:4px 18px;margin:8px 0 0;padding:0;list-style:none;font-size:13px}
.legend svg{width:24px;margin-right:6px;vertical-align:-1px}
.bars{display:grid;grid-template-columns:fit-content(40%) 1fr max-content;gap:8px 12px;align-items:center;font-size:14px}
.track{position:relative;height:18px}.track i{display:block;height:100%;background:var(--c);border-radius:3px}
.track b{position:absolute;top:8px;height:2px;background:var(--ink)}
.figures{display:grid;grid-template-columns:repeat(auto-fit,minmax(150px,1fr));gap:16px;margin:0 0 16px}
.alarm{margin:0 0 16px;padding:18px 20px;border-radius:10px;background:#b3261e;color:#fff}
.alarm strong{display:block;font-size:40px;line-height:1.2}.alarm p{margin:6px 0 0;color:inherit}.muted dd{color:var(--soft);font-size:18px;font-weight:400}
dt{color:var(--soft);font-size:13px}dd{margin:0;font-size:26px;font-weight:600}
.table,pre{overflow:auto;max-height:640px;font-size:13px}@media print{.table,pre{max-height:none}}
table{width:100%;border-collapse:collapse;white-space:nowrap}.bars,table{font-variant-numeric:tabular-nums}
th,td{padding:6px 10px;text-align:left}th{color:var(--soft);white-space:normal;overflow-wrap:normal;vertical-align:bottom}td{border-top:1px solid var(--rule)}.number{text-align:right}
`;

export function page(title: string, lead: string, body: Content, style = ''): string {
  // prettier-ignore
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${new Markup(STYLE + style)}</style>
</head>
<body>
<h1>${title}</h1>
<p>${lead}</p>
${body}
</body>
</html>
`.text;
}

/** Bad news, to stand above all else. */
export function alarm(figure: string, ...details: string[]): Markup {
  // prettier-ignore
  return html`<div class="alarm" role="alert"><strong>${figure}</strong>${details.map((detail) => html`<p>${detail}</p>`)}</div>`;
}

export function keyFigures(figures: Record<string, string>, muted = false): Markup {
  // prettier-ignore
  return html`<dl class="figures${muted && ' muted'}">${Object.entries(figures).map(([name, text]) => html`<div><dt>${name}</dt><dd>${text}</dd></div>`)}</dl>`;
}

export function warningsSection(warnings: readonly string[]): Content {
  // prettier-ignore
  return warnings.length > 0 && html`<h2>Assumptions and warnings</h2><ul>${warnings.map((warning) => html`<li>${warning}</li>`)}</ul>`;
}

export function table(header: readonly string[], rows: readonly TableCell[][]): Markup {
  const texts = rows.map((row) =>
    row.map((cell) => (typeof cell === 'number' ? formatNumber(cell) : (cell ?? '-'))),
  );
  const kinds = header.map((_, i) =>
    texts.every((row) => /^(-?\d|-$)/.test(row[i])) ? 'number' : 'text',
  );
  // prettier-ignore
  return html`<div class="table" tabindex="0"><table>
<tr>${header.map((name, i) => html`<th class="${kinds[i]}">${name}</th>`)}</tr>
${texts.map((row) => html`<tr>${row.map((text, i) => html`<td class="${kinds[i]}">${text}</td>`)}</tr>\n`)}</table></div>`;
}

/** The scenario with every default filled in, as a file that `cellcast` reads again. */
export function scenarioYaml(scenario: Scenario): string {
  return stringify(scenario, (_, value: unknown) => {
    if (value === null) return 'unlimited';
    if (typeof value !== 'object' || Object.keys(value).length > 1) return value;
    const { share, bytes, items } = value as Record<string, unknown>;
    if (typeof share === 'number') return formatShareSetting(share);
    if (typeof items === 'number') return `${items} items`;
    return typeof bytes === 'number' ? bytes : value;
  });
}

export function scenarioSection(scenario: Scenario, lead: string): Markup {
  return html`<h2>Scenario</h2>
    <p>${lead} Bare numbers are seconds, bit/s, bytes or requests a second.</p>
    <pre tabindex="0">${scenarioYaml(scenario)}</pre>`;
}
