import { printTable } from '../bench/rig/figures';
import { holds, type Check, type DrillOptions, type Findings } from './drill';
import { hasFailed, type Outcome } from './rig/send';

/** Prints a drill's findings, with the checks that every drill has, and says whether it passed. */
export function report(
  name: string,
  { outcomes, lost, checks }: Findings,
  logs: string,
  { short }: DrillOptions,
): boolean {
  const failed = outcomes.filter(hasFailed);
  const truncated = failed.filter(({ ending }) => ending === 'truncated').length;
  // On an empty NATS every service asks for the streams, and four of them are meant to be refused.
  const violations =
    logs.match(/"message":"Permissions Violation(?![^,]*STREAM\.CREATE)/g)?.length ?? 0;
  const all = [
    ...checks,
    holds('No cut answer ends cleanly', truncated === 0, `${truncated} did`),
    holds('NATS denies no service anything', violations === 0, `${violations} denials`),
  ];

  const fails = ({ held, needsSpeed }: Check): boolean => !held && !(short && needsSpeed);
  printTable(
    `${name}: ${failed.length} of ${outcomes.length} requests failed, ${lost.length} records lost`,
    all.map((check) => ({
      'Must hold': check.claim,
      Found: check.found,
      Verdict: check.held ? 'holds' : fails(check) ? 'FAILS' : 'not judged',
    })),
  );
  for (const [reason, count] of tally(failed)) console.log(`${count} × ${reason}`);
  return !all.some(fails);
}

function tally(failed: Outcome[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { ending, status, reason } of failed) {
    const key = [ending, status, reason].filter(Boolean).join(' ');
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return counts;
}
