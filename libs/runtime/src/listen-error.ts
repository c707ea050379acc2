import { StartError } from './environment';

const CAUSES: Record<string, string> = {
  EADDRINUSE: 'the port is already in use',
  EACCES: 'this user may not use the port',
  EADDRNOTAVAIL: 'this machine has no such address',
  ENOTFOUND: 'the host name is unknown',
  EAI_AGAIN: 'the host name is unknown',
};

/** Words a failed `listen`, naming the variable that sets its port. */
export function listenError(error: unknown, host: string, port: number, variable: string): unknown {
  const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''];
  if (!cause) return error;
  return new StartError(`Cannot listen on HOST=${host} ${variable}=${port}: ${cause}.`);
}
