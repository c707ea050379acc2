import { GatewayError } from '@passgate/contracts';
import { ACCESS } from '@passgate/scopes';
import { isUuid } from '@passgate/validation';
import type { FastifyInstance } from 'fastify';
import { APIS } from './apis';
import type { Dispatcher } from './dispatcher';
import { written } from './replies';
import type { BoundRoute, RouteSpec } from './route';
import { Visit } from './visit';

const COMMON_METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];

const NO_ROUTE: RouteSpec = {
  method: 'ANY',
  path: '*',
  access: ACCESS.anyone,
  api: APIS.system,
  summary: 'What no route matches',
  reply: written(),
};

/** Routes deny by default: one that reaches the server any other way than this stops the start. */
export function mountRoutes(
  server: FastifyInstance,
  routes: BoundRoute[],
  dispatcher: Dispatcher,
): void {
  server.addHook('onRoute', ({ method, url, config }) => {
    if (!config || !('access' in config)) {
      throw new Error(`${String(method)} ${url} declares no access rule.`);
    }
  });

  for (const route of routes) {
    const { method, path, access, api } = route.spec;
    server.route({
      method: method === 'ANY' ? server.supportedMethods : method,
      url: path,
      config: { access },
      handler: (request, reply) => void dispatcher.dispatch(new Visit(request, reply, api), route),
    });
  }

  server.setNotFoundHandler((request, reply) => {
    const handle = (visit: Visit): never => {
      throw unmatched(server, visit.method, request.url);
    };
    void dispatcher.dispatch(new Visit(request, reply, NO_ROUTE.api), { spec: NO_ROUTE, handle });
  });
}

function unmatched(server: FastifyInstance, method: string, url: string): GatewayError {
  const allowed = COMMON_METHODS.filter((other) => {
    const found = server.findRoute({ method: other, url }) as { params: Visit['params'] } | null;
    return found && (found.params.project === undefined || isUuid(found.params.project));
  });
  if (allowed.length === 0) return new GatewayError('not_found', 'No such route.');
  return new GatewayError('method_not_allowed', `Method '${method}' is not allowed here.`, {
    headers: { allow: allowed.join(', ') },
  });
}
