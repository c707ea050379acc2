import { randomUUID } from 'node:crypto';
import { ProtocolError, ProtocolErrorCode } from '@modelcontextprotocol/server';
import { callerLeft } from '@passgate/bus';
import type { GatewayError, TrafficHead, UsageOutcome } from '@passgate/contracts';
import type { Recorder } from '@passgate/usage';

/** The usage record of one call, while it is being filled in. */
export interface Entry {
  readonly head: TrafficHead;
  readonly outcome: UsageOutcome;
  /** True when another service has the call, and so writes its record. */
  handedOver: boolean;
}

/** One POST's account. Each call in it gets a usage record, and a POST with no call gets one too. */
export class Account {
  /** For the answer. */
  readonly headers: Record<string, string> = {};

  private records = 0;

  constructor(
    readonly head: TrafficHead,
    private readonly recorder: Recorder,
    private readonly explain: (error: unknown) => GatewayError,
  ) {}

  /** Runs a call, and writes its record however it ends. */
  async call<Result>(
    target: string,
    signal: AbortSignal,
    work: (entry: Entry) => Promise<Result>,
  ): Promise<Result> {
    signal.throwIfAborted();
    const entry = { head: this.nextHead(), outcome: { status: 200, target }, handedOver: false };
    try {
      return await work(entry);
    } catch (thrown) {
      const error = signal.aborted ? callerLeft() : thrown;
      if (error instanceof ProtocolError) {
        Object.assign(entry.outcome, outcomeOf(error));
        throw error;
      }
      const failure = this.explain(error);
      Object.assign(entry.outcome, { status: failure.status, error: failure.message });
      throw failure;
    } finally {
      if (!entry.handedOver) this.recorder.request(entry.head, 'mcp', entry.outcome);
    }
  }

  close(outcome: UsageOutcome): void {
    if (this.records === 0) this.recorder.request(this.nextHead(), 'mcp', outcome);
  }

  /** A record is stored once for each id, so the later calls of a batch need their own. */
  private nextHead(): TrafficHead {
    if (this.records++ === 0) return this.head;
    return { ...this.head, requestId: randomUUID(), startedAt: Date.now() };
  }
}

/** The server's own words are left out: they may quote the call's arguments. */
function outcomeOf({ code }: ProtocolError): UsageOutcome {
  const isRefusal = code === (ProtocolErrorCode.InvalidParams as number);
  return { status: isRefusal ? 400 : 502, error: `The server answered with error ${code}.` };
}
