import type { ServerResponse } from 'node:http';

/** Ends an answer that has begun so that no client can take it for complete. */
export function cutOff(response: ServerResponse): void {
  const { socket, req } = response;
  if (!socket || socket.destroyed) return void response.destroy();
  // In HTTP/1.0 a closed connection is how a body ends, so only a reset tells the difference.
  if (req.httpVersion === '1.0') socket.resetAndDestroy();
  else socket.destroySoon();
}
