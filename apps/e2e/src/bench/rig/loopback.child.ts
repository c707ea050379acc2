// Preloaded into a server that has no setting for its address, to keep it on loopback.
import { Server } from 'node:net';

const listen = Reflect.get(Server.prototype, 'listen') as (...args: unknown[]) => Server;

Server.prototype.listen = function onLoopback(this: Server, port: unknown, ...rest: unknown[]) {
  const callbacks = rest.filter((argument) => typeof argument === 'function');
  return listen.call(this, Number(port), '127.0.0.1', ...callbacks);
};
