import { quoted, type Random, WeightedChoice } from '@cellcast/kit';
import {
  areaCellIds,
  type Carrier,
  LikelyViewers,
  type Position,
  project,
  type Signal,
  type SignalModel,
  signalModelOf,
  type SiteMap,
} from '@cellcast/radio';
import type { ViewRequest } from './messages';
import type { AreaSetup } from './setup';

/** A viewer's cell, and what it can receive there. */
export interface RadioLink {
  cell: number;
  /** 0 out of coverage, or without a radio. */
  bitsPerAirtime: number;
  hearsMulticast: boolean;
  /** Its position is beyond the area's ground, where none of its cells serves. */
  isElsewhere?: boolean;
}

/** Whether the area's cells are just the layout's, so that a viewer's position alone picks one. */
function followsLayout({ cells, siteMap }: Pick<AreaSetup, 'cells' | 'siteMap'>): boolean {
  const ids = new Set(siteMap && areaCellIds(siteMap));
  return (
    cells.length === ids.size &&
    cells.every(({ id, weight }) => ids.has(id) && weight === cells[0].weight)
  );
}

/** The layout's model, and how its cells stand to the area's, which are matched by id. */
interface Geometry {
  map: SiteMap;
  model: SignalModel;
  picksCells: boolean;
  areaCellOf: (number | undefined)[];
  layoutCellOf: (number | undefined)[];
  likely?: LikelyViewers;
}

/** Gives each viewer a cell and a link: from what its request says, and by chance for the rest. */
export class Locator {
  private readonly cellIndex: Map<string, number>;
  private readonly cellChoice: WeightedChoice;
  private readonly geometry: Geometry | undefined;

  constructor(
    private readonly setup: AreaSetup,
    private readonly carrier: Carrier | undefined,
    private readonly random: Random,
  ) {
    const { cells, siteMap } = setup;
    this.cellIndex = new Map(cells.map(({ id }, index) => [id, index]));
    this.cellChoice = new WeightedChoice(cells.map(({ weight }) => weight));
    if (!siteMap || !carrier) return;
    const layoutIndex = new Map(areaCellIds(siteMap).map((id, index) => [id, index]));
    this.geometry = {
      map: siteMap,
      model: signalModelOf(carrier.settings, siteMap),
      picksCells: followsLayout(setup),
      areaCellOf: Array.from(layoutIndex.keys(), (id) => this.cellIndex.get(id)),
      layoutCellOf: cells.map(({ id }) => layoutIndex.get(id)),
    };
  }

  hasCell(id: string): boolean {
    return this.cellIndex.has(id);
  }

  /** Why this area cannot take the place, if it cannot. */
  objectionTo(place: ViewRequest['place']): string | undefined {
    if (!place || this.geometry?.map.centre || (this.geometry && 'x' in place)) return undefined;
    return this.geometry
      ? `the sites of area ${quoted(this.setup.id)} have no latitude and longitude; give x and y in metres`
      : `area ${quoted(this.setup.id)} has no radio.layout, so a position means nothing; give a cell or sinrDb`;
  }

  locate(request: ViewRequest): RadioLink {
    const { carrier, geometry } = this;
    const named = request.cell === undefined ? undefined : this.cellIndex.get(request.cell);
    if (carrier && geometry) return this.inLayout(request, named, geometry, carrier);
    const cell = named ?? this.anyCell();
    if (!carrier) return { cell, bitsPerAirtime: 0, hearsMulticast: true };
    const { mean, deviation } = carrier.settings.sinr;
    const sinrDb = request.sinrDb ?? this.random.normal(mean, deviation);
    return {
      cell,
      bitsPerAirtime: carrier.unicastBitsPerAirtime(sinrDb),
      hearsMulticast: carrier.hearsMulticast(sinrDb),
    };
  }

  private anyCell(): number {
    return this.cellIndex.size > 1 ? this.cellChoice.draw(this.random) : 0;
  }

  private inLayout(
    { place, sinrDb }: ViewRequest,
    named: number | undefined,
    geometry: Geometry,
    carrier: Carrier,
  ): RadioLink {
    const { model, map, picksCells, areaCellOf } = geometry;
    const cell = named ?? (place || picksCells ? undefined : this.anyCell());
    const signal = place
      ? model.at(map.centre && 'lat' in place ? project(place, map.centre) : (place as Position))
      : this.drawSignal(geometry, cell, sinrDb);
    const bitsPerAirtime = carrier.unicastBitsPerAirtime(sinrDb ?? signal.unicastSinrDb);
    const isUnserved = sinrDb === undefined && (signal.servedOutside || bitsPerAirtime === 0);
    const isElsewhere = place && isUnserved && !model.isInArea(signal);
    return {
      cell: cell ?? areaCellOf[signal.cell] ?? this.anyCell(),
      bitsPerAirtime: isElsewhere ? 0 : bitsPerAirtime,
      isElsewhere,
      hearsMulticast: carrier.hearsMulticast(signal.multicastSinrDb),
    };
  }

  private drawSignal(geometry: Geometry, cell: number | undefined, sinrDb?: number): Signal {
    const { model, map, layoutCellOf } = geometry;
    const layoutCell = cell === undefined ? undefined : layoutCellOf[cell];
    const likely = (): LikelyViewers => (geometry.likely ??= new LikelyViewers(model, map));
    if (sinrDb !== undefined) return likely().withSinr(sinrDb, this.random);
    if (layoutCell === undefined) return model.draw(this.random);
    return likely().inCell(layoutCell, this.random) ?? model.draw(this.random);
  }
}
