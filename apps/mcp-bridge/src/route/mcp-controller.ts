import { Controller } from '@nestjs/common';
import { Serve, type IncomingExchange } from '@passgate/bus';
import { McpTraffic, type AnswerHead, type TrafficHead } from '@passgate/contracts';
import { serveMcp } from '@passgate/mcp';
import { Runtime } from '@passgate/runtime';
import { Bridge } from '../bridge/bridge';
import { Gateway } from '../gateway/gateway';
import { Account } from './account';
import { Projects } from './projects';

@Controller()
export class McpController {
  constructor(
    private readonly runtime: Runtime,
    private readonly projects: Projects,
    private readonly bridge: Bridge,
    private readonly gateway: Gateway,
  ) {}

  @Serve(McpTraffic)
  async serve(exchange: IncomingExchange<TrafficHead, AnswerHead>): Promise<void> {
    const { head, signal } = exchange;
    const { recorder, settings } = this.runtime;
    const explain = this.runtime.explainFor(head.requestId);
    const account = new Account(head, recorder, explain);
    try {
      const { corsOrigins, endpoints, servers } = await this.projects.find(head.project.id);
      const offer =
        head.project.type === 'mcp_gateway'
          ? this.gateway.offer(servers, account)
          : this.bridge.offer(endpoints, account);
      const status = await serveMcp(exchange, {
        explain,
        corsOrigins,
        publicUrl: settings.publicUrl,
        headers: account.headers,
        ...offer,
      });
      account.close({ status });
    } catch (thrown) {
      const failure = explain(signal.aborted ? signal.reason : thrown);
      account.close({ status: failure.status, error: failure.message });
      throw failure;
    }
  }
}
