import { Controller } from '@nestjs/common';
import { Serve } from '@passgate/bus';
import { Records, type RequestOf, type RecentAuditEntry } from '@passgate/contracts';
import { AuditReader } from './audit-reader';

@Controller()
export class AuditController {
  constructor(private readonly reader: AuditReader) {}

  @Serve(Records.recentAudit)
  recent({ caller, ...query }: RequestOf<typeof Records.recentAudit>): Promise<RecentAuditEntry[]> {
    return this.reader.recent(caller, query);
  }
}
