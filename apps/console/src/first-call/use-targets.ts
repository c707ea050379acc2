import { useAll } from '../api/collection';
import { aliases, endpoints, mcpServers, projectProviders, proxies } from '../api/collections';
import { useProject } from '../projects/in-project';

/**
 * What a call to this project can name: slugs, or for a wrapper its models. A provider whose
 * models the gateway cannot know is `<provider>:`, for the caller to complete.
 */
export function useTargets(): string[] {
  const type = useProject().project_type;
  const routed = [
    ...(useAll(endpoints, type === 'ai_gateway').data ?? []),
    ...(useAll(proxies, type === 'api_gateway').data ?? []),
  ];
  const servers = useAll(mcpServers, type === 'mcp_gateway').data ?? [];
  const named = useAll(aliases, type === 'ai_wrapper').data ?? [];
  const providers = useAll(projectProviders, type === 'ai_wrapper').data ?? [];
  return [
    ...routed.filter(({ is_active }) => is_active).map(({ slug }) => slug),
    ...[...servers, ...named].map(({ name }) => name),
    ...providers.map(({ provider }) => (provider === 'echo' ? 'echo:echo' : `${provider}:`)),
  ];
}
