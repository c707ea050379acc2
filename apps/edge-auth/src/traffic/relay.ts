import { Injectable } from '@nestjs/common';
import { Bus, callerLeft, NO_BYTES, type Body } from '@passgate/bus';
import type { Traffic, TrafficHead } from '@passgate/contracts';
import { SECRET_HEADERS } from '../access/presented';
import type { Visit } from '../routing';
import { openBody } from '../server/request-body';
import { writeAnswer } from './write-answer';

export interface Forwarding {
  /** The caller's body goes along, unparsed, up to this size. Without it, no body does. */
  maxBodyBytes?: number;
  /** Who writes the request's usage record. */
  recordedBy: 'service' | 'edge';
}

/** Carries a request to a service and its answer back, as bytes, in both directions at once. */
@Injectable()
export class Relay {
  constructor(private readonly bus: Bus) {}

  /** A token's AI, proxy or MCP request. */
  traffic(visit: Visit, contract: Traffic, maxBodyBytes: number): Promise<void> {
    const forwarding = { maxBodyBytes, recordedBy: 'service' } as const;
    return this.forward(visit, contract, trafficHeadOf(visit), forwarding);
  }

  async forward<Head>(
    visit: Visit,
    contract: Traffic<Head>,
    head: NoInfer<Head>,
    { maxBodyBytes, recordedBy }: Forwarding,
  ): Promise<void> {
    const { request, response } = visit;
    const body: Body = maxBodyBytes ? await openBody(request, maxBodyBytes) : NO_BYTES;
    if (request.socket.destroyed) throw callerLeft();

    const exchange = this.bus.exchange(contract, head, body);
    visit.handedOver = recordedBy === 'service';
    const cancel = (): void => exchange.cancel();
    response.once('close', cancel);
    try {
      await writeAnswer(visit, await exchange.answer);
    } catch (error) {
      cancel();
      throw error;
    } finally {
      response.off('close', cancel);
    }
  }
}

export function trafficHeadOf(visit: Visit): TrafficHead {
  const { project, grant } = visit.bearer;
  return {
    project: { id: project.id, uuid: project.uuid, type: project.type },
    ...visit.facts,
    token: grant,
    params: visit.params,
    headers: forwardedHeaders(visit),
  };
}

export function forwardedHeaders({ request: { rawHeaders } }: Visit): string[] {
  const headers: string[] = [];
  for (let at = 0; at < rawHeaders.length; at += 2) {
    const name = rawHeaders[at]?.toLowerCase() ?? '';
    if (!SECRET_HEADERS.has(name)) headers.push(name, rawHeaders[at + 1] ?? '');
  }
  return headers;
}
