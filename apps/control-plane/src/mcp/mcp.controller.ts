import { Controller } from '@nestjs/common';
import { Serve, type IncomingExchange } from '@passgate/bus';
import { ControlPlaneMcp, type AnswerHead, type ControlPlaneHead } from '@passgate/contracts';
import { serveMcp } from '@passgate/mcp';
import { Runtime } from '@passgate/runtime';
import { Catalog } from '../catalog/catalog';
import { controlService } from './control-service';

@Controller()
export class McpController {
  constructor(
    private readonly runtime: Runtime,
    private readonly catalog: Catalog,
  ) {}

  @Serve(ControlPlaneMcp)
  async serve(exchange: IncomingExchange<ControlPlaneHead, AnswerHead>): Promise<void> {
    const { bus, database, settings } = this.runtime;
    const { caller, token, requestId } = exchange.head;
    const explain = this.runtime.explainFor(requestId);
    const bench = { caller, catalog: this.catalog, database, bus };
    const service = controlService(bench, token.allowed_tools);
    await serveMcp(exchange, { service, explain, publicUrl: settings.publicUrl });
  }
}
