import { formatSeconds } from '@cellcast/kit';
import type { PlanDocument, PlanRow } from '@cellcast/wire';
import { byId, element, setText } from './common/dom';
import { count, figure, rowKey, videoName, sharesChannels } from './common/format';

const FIRST_ROWS = 8;

export class PlanTable {
  private plan?: PlanDocument;
  private rowsShown = FIRST_ROWS;
  private chosen = '';
  private readonly body = byId<HTMLTableSectionElement>('plan');

  constructor(private readonly onChoose: (key: string) => void) {
    byId('plan-more').addEventListener('click', () => {
      this.rowsShown *= 8;
      if (this.plan) this.show(this.plan);
    });
  }

  show(plan: PlanDocument): void {
    this.plan = plan;
    const rows = plan.videos.slice(0, this.rowsShown);
    const focused = document.activeElement?.closest('tr')?.sectionRowIndex ?? -1;
    this.body.replaceChildren(...rows.map((row) => this.line(row)));
    this.body.rows[focused]?.querySelector('button')?.focus();
    this.mark(this.chosen);
    setText('plan-notes', plan.notes.join(' '));
    setText('plan-count', `${count(rows.length)} of ${count(plan.total)}`);
    byId('plan-more').hidden = rows.length === plan.videos.length;
  }

  /** Marks the row whose video the timeline shows. */
  mark(key: string): void {
    this.chosen = key;
    for (const row of this.body.rows) row.ariaCurrent = String(row.dataset.key === key);
  }

  private line(row: PlanRow): HTMLElement {
    const choose = element('button', '', videoName(row));
    choose.title = `Show ${videoName(row)} on the timeline`;
    choose.addEventListener('click', () => this.onChoose(rowKey(row)));
    const cells = [
      choose,
      row.scheme,
      figure(3600 * row.requestsPerSecond),
      sharesChannels(row) ? 'shared' : count(row.channels),
      row.channels > 0 ? `${row.staggeredChannels} + ${row.loopChannels}` : '–',
      row.cachedSeconds > 0 ? formatSeconds(row.cachedSeconds) : '–',
      figure(row.mbps),
    ];
    const line = element('tr', '', ...cells.map((cell) => element('td', '', cell)));
    line.dataset.key = rowKey(row);
    return line;
  }
}
