import { Injectable } from '@nestjs/common';
import type { AdmissionDocument } from '@cellcast/wire';
import { areaKeyOf } from '../../core/request-ids';
import { unknownViewer } from '../../core/unknown-ids';
import type { IdempotencyKey } from '../http/headers';
import { Serialized } from '../http/results';
import type { Command } from '../../store/jobs/commands';
import { CommandService } from '../../store/command.service';
import { RegistryService } from '../../store/registry.service';
import type { ViewBody } from './requests.inputs';
import { areaOf, viewRequestOf } from './view-request';

export interface AdmissionOptions {
  key?: IdempotencyKey;
  /** Leaves out how to receive the video. */
  minimal?: boolean;
}

/** Admits a viewer, and passes its playback events to its area. */
@Injectable()
export class RequestsService {
  constructor(
    private readonly registry: RegistryService,
    private readonly commands: CommandService,
  ) {}

  async admit(
    view: ViewBody,
    { key, minimal }: AdmissionOptions,
  ): Promise<Serialized<AdmissionDocument>> {
    const area =
      areaOf(this.registry.cached(), view) ?? (await this.registry.areaNamed(String(view.area)));
    const answers = await this.commands.send(area.key, {
      op: 'view',
      requests: [viewRequestOf(view, area.key)],
      once: key?.for(view),
      minimal,
    });
    return new Serialized(answers[0]);
  }

  async toViewer<T>(command: Command & { id: string }): Promise<Serialized<T>> {
    const area = await this.registry.areaWithKey(areaKeyOf(command.id));
    if (!area) return new Serialized(unknownViewer(command.id));
    const [answer] = await this.commands.send(area.key, command);
    return new Serialized(answer);
  }
}
