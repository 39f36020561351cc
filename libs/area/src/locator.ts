import { quoted, type Random, WeightedChoice } from '@cellcast/kit';
import {
  areaCellIds,
  type Carrier,
  HIGHEST_MCS,
  LikelyViewers,
  type Position,
  project,
  type Signal,
  type SignalModel,
  signalModelOf,
  type SiteMap,
  type Track,
} from '@cellcast/radio';
import type { Whereabouts } from './messages';
import type { AreaSetup } from './setup';
import type { ViewerLink } from './viewer';

/** With no layout, a moving viewer changes cell about this often, as among sites 500 m apart. */
const METRES_PER_CELL = 300;

export interface RadioLink extends ViewerLink {
  /** Only with a layout. */
  signal?: Signal;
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
  objectionTo(place: Whereabouts['place']): string | undefined {
    if (!place || this.geometry?.map.centre || (this.geometry && 'x' in place)) return undefined;
    return this.geometry
      ? `the sites of area ${quoted(this.setup.id)} have no latitude and longitude; give x and y in metres`
      : `area ${quoted(this.setup.id)} has no radio.layout, so a position means nothing; give a cell or sinrDb`;
  }

  /** `usual` is the cell of a viewer who names neither a cell nor a place. */
  locate(request: Whereabouts, usual?: number): RadioLink {
    const { carrier, geometry } = this;
    const named =
      request.cell === undefined
        ? request.place
          ? undefined
          : usual
        : this.cellIndex.get(request.cell);
    if (carrier && geometry) return this.inLayout(request, named, geometry, carrier);
    const cell = named ?? this.anyCell();
    if (!carrier) return { cell, bitsPerAirtime: 0, multicastMcs: HIGHEST_MCS };
    const { mean, deviation } = carrier.settings.sinr;
    const sinrDb = request.sinrDb ?? this.random.normal(mean, deviation);
    return {
      cell,
      bitsPerAirtime: carrier.unicastBitsPerAirtime(sinrDb),
      multicastMcs: carrier.multicastMcs(sinrDb),
    };
  }

  /** The link of a viewer in `cell` after it goes this far along its track. */
  walk(track: Track, cell: number, metres: number): RadioLink {
    const { carrier, geometry, random } = this;
    const nextCell = (): number =>
      random.next() < metres / METRES_PER_CELL ? this.anyCell() : cell;
    if (!carrier || !geometry) return this.locate({}, nextCell());
    const signal = geometry.model.walk(track, metres, random);
    return {
      cell: geometry.areaCellOf[signal.cell] ?? nextCell(),
      bitsPerAirtime: carrier.unicastBitsPerAirtime(signal.unicastSinrDb),
      multicastMcs: carrier.multicastMcs(signal.multicastSinrDb),
    };
  }

  private anyCell(): number {
    return this.cellIndex.size > 1 ? this.cellChoice.draw(this.random) : 0;
  }

  private inLayout(
    { place, sinrDb }: Whereabouts,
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
      multicastMcs: carrier.multicastMcs(signal.multicastSinrDb),
      signal,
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
