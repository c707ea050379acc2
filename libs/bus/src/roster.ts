/**
 * What is under way, each in a numbered seat. A `Map` or `Set` would do, but under such turnover V8
 * links each outgrown table to the next, so that finished requests last until a full collection.
 */
export class Roster<Member> {
  private readonly seats: (Member | undefined)[] = [];
  private readonly vacant: number[] = [];

  get size(): number {
    return this.seats.length - this.vacant.length;
  }

  /** The seat that the next member will get. */
  get nextSeat(): number {
    return this.vacant.at(-1) ?? this.seats.length;
  }

  add(member: Member): number {
    const seat = this.vacant.pop() ?? this.seats.length;
    this.seats[seat] = member;
    return seat;
  }

  at(seat: number): Member | undefined {
    return this.seats[seat];
  }

  /** Call it once for each `add`: the seat then goes to another. */
  remove(seat: number): void {
    this.seats[seat] = undefined;
    this.vacant.push(seat);
  }

  members(): Member[] {
    return this.seats.filter((member) => member !== undefined);
  }
}
