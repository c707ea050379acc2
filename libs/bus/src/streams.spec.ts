import { connect } from '@nats-io/transport-node';
import { Log } from '@passgate/telemetry';
import { startNats } from '@passgate/testing';
import { Bus } from './bus';

it('creates a stream that NATS says is missing, but none that NATS is silent about', async () => {
  const nats = await startNats();
  const url = new URL(nats.url);
  const bus = new Bus({ nats: { servers: [url] }, name: 'test', log: Log.silent() });
  const observer = await connect({ servers: url.host, user: url.username, pass: url.password });
  await bus.connected;
  const creations = observer.subscribe('$JS.API.STREAM.CREATE.*');
  await observer.flush();

  const { connection } = bus.link;
  const request = connection.request.bind(connection);
  connection.request = (subject, ...rest) =>
    subject.endsWith('INFO.SILENT')
      ? Promise.reject(new Error('timeout'))
      : request(subject, ...rest);

  await expect(bus.streams.ensure({ name: 'SILENT' })).rejects.toThrow('timeout');
  await bus.streams.ensure({ name: 'MISSING' });
  await observer.flush();
  expect(creations.getReceived()).toBe(1);

  await Promise.all([bus.close(), observer.close()]);
  await nats.stop();
});
