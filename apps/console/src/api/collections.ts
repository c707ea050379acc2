import { collection } from './collection';

export const credentials = collection('/api/operator/credentials');
export const organizations = collection('/api/operator/organizations');
export const prices = collection('/api/operator/prices');
export const projects = collection('/api/operator/projects');
export const users = collection('/api/operator/users');

export const aliases = collection('/api/operator/projects/{project}/aliases');
export const endpoints = collection('/api/operator/projects/{project}/endpoints');
export const mcpServers = collection('/api/operator/projects/{project}/mcp-servers');
export const oauthConnections = collection('/api/operator/projects/{project}/oauth-connections');
export const projectProviders = collection('/api/operator/projects/{project}/providers');
export const proxies = collection('/api/operator/projects/{project}/proxies');
export const webhooks = collection('/api/operator/projects/{project}/webhooks');
