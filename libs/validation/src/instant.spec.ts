import fc from 'fast-check';
import { instant, parseInstant } from './instant';

test('a moment reads the same in every offset', () => {
  const moments = fc.date({
    min: new Date('1971-01-01'),
    max: new Date('9000-01-01'),
    noInvalidDate: true,
  });
  const property = fc.property(
    moments,
    fc.integer({ min: -720, max: 840 }),
    fc.constantFrom(':', ''),
    (moment, minutes, colon) => {
      const local = new Date(moment.getTime() + minutes * 60_000).toISOString().slice(0, -1);
      const offset = new Date(Math.abs(minutes) * 60_000)
        .toISOString()
        .slice(11, 16)
        .replace(':', colon);
      expect(parseInstant(`${local}${minutes < 0 ? '-' : '+'}${offset}`)).toEqual(moment);
    },
  );
  fc.assert(property, { seed: 1 });
});

test('a bare date is the end of that day in UTC', () => {
  expect(parseInstant('2030-02-28').toISOString()).toBe('2030-02-28T23:59:59.999Z');
});

test('a time with no offset is refused with the reason', () => {
  expect(instant().problem('2030-02-28T10:00:00')).toMatch(/no UTC offset/);
});

test.each(['2030-02-30', '2030-13-01', '2030-01-01T25:00Z', '0000-01-01', 'tomorrow', 5])(
  '%p is refused',
  (value) => {
    expect(instant().problem(value)).toMatch(/ISO 8601/);
  },
);
