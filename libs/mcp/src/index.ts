export * from './argument-headers';
export { VERSION, type McpServer, type McpService } from './mcp-service';
export { serveMcp, type McpOptions } from './serve-mcp';
