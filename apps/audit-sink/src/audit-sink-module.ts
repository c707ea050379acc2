import { Module } from '@nestjs/common';
import { AuditReader } from './audit/audit-reader';
import { AuditWriter } from './audit/audit-writer';
import { AuditController } from './audit/audit.controller';
import { Duties } from './duties';
import { Intake } from './intake/intake';
import { Partitions } from './requests/partitions';
import { RequestWriter } from './requests/request-writer';
import { GatewayStatistics } from './statistics/gateway-statistics';
import { StatisticsController } from './statistics/statistics.controller';
import { TokenSpending } from './statistics/token-spending';
import { Tenancy } from './tenancy/tenancy';
import { TokenLog } from './token-log/token-log';
import { TokenLogController } from './token-log/token-log.controller';

@Module({
  controllers: [AuditController, StatisticsController, TokenLogController],
  providers: [
    AuditReader,
    AuditWriter,
    Duties,
    GatewayStatistics,
    Intake,
    Partitions,
    RequestWriter,
    Tenancy,
    TokenLog,
    TokenSpending,
  ],
})
export class AuditSinkModule {}
