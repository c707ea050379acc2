export type { McpService } from './mcp-service';
export { serveMcp, type McpOptions } from './serve-mcp';
