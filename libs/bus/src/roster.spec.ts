import fc from 'fast-check';
import { Roster } from './roster';

it('holds what a map would, in no more seats than were ever taken at once', () => {
  const steps = fc.array(fc.option(fc.nat(), { freq: 2 }), { maxLength: 200 });
  const property = fc.property(steps, (leavers) => {
    const [roster, model] = [new Roster<object>(), new Map<number, object>()];
    let most = 0;
    for (const [step, leaver] of leavers.entries()) {
      if (leaver === null || model.size === 0) {
        const [promised, member] = [roster.nextSeat, { step }];
        expect([roster.add(member), model.has(promised)]).toEqual([promised, false]);
        most = Math.max(most, model.set(promised, member).size);
        expect(promised).toBeLessThan(most);
      } else {
        const seat = [...model.keys()][leaver % model.size]!;
        expect(roster.at(seat)).toBe(model.get(seat));
        roster.remove(seat);
        model.delete(seat);
      }
    }
    expect([roster.size, new Set(roster.members())]).toEqual([model.size, new Set(model.values())]);
  });
  fc.assert(property, { seed: 1 });
});
