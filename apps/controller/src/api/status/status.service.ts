import { Inject, Injectable } from '@nestjs/common';
import { SCHEMES } from '@cellcast/planner';
import type { InfoDocument, OwnerDocuments, StatusDocument } from '@cellcast/wire';
import { Problem } from '../../core/answer';
import type { Config } from '../../core/config';
import { CONFIG } from '../../core/core.module';
import { VERSION } from '../../core/version';
import { Serialized, Spliced } from '../http/results';
import { CommandService } from '../../store/command.service';
import { RegistryService } from '../../store/registry.service';

/** Reports on the controller as a whole. */
@Injectable()
export class StatusService {
  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly registry: RegistryService,
    private readonly commands: CommandService,
  ) {}

  info(): InfoDocument {
    const { demo, speed, redisUrl, flute } = this.config;
    return {
      version: VERSION,
      demo,
      speed,
      store: redisUrl ? 'redis' : 'embedded',
      schemes: SCHEMES,
      flute: flute && `${flute.address}:${flute.port}`,
    };
  }

  /** A refusal only if no area's owner answers. */
  async status(): Promise<Spliced<StatusDocument>> {
    const { areas } = this.registry.cached();
    const statuses = await Promise.all(areas.map(({ key }) => this.statusOf(key)));
    const answered = statuses.filter(({ isRefusal }) => !isRefusal);
    if (answered.length === 0) throw new Problem(statuses[0].answer);
    return new Spliced<StatusDocument>({
      ...this.info(),
      areas: answered,
      unavailable: areas.filter((_, i) => statuses[i].isRefusal).map(({ id }) => id),
      failed: statuses.flatMap(({ isRefusal, answer }, i) => {
        const { code, detail } = isRefusal ? JSON.parse(answer.body) : {};
        return code === 'area-failed' ? { id: areas[i].id, detail } : [];
      }),
    });
  }

  private async statusOf(areaKey: string): Promise<Serialized<OwnerDocuments['status']>> {
    const [answer] = await this.commands.send(areaKey, { op: 'status' });
    return new Serialized(answer);
  }
}
