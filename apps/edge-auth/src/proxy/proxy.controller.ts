import { Controller } from '@nestjs/common';
import { INPUT_LIMITS, ProxyTraffic } from '@passgate/contracts';
import { ACCESS } from '@passgate/scopes';
import { APIS, Route, written, type Visit } from '../routing';
import { Relay } from '../traffic/relay';

const PROXY = {
  method: 'ANY',
  access: ACCESS.proxy,
  api: APIS.proxy,
  summary: "Call a proxy's upstream",
  reply: written('*/*'),
} as const;

@Controller()
export class ProxyController {
  constructor(private readonly relay: Relay) {}

  @Route({ ...PROXY, path: '/api/:project/proxy/:slug', undocumented: true })
  @Route({ ...PROXY, path: '/api/:project/proxy/:slug/*' })
  proxy(visit: Visit): Promise<void> {
    return this.relay.traffic(visit, ProxyTraffic.proxy, INPUT_LIMITS.proxyBodyBytes);
  }
}
