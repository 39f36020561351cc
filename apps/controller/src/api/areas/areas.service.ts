import { Injectable } from '@nestjs/common';
import { quoted } from '@cellcast/kit';
import type { AreaSettings } from '@cellcast/scenario';
import type { AreaDocument } from '@cellcast/wire';
import { Problem } from '../../core/answer';
import { LIMITS } from '../../core/limits';
import { type Page, pageOf, type PageRequest } from '../../core/paging';
import { addedArea, type AreaRecord } from '../../store/registry/network';
import { CommandService } from '../../store/command.service';
import { RegistryService } from '../../store/registry.service';

function described({ id, weight, setup }: AreaRecord): AreaDocument {
  return { id, weight, cells: setup.cells };
}

/** Reads and edits the list of areas. */
@Injectable()
export class AreasService {
  constructor(
    private readonly registry: RegistryService,
    private readonly commands: CommandService,
  ) {}

  async list(wanted: PageRequest): Promise<Page<AreaDocument>> {
    const { areas } = await this.registry.latest();
    const page = pageOf(areas, wanted, (area) => Number(area.key));
    return { ...page, items: page.items.map(described) };
  }

  async add(settings: AreaSettings & { id: string }): Promise<AreaDocument> {
    const { area } = await this.registry.edit((registry) => {
      if (registry.area(settings.id)) {
        throw new Problem(
          'conflict',
          `there is already an area ${quoted(settings.id)}; choose another id`,
        );
      }
      if (registry.areas.length >= LIMITS.areas) {
        throw new Problem(
          'limit-reached',
          `a controller has at most ${LIMITS.areas} areas; delete one first`,
        );
      }
      return { op: 'add-area', area: addedArea(settings, registry, registry.catalog.values()) };
    });
    // The answer waits for the area's owner, so that the next request finds it planned.
    await this.commands.send(area.key, { op: 'status' });
    return described(area);
  }

  async remove(id: string): Promise<void> {
    const area = await this.registry.areaNamed(id);
    if (area.key === this.registry.cached().areas[0].key) {
      throw new Problem(
        'conflict',
        'the first area takes the requests that name none, and cannot be deleted',
      );
    }
    await this.registry.edit(() => ({ op: 'remove-area', key: area.key }));
  }
}
