import { Controller } from '@nestjs/common';
import { INPUT_LIMITS, McpTraffic } from '@passgate/contracts';
import { ACCESS } from '@passgate/scopes';
import { APIS, Route, written, type Visit } from '../routing';
import { Relay } from '../traffic/relay';

@Controller()
export class McpController {
  constructor(private readonly relay: Relay) {}

  @Route({
    method: 'POST',
    path: '/api/:project/mcp',
    access: ACCESS.mcp,
    api: APIS.mcp,
    summary: "Use a project's endpoints, or its MCP servers, over MCP",
    reply: written('application/json', 'text/event-stream'),
  })
  mcp(visit: Visit): Promise<void> {
    return this.relay.traffic(visit, McpTraffic, INPUT_LIMITS.mcpBodyBytes);
  }
}
