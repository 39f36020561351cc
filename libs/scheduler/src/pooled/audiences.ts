import type { Audience } from './audience';

/**
 * The audiences, in the order in which they formed, and what tells whether one needs a look in a slot.
 * That is kept in flat arrays, so that an audience with nothing due is not even fetched from memory.
 */
export class Audiences {
  readonly byStream = new Map<number, Audience>();
  /** By place. One that has broken up leaves a hole. */
  private audiences: (Audience | undefined)[] = [];
  /** Before this slot no member's unicast starts or is cut, unless a bid wins. */
  private steadyUntil: number[] = [];
  /** The most that one multicast could save, while it is steady. */
  private mostSaving: number[] = [];

  add(audience: Audience): void {
    this.byStream.set(audience.stream.index, audience);
    audience.place = this.audiences.push(audience) - 1;
    this.steadyUntil.push(-Infinity);
    this.mostSaving.push(Infinity);
  }

  remove({ place, stream }: Audience): void {
    this.byStream.delete(stream.index);
    this.audiences[place] = undefined;
    this.steadyUntil[place] = Infinity;
    this.mostSaving[place] = -Infinity;
  }

  isSteady({ place }: Audience, slot: number): boolean {
    return slot < this.steadyUntil[place];
  }

  steady({ place }: Audience, until: number, mostSaving: number): void {
    this.steadyUntil[place] = until;
    this.mostSaving[place] = mostSaving;
  }

  /** Its members, its multicasts or its prices have changed. */
  markChanged({ place }: Audience): void {
    this.steadyUntil[place] = -Infinity;
  }

  /** Those that are not steady, or could save more than this. */
  due(slot: number, leastSaving: number): Audience[] {
    if (this.audiences.length > 2 * this.byStream.size) this.closeHoles();
    const { audiences, steadyUntil, mostSaving } = this;
    const due: Audience[] = [];
    for (let place = 0; place < audiences.length; place++)
      if (steadyUntil[place] <= slot || mostSaving[place] > leastSaving)
        due.push(audiences[place] as Audience);
    return due;
  }

  private closeHoles(): void {
    const audiences = [...this.byStream.values()];
    this.steadyUntil = audiences.map(({ place }) => this.steadyUntil[place]);
    this.mostSaving = audiences.map(({ place }) => this.mostSaving[place]);
    audiences.forEach((audience, place) => (audience.place = place));
    this.audiences = audiences;
  }
}
