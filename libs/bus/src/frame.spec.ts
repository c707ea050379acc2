import fc from 'fast-check';
import { decodeFrame, encodeFrame, KINDS } from './frame';

const seeded = { seed: 1, numRuns: 300 };

const frames = fc.record({
  kind: fc.constantFrom(...KINDS),
  sequence: fc.nat(2 ** 31 - 1),
  head: fc.option(fc.jsonValue({ stringUnit: 'binary' }), { nil: undefined }),
  body: fc.uint8Array({ maxLength: 300 }),
});

test('a frame decodes to what was encoded, wherever in a buffer it lies', () => {
  const property = fc.property(frames, fc.nat(16), (frame, offset) => {
    const bytes = Buffer.concat([Buffer.alloc(offset), encodeFrame(frame)]).subarray(offset);
    const decoded = decodeFrame(bytes)!;

    expect([decoded.kind, decoded.sequence]).toEqual([frame.kind, frame.sequence]);
    expect(JSON.stringify(decoded.head)).toBe(JSON.stringify(frame.head));
    expect([...decoded.body]).toEqual([...frame.body]);
  });
  fc.assert(property, seeded);
});

test('a frame that is cut before its body is no frame', () => {
  const property = fc.property(frames, fc.nat(), (frame, at) => {
    const bytes = encodeFrame(frame);
    expect(decodeFrame(bytes.subarray(0, at % (bytes.length - frame.body.length)))).toBeUndefined();
  });
  fc.assert(property, seeded);
});

test('a damaged frame never throws', () => {
  const property = fc.property(frames, fc.nat(), fc.nat(255), (frame, at, byte) => {
    const bytes = encodeFrame(frame);
    bytes[at % bytes.length] = byte;
    expect(() => decodeFrame(bytes)).not.toThrow();
  });
  fc.assert(property, seeded);
});
