import { monitorEventLoopDelay } from 'node:perf_hooks';
import { Observed, type Definition } from './instruments';

const SAMPLE_INTERVAL_MS = 20;

/** Memory, CPU time and event-loop delay. Nothing is sampled before `start`. */
export class ProcessMetrics {
  readonly instruments: Observed[];

  private readonly delay = monitorEventLoopDelay({ resolution: SAMPLE_INTERVAL_MS });

  constructor() {
    const cpu = new Observed('counter', {
      name: 'process.cpu.time',
      description: 'CPU time that the process has used.',
      unit: 's',
      labels: ['cpu.mode'],
    });
    for (const mode of ['user', 'system'] as const) {
      cpu.observe([mode], () => process.cpuUsage()[mode] / 1e6);
    }
    this.instruments = [
      cpu,
      gauge({ name: 'process.memory.usage', description: 'Resident memory.', unit: 'By' }, () =>
        process.memoryUsage.rss(),
      ),
      gauge(
        { name: 'v8js.memory.heap.used', description: 'JavaScript heap in use.', unit: 'By' },
        () => process.memoryUsage().heapUsed,
      ),
      this.delayGauge('p50', () => this.delay.percentile(50)),
      this.delayGauge('p99', () => this.delay.percentile(99)),
      this.delayGauge('max', () => this.delay.max),
    ];
  }

  start(): void {
    this.delay.enable();
  }

  /** The next collection tells only of the delays from now on. */
  collected(): void {
    this.delay.reset();
  }

  stop(): void {
    this.delay.disable();
  }

  /** Node measures the time between two samples, of which the interval itself is no delay. */
  private delayGauge(statistic: string, readNanoseconds: () => number): Observed {
    const name = `nodejs.eventloop.delay.${statistic}`;
    const description = `Event-loop delay since the last collection (${statistic}).`;
    return gauge({ name, description, unit: 's' }, () =>
      Math.max(0, readNanoseconds() / 1e9 - SAMPLE_INTERVAL_MS / 1000),
    );
  }
}

function gauge(definition: Definition, read: () => number): Observed {
  const instrument = new Observed('gauge', definition);
  instrument.observe([], read);
  return instrument;
}
