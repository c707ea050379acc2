import type { Problem } from '@passgate/validation';
import type { UrlCheck } from '../catalog/url-check';
import * as kinds from '../kinds';
import type { ConfigFile } from './config-file';

interface UrlField {
  path: string[];
  url: string;
}

/** Asks the outbound guard about the file's URLs, once for each origin. */
export async function blockedUrls(check: UrlCheck, file: ConfigFile): Promise<Problem[]> {
  const fields = [
    ...urlsIn(['credentials'], file.credentials, kinds.credentials.urls),
    ...(file.projects ?? []).flatMap((project, index) => {
      const at = (list: string): string[] => ['projects', String(index), list];
      return [
        ...urlsIn(at('oauth_connections'), project.oauth_connections, kinds.oauthConnections.urls),
        ...urlsIn(at('proxies'), project.proxies, kinds.proxies.urls),
        ...urlsIn(at('mcp_servers'), project.mcp_servers, kinds.mcpServers.urls),
        ...urlsIn(at('webhooks'), project.webhooks, kinds.webhooks.urls),
      ];
    }),
  ];

  const refusals = new Map<string, Promise<string | undefined>>();
  const problems = fields.map(async ({ path, url }) => {
    const { origin } = new URL(url);
    if (!refusals.has(origin)) refusals.set(origin, check.refusal(origin));
    const message = await refusals.get(origin);
    return message ? [{ path, message }] : [];
  });
  return (await Promise.all(problems)).flat();
}

function urlsIn(path: string[], objects: object[] = [], urlFields: string[] = []): UrlField[] {
  return objects.flatMap((object, index) =>
    Object.entries(object).flatMap(([field, url]: [string, unknown]) =>
      urlFields.includes(field) && typeof url === 'string'
        ? [{ path: [...path, String(index), field], url }]
        : [],
    ),
  );
}
