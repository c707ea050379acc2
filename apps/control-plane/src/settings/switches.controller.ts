import { Controller } from '@nestjs/common';
import { Serve } from '@passgate/bus';
import { Changes } from '@passgate/changes';
import {
  GatewaySwitches,
  type Caller,
  type Switches,
  type SwitchesEdit,
} from '@passgate/contracts';
import { Database } from '@passgate/database';
import { readSwitches, setSwitches } from './switches';

@Controller()
export class SwitchesController {
  constructor(
    private readonly database: Database,
    private readonly changes: Changes,
  ) {}

  @Serve(GatewaySwitches.get)
  get(): Promise<Switches> {
    return readSwitches(this.database);
  }

  @Serve(GatewaySwitches.update)
  update({ caller, input }: { caller: Caller; input: SwitchesEdit }): Promise<Switches> {
    return this.changes.commit(caller, async (tx, record) => {
      await setSwitches(tx, record, input);
      return readSwitches(tx);
    });
  }
}
