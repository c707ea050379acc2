import fc from 'fast-check';
import { packParcel, PARCEL_MARK, portableCallId, unpackParcel } from './signatures';

const SEEDED = { seed: 20261221, numRuns: 300 };
const text = fc.string({ unit: 'binary' });
const signature = fc.record({
  kind: fc.constantFrom('claude' as const, 'claude-redacted' as const, 'gemini' as const),
  value: text,
});
const parcels = fc.record({ reasoning: fc.array(fc.record({ text, signature })), signature });

test('an id gives back its parcel, and without it fits every provider', () => {
  fc.assert(
    fc.property(text, parcels, (given, parcel) => {
      const id = portableCallId(given) + packParcel(parcel);
      expect(id).toMatch(/^[\w-]+$/);
      expect(unpackParcel(id)).toEqual(parcel);
      expect(portableCallId(id)).toBe(portableCallId(given));
      expect(portableCallId(id)).toMatch(/^[\w-]{1,40}$/);
    }),
    SEEDED,
  );
});

test('a parcel that was cut short or made up reads as empty', () => {
  const whole = packParcel({ reasoning: [], signature: { kind: 'gemini', value: 'abc' } });
  const madeUp = Buffer.from('{"reasoning":7,"signature":{"kind":"x"}}').toString('base64url');
  for (const id of [whole.slice(0, 40), PARCEL_MARK + madeUp]) {
    expect(unpackParcel(id)).toEqual({ reasoning: [] });
  }
});

test('an id that a client has stored keeps opening', () => {
  const id = 'a__pg1_eyJzaWduYXR1cmUiOnsia2luZCI6ImdlbWluaSIsInZhbHVlIjoicyJ9fQ';
  expect(unpackParcel(id)?.signature).toEqual({ kind: 'gemini', value: 's' });
});
