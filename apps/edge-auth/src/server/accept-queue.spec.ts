import { setImmediate as nextTurn } from 'node:timers/promises';
import { AcceptQueue, BURST, LATE_MS, WARY_LATE_MS, WARY_MS } from './accept-queue';

let now: number;
let queue: AcceptQueue;

beforeEach(() => {
  now = 0;
  queue = new AcceptQueue(() => now);
});

/** Accepts a connection in each turn, and ends within the last. */
async function acceptInARow(connections: number, totalMs: number) {
  for (let accepted = 0; accepted < connections; accepted++) {
    await nextTurn();
    queue.accepted();
  }
  now += totalMs;
}

async function runEmpty() {
  for (let turn = 0; turn < 3; turn++) await nextTurn();
}

it.each([
  { connections: BURST, totalMs: 10 * LATE_MS, refuses: false },
  { connections: 4 * BURST, totalMs: LATE_MS, refuses: false },
  { connections: BURST + 1, totalMs: LATE_MS + 1, refuses: true },
])(
  'after $connections connections in a row in $totalMs ms, refuses: $refuses',
  async ({ connections, totalMs, refuses }) => {
    await acceptInARow(connections, totalMs);
    expect(queue.refuses()).toBe(refuses);
  },
);

it('stops refusing once the queue is empty, and is wary for a while', async () => {
  await acceptInARow(BURST + 1, LATE_MS + 1);
  expect(queue.refuses()).toBe(true);
  await runEmpty();
  expect(queue.refuses()).toBe(false);

  await acceptInARow(2, WARY_LATE_MS + 1);
  expect(queue.refuses()).toBe(true);
  await runEmpty();

  now += WARY_MS;
  await acceptInARow(2, WARY_LATE_MS + 1);
  expect(queue.refuses()).toBe(false);
});
