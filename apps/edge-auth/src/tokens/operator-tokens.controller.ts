import { Controller } from '@nestjs/common';
import { Bus } from '@passgate/bus';
import {
  IssuedToken,
  NewToken,
  TokenEdit,
  TokenQuery,
  TokenRenewal,
  TokenRotation,
  Tokens,
  TokenView,
  type Page,
} from '@passgate/contracts';
import { ACCESS } from '@passgate/scopes';
import { APIS, data, page, Route, type Visit } from '../routing';
import { aboutToken } from './about-token';

const WRITE = { access: ACCESS.admin, api: APIS.operator, topic: 'Tokens' } as const;
const READ = { ...WRITE, method: 'GET', access: ACCESS.viewer } as const;
const OF_PROJECT = '/api/operator/projects/:project/tokens';
const TOKEN = '/api/operator/tokens/:token';

@Controller()
export class OperatorTokensController {
  constructor(private readonly bus: Bus) {}

  @Route({
    ...READ,
    path: OF_PROJECT,
    summary: "List a project's tokens",
    query: TokenQuery,
    reply: page(TokenView),
  })
  list(visit: Visit<unknown, TokenQuery>): Promise<Page<TokenView>> {
    const { caller, query } = visit;
    return this.bus.call(Tokens.list, { caller, project: visit.param('project'), query });
  }

  @Route({
    ...WRITE,
    method: 'POST',
    path: OF_PROJECT,
    summary: 'Mint a token',
    body: NewToken,
    status: 201,
    reply: data(IssuedToken),
  })
  mint(visit: Visit<NewToken>): Promise<IssuedToken> {
    const { caller, body: input } = visit;
    return this.bus.call(Tokens.mint, { caller, project: visit.param('project'), input });
  }

  @Route({ ...READ, path: TOKEN, summary: 'Read a token', reply: data(TokenView) })
  get(visit: Visit): Promise<TokenView> {
    return this.bus.call(Tokens.get, aboutToken(visit));
  }

  @Route({
    ...WRITE,
    method: 'PATCH',
    path: TOKEN,
    summary: 'Change, pause or resume a token',
    body: TokenEdit,
    reply: data(TokenView),
  })
  edit(visit: Visit<TokenEdit>): Promise<TokenView> {
    return this.bus.call(Tokens.edit, { ...aboutToken(visit), input: visit.body });
  }

  @Route({
    ...WRITE,
    method: 'POST',
    path: `${TOKEN}/renew`,
    summary: 'Give a token a new expiry',
    body: TokenRenewal,
    reply: data(TokenView),
  })
  renew(visit: Visit<TokenRenewal>): Promise<TokenView> {
    return this.bus.call(Tokens.renew, { ...aboutToken(visit), input: visit.body });
  }

  @Route({
    ...WRITE,
    method: 'POST',
    path: `${TOKEN}/rotate`,
    summary: "Replace a token's plaintext",
    body: TokenRotation,
    reply: data(IssuedToken),
  })
  rotate(visit: Visit<TokenRotation>): Promise<IssuedToken> {
    return this.bus.call(Tokens.rotate, { ...aboutToken(visit), input: visit.body });
  }

  @Route({
    ...WRITE,
    method: 'POST',
    path: `${TOKEN}/revoke`,
    summary: 'Revoke a token, for good',
    reply: data(TokenView),
  })
  revoke(visit: Visit): Promise<TokenView> {
    return this.bus.call(Tokens.revoke, aboutToken(visit));
  }

  @Route({
    ...WRITE,
    method: 'DELETE',
    path: TOKEN,
    summary: 'Delete a token; its audit entries stay',
    reply: data(TokenView),
  })
  delete(visit: Visit): Promise<TokenView> {
    return this.bus.call(Tokens.delete, aboutToken(visit));
  }
}
