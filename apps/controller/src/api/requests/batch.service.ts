import { Injectable } from '@nestjs/common';
import type { ViewRequest } from '@cellcast/area';
import type { BatchDocument } from '@cellcast/wire';
import { type Answer, isTemporary, Problem } from '../../core/answer';
import { unknownArea } from '../../core/unknown-ids';
import { Serialized, Spliced } from '../http/results';
import type { NetworkRegistry } from '../../store/registry/registry';
import { CommandService } from '../../store/command.service';
import { RegistryService } from '../../store/registry.service';
import type { BatchItem } from './requests.inputs';
import type { AdmissionOptions } from './requests.service';
import { areaOf, viewRequestOf } from './view-request';

type BatchResult = BatchDocument['results'][number];

interface AreaShare {
  areaKey: string;
  /** Where its requests stand in the batch. */
  places: number[];
  requests: ViewRequest[];
}

interface DividedBatch {
  /** Filled in so far where a request is refused outright. */
  results: Answer[];
  shares: AreaShare[];
}

function divide(registry: NetworkRegistry, items: BatchItem[]): DividedBatch {
  const results = new Array<Answer>(items.length);
  const shares = new Map<string, AreaShare>();
  items.forEach((item, place) => {
    const area = 'video' in item && areaOf(registry, item);
    if (!area) {
      results[place] = 'video' in item ? unknownArea(String(item.area)) : item;
      return;
    }
    let share = shares.get(area.key);
    if (!share) shares.set(area.key, (share = { areaKey: area.key, places: [], requests: [] }));
    share.places.push(place);
    share.requests.push(viewRequestOf(item, area.key));
  });
  return { results, shares: [...shares.values()] };
}

/** Whether the controller turned the command away, rather than the network a viewer. */
function refusesCommand(answer: Answer): boolean {
  if (answer.status !== 422 && !isTemporary(answer)) return false;
  return !(JSON.parse(answer.body) as { blocked?: boolean }).blocked;
}

/** Gives each area its share of a batch, and puts the answers back in the batch's order. */
@Injectable()
export class BatchService {
  constructor(
    private readonly registry: RegistryService,
    private readonly commands: CommandService,
  ) {}

  async admit(
    items: BatchItem[],
    { key, minimal }: AdmissionOptions,
  ): Promise<Spliced<BatchDocument>> {
    const once = key?.for(items);
    const { results, shares } = divide(await this.registryFor(items), items);
    const [first, ...others] = shares;
    let refusal: Answer | undefined;
    let taken = false;
    const send = async ({ areaKey, places, requests }: AreaShare): Promise<void> => {
      // Each area stores its own part of the answer, under a key of its own.
      const own =
        once && areaKey !== first.areaKey ? { ...once, key: `${once.key}\n${areaKey}` } : once;
      const answers = await this.commands.send(areaKey, {
        op: 'view',
        requests,
        once: own,
        minimal,
        listed: true,
      });
      places.forEach((place, i) => (results[place] = answers[i] ?? answers[0]));
      if (answers.length === 1 && refusesCommand(answers[0])) refusal ??= answers[0];
      else taken = true;
    };
    if (once && first) {
      // The first area settles whose key it is, before any other acts on it.
      await send(first);
      if (!refusal) await Promise.all(others.map(send));
    } else {
      await Promise.all(shares.map(send));
    }
    if (refusal && !taken) throw new Problem(refusal);
    return new Spliced<BatchDocument>({
      results: results.map((answer) => new Serialized<BatchResult>(answer)),
    });
  }

  /** Another process may have added an area a moment ago. */
  private async registryFor(items: BatchItem[]): Promise<NetworkRegistry> {
    const cached = this.registry.cached();
    const isStale = items.some((item) => 'video' in item && !areaOf(cached, item));
    return isStale ? this.registry.latest() : cached;
  }
}
