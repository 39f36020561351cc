import { type CanActivate, Injectable } from '@nestjs/common';
import { RegistryService } from '../../store/registry.service';

/** Answers 503 during an outage before the input is checked, where other routes check it first. */
@Injectable()
export class StoreGuard implements CanActivate {
  constructor(private readonly registry: RegistryService) {}

  canActivate(): true {
    this.registry.cached();
    return true;
  }
}
