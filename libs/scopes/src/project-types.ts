import type { Scope } from './scopes';

export const PROJECT_TYPES = ['ai_gateway', 'ai_wrapper', 'api_gateway', 'mcp_gateway'] as const;
export type ProjectType = (typeof PROJECT_TYPES)[number];

/** What a new token gets when its request names no scopes. */
export const DEFAULT_SCOPES: Record<ProjectType, readonly Scope[]> = {
  ai_gateway: ['chat', 'models', 'mcp'],
  ai_wrapper: ['chat', 'models'],
  api_gateway: ['proxy'],
  mcp_gateway: ['mcp'],
};
