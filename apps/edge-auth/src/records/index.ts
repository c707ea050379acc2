import type { Type } from '@nestjs/common';
import { AuditLogController } from './audit-log.controller';
import { BackupController } from './backup.controller';
import { DeliveriesController } from './deliveries.controller';
import { RequestLogController } from './request-log.controller';
import { StatisticsController } from './statistics.controller';

/** The operator's routes that audit-sink answers. */
export const RECORD_CONTROLLERS: Type[] = [
  AuditLogController,
  BackupController,
  DeliveriesController,
  RequestLogController,
  StatisticsController,
];
