import { Injectable } from '@nestjs/common';
import { quoted } from '@cellcast/kit';
import type { OwnerDocuments } from '@cellcast/wire';
import { Problem } from '../../core/answer';
import type { IdempotencyKey } from '../http/headers';
import { Serialized } from '../http/results';
import type { Command, SettingChanges } from '../../store/jobs/commands';
import { CommandService } from '../../store/command.service';
import { RegistryService } from '../../store/registry.service';

export type OwnerAnswer<Op extends keyof OwnerDocuments> = Promise<Serialized<OwnerDocuments[Op]>>;

/** Sends commands to an area's owner by the area's id, and gives each answer its type. */
@Injectable()
export class AreaOwnersService {
  constructor(
    private readonly registry: RegistryService,
    private readonly commands: CommandService,
  ) {}

  async send<Op extends keyof OwnerDocuments>(
    areaId: string,
    command: Command & { op: Op },
  ): OwnerAnswer<Op> {
    const { key } = await this.registry.areaNamed(areaId);
    const [answer] = await this.commands.send(key, command);
    return new Serialized(answer);
  }

  async changeSettings(areaId: string, changes: SettingChanges): OwnerAnswer<'status'> {
    const planned = await this.send(areaId, { op: 'replan', changes });
    if (planned.isRefusal) throw new Problem(planned.answer);
    return this.send(areaId, { op: 'status' });
  }

  async clearFault(areaId: string, faultId: string, key?: IdempotencyKey): OwnerAnswer<'mend'> {
    if (!/^\d{1,15}$/.test(faultId)) {
      throw new Problem(
        'unknown-fault',
        `${quoted(faultId)} is no fault's id; those are whole numbers`,
      );
    }
    return this.send(areaId, { op: 'mend', id: Number(faultId), once: key?.for() });
  }
}
