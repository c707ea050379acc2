import { setTimeout as sleep } from 'node:timers/promises';
import { Bus } from '@passgate/bus';
import { readNats, StartError } from '@passgate/runtime';
import { Log } from '@passgate/telemetry';
import { DataFolder } from '../data-folder/data-folder';
import { gatewayEnvironment } from './gateway-environment';

const PATIENCE_MS = 10_000;

/** Runs `work` on the bus of the running gateway: the one in NATS_URL, else that of `start`. */
export async function withBus<Result>(work: (bus: Bus) => Promise<Result>): Promise<Result> {
  const env = gatewayEnvironment();
  const nats = readNats(env);
  if (!nats) {
    const { path } = new DataFolder(env);
    throw new StartError(`NATS_URL is not set, and no "passgate start" is running on ${path}.`);
  }

  const bus = new Bus({ nats, name: 'cli', log: Log.silent() });
  try {
    await Promise.race([bus.connected, sleep(PATIENCE_MS, undefined, { ref: false })]);
    if (!bus.isUp) throw new StartError('Cannot reach the NATS server in NATS_URL.');
    return await work(bus);
  } finally {
    await bus.close();
  }
}
