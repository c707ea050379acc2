// Loaded into every service of a drill. On SIGUSR2 it collects all garbage and prints what is left.
import { Session } from 'node:inspector';

process.on('SIGUSR2', () => {
  const session = new Session();
  session.connect();
  session.post('HeapProfiler.collectGarbage', () => {
    const { heapUsed, external } = process.memoryUsage();
    process.stdout.write(`${JSON.stringify({ liveBytes: heapUsed + external })}\n`);
    // The inspector must not be closed from within its own callback.
    setImmediate(() => {
      session.disconnect();
    });
  });
});
