import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import {
  describeDifference,
  GatewayError,
  type ConfigDifference,
  type ConfigSource,
} from '@passgate/contracts';
import { explainDatabaseError } from '@passgate/database';
import { Readiness, Settings, withStartupConfig } from '@passgate/runtime';
import { Log } from '@passgate/telemetry';
import { ConfigApplier } from './config-applier';

const RETRY_MS = 1000;

/** Applies `PASSGATE_CONFIG`. Each replica does; all but the first find nothing left to change. */
@Injectable()
export class StartupConfig {
  constructor(
    private readonly settings: Settings,
    private readonly applier: ConfigApplier,
    private readonly readiness: Readiness,
    private readonly log: Log,
  ) {}

  async apply(): Promise<void> {
    const path = this.settings.configFile;
    if (path === undefined) return;
    const differences = await withStartupConfig(path, (source) => this.applyOncePossible(source));
    for (const difference of differences) {
      this.log.info(`Config: ${describeDifference(difference)}`);
    }
  }

  /** Services start in any order, so token-admin may not be there yet. */
  private async applyOncePossible(source: ConfigSource): Promise<ConfigDifference[]> {
    for (let attempt = 0; this.readiness.phase !== 'stopping'; attempt++) {
      try {
        return await this.applier.apply(source);
      } catch (error) {
        const known = error instanceof GatewayError ? error : explainDatabaseError(error);
        if (known?.code !== 'unavailable') throw error;
        if (attempt === 0) this.log.warn(`Waiting to apply PASSGATE_CONFIG. ${known.message}`);
        await sleep(RETRY_MS);
      }
    }
    return [];
  }
}
