import { Controller } from '@nestjs/common';
import { Serve, type IncomingExchange } from '@passgate/bus';
import { GatewayError, ProxyTraffic, type AnswerHead, type TrafficHead } from '@passgate/contracts';
import { RateLimits, rateLimitsOf, subjectIn, tokenRateLimits } from '@passgate/limits';
import { Forwarder, type Passage } from '../forwarding/forwarder';
import { assertMethodAllowed } from '../forwarding/methods';
import { pathAfter, readTarget } from '../forwarding/request-target';
import { AccessTokens } from '../oauth/access-tokens';
import { KnownProxies } from './known-proxies';

/** `/api/{project}/proxy/{slug}` */
const OWN_SEGMENTS = 4;

@Controller()
export class ProxiesController {
  constructor(
    private readonly forwarder: Forwarder,
    private readonly proxies: KnownProxies,
    private readonly rateLimits: RateLimits,
    private readonly accessTokens: AccessTokens,
  ) {}

  @Serve(ProxyTraffic.proxy)
  proxy(exchange: IncomingExchange<TrafficHead, AnswerHead>): Promise<void> {
    return this.forwarder.serve(exchange, (passage) => this.steps(passage));
  }

  private async steps(passage: Passage<TrafficHead>): Promise<void> {
    const { head } = passage.exchange;

    // Route
    const { path, query } = readTarget(head.url);
    const proxy = await this.proxies.find(head.project.id, head.params.slug ?? '');
    Object.assign(passage.outcome, { target: proxy.slug, target_id: proxy.uuid });
    if (head.token.endpoint_ids?.includes(proxy.uuid) === false) {
      throw new GatewayError('forbidden', `This token may not call the endpoint '${proxy.slug}'.`);
    }
    assertMethodAllowed(head.method, proxy.allowed_methods);

    // Limit
    passage.headers = await this.rateLimits.admit([
      ...tokenRateLimits(head),
      ...rateLimitsOf(subjectIn(head, 'proxy', proxy.uuid, proxy.name), proxy),
    ]);

    // Forward
    const { upstream, oauth_connection_id: connectionId } = proxy;
    const rest = pathAfter(path, OWN_SEGMENTS);
    if (connectionId === null) return this.forwarder.forward(passage, upstream, rest, query);

    const accessToken = await this.accessTokens.get(connectionId);
    const inject = { ...upstream.inject, authorization: `Bearer ${accessToken}` };
    await this.forwarder.forward(passage, { ...upstream, inject }, rest, query);
    if (passage.outcome.status === 401) await this.accessTokens.refused(connectionId, accessToken);
  }
}
