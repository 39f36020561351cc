import type {
  AreaStatusDocument,
  HistoryDocument,
  PlanDocument,
  StatusDocument,
} from '@cellcast/wire';
import { ApiError, areaPath, call } from './common/api';
import { showBlocking } from './blocking';
import { HistoryCharts } from './charts';
import { byId, setOptions, setText } from './common/dom';
import { showEdge } from './edge';
import { showNotice } from './notices';
import { PlanTable } from './plan-table';
import { showSummary } from './summary';
import { Timeline } from './timeline/timeline';
import { WatchPanel } from './watch';
import { WhatIf } from './what-if';

const PLAN_ROWS = 500;

/** All the panels, for the area that the address names. */
export class Board {
  private shown?: AreaStatusDocument;
  private planVersion = '';
  private radioPlan: PlanDocument['radio'];
  private readonly charts = new HistoryCharts();
  private readonly whatIf: WhatIf;
  private readonly timeline: Timeline;
  private readonly table: PlanTable;
  private readonly watch = new WatchPanel(
    () => this.shown && this.timeline.row && { area: this.shown.id, row: this.timeline.row },
  );
  private readonly areas = byId<HTMLSelectElement>('area');

  /** `hurry` asks for a refresh at once. */
  constructor(hurry: () => void) {
    this.whatIf = new WhatIf(() => {
      this.planVersion = '';
      hurry();
    });
    this.timeline = new Timeline((key) => {
      this.table.mark(key);
      hurry();
    });
    this.table = new PlanTable((key) => {
      this.timeline.choose(key);
      byId('live').scrollIntoView({ block: 'nearest' });
    });
    this.areas.addEventListener('change', () => {
      history.replaceState(null, '', `?${new URLSearchParams({ area: this.areas.value })}`);
      hurry();
    });
  }

  /** Makes the next refresh read everything anew, as the controller may not be the same one. */
  forget(): void {
    this.planVersion = '';
    this.charts.clear();
  }

  async refresh(): Promise<void> {
    const status = await call<StatusDocument>('status');
    const wanted = new URLSearchParams(location.search).get('area') ?? this.shown?.id ?? '';
    const ids = [...status.areas.map(({ id }) => id), ...status.unavailable];
    const chosen = ids.includes(wanted) ? wanted : ids[0];
    const area = status.areas.find(({ id }) => id === chosen);

    setOptions(
      this.areas,
      ids.map((id) => [id, id]),
      chosen,
    );
    byId('area-choice').hidden = ids.length < 2;
    const pace = status.speed === 1 ? '' : `${status.speed}× speed`;
    setText('demo', [status.demo && 'Demo: made-up viewers', pace].filter(Boolean).join(' · '));
    byId('demo').hidden = !status.demo && !pace;
    byId('board').hidden = !area;
    showNotice(status, area);
    this.whatIf.offer(status.schemes);
    this.watch.carriesVideo = status.flute !== undefined;
    if (area) await this.show(area, status.speed);
  }

  private async show(area: AreaStatusDocument, speed: number): Promise<void> {
    if (area.id !== this.shown?.id || area.at < this.shown.at) this.forget();
    this.shown = area;
    this.showHeadline(area);
    showEdge(area);

    const version = JSON.stringify([area.replans, area.catalogBytes, area.settings]);
    if (version !== this.planVersion) {
      const plan = await call<PlanDocument>(areaPath(area.id, `plan?limit=${PLAN_ROWS}`));
      this.planVersion = version;
      this.radioPlan = plan.radio;
      this.timeline.offer(plan.videos);
      this.table.mark(this.timeline.chosen);
      this.table.show(plan);
      this.whatIf.show(area);
    }
    const historyPath = areaPath(area.id, `history?since=${this.charts.since}`);
    const [{ points }] = await Promise.all([
      call<HistoryDocument>(historyPath),
      this.timeline.refresh(area.id, speed).catch((error: unknown) => {
        // The video has just been removed; the next plan will not list it.
        if (!(error instanceof ApiError && error.status === 404)) throw error;
      }),
    ]);
    this.charts.add(points);
    this.showHeadline(area);
  }

  private showHeadline(area: AreaStatusDocument): void {
    showSummary(area, showBlocking(area, this.charts.horizon, this.radioPlan));
  }
}
