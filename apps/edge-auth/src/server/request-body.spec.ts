import { IncomingMessage } from 'node:http';
import { Socket } from 'node:net';
import { jest } from '@jest/globals';
import { readWholeBody } from './request-body';

function uploadOf(length: number) {
  const request = new IncomingMessage(new Socket());
  request.headers = { 'content-length': String(length) };
  return request;
}

beforeEach(() => void jest.useFakeTimers({ doNotFake: ['nextTick'] }));
afterEach(() => void jest.useRealTimers());

test('an upload may take as long as it keeps making progress', async () => {
  const request = uploadOf(3);
  const reading = readWholeBody(request, 10);
  for (const byte of 'abc') {
    await jest.advanceTimersByTimeAsync(29_000);
    request.push(byte);
    await new Promise((resolve) => process.nextTick(resolve));
  }
  request.complete = true;
  request.push(null);

  expect(String(await reading)).toBe('abc');
});

test('30 s of silence is 408', async () => {
  const refused = expect(readWholeBody(uploadOf(3), 10)).rejects.toMatchObject({ status: 408 });
  await jest.advanceTimersByTimeAsync(30_000);
  await refused;
});
