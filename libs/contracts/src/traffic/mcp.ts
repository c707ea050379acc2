import { traffic } from './traffic';

/** The bridge of an `ai_gateway` project, or the gateway of an `mcp_gateway` project. */
export const McpTraffic = traffic('mcp-bridge', 'mcp');
