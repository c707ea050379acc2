import { Controller } from '@nestjs/common';
import { ControlPlaneMcp, INPUT_LIMITS } from '@passgate/contracts';
import { ACCESS } from '@passgate/scopes';
import { APIS, Route, written, type Visit } from '../routing';
import { Relay, trafficHeadOf } from '../traffic/relay';

@Controller()
export class ControlPlaneController {
  constructor(private readonly relay: Relay) {}

  @Route({
    method: 'POST',
    path: '/api/control/mcp',
    access: ACCESS.controlPlane,
    api: APIS.controlPlane,
    summary: 'Manage the gateway through MCP tools',
    reply: written('application/json'),
  })
  mcp(visit: Visit): Promise<void> {
    const head = { ...trafficHeadOf(visit), caller: visit.caller };
    const forwarding = { maxBodyBytes: INPUT_LIMITS.mcpBodyBytes, recordedBy: 'edge' } as const;
    return this.relay.forward(visit, ControlPlaneMcp, head, forwarding);
  }
}
