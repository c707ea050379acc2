import { Controller } from '@nestjs/common';
import { Serve } from '@passgate/bus';
import { Config, type ConfigDifference, type ConfigSource } from '@passgate/contracts';
import { ConfigApplier } from './config-applier';

@Controller()
export class ConfigController {
  constructor(private readonly applier: ConfigApplier) {}

  @Serve(Config.apply)
  async apply(request: {
    source: ConfigSource;
    dryRun: boolean;
  }): Promise<{ differences: ConfigDifference[] }> {
    return { differences: await this.applier.apply(request.source, request) };
  }
}
