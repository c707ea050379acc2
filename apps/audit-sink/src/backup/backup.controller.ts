import { Controller } from '@nestjs/common';
import { backUp } from '@passgate/backup';
import { Serve, type IncomingExchange } from '@passgate/bus';
import { actorOf, BackupDownload, type AnswerHead, type DownloadHead } from '@passgate/contracts';
import { Runtime } from '@passgate/runtime';
import { attachment } from '../export/attachment';

@Controller()
export class BackupController {
  constructor(private readonly runtime: Runtime) {}

  @Serve(BackupDownload)
  async download(exchange: IncomingExchange<DownloadHead<unknown>, AnswerHead>): Promise<void> {
    const { connections, keys, recorder } = this.runtime;
    recorder.note(actorOf(exchange.head.caller), {
      event: 'backup.downloaded',
      severity: 'warn',
      organization_id: null,
      project_id: null,
      target: 'Backup',
    });
    await backUp(connections.databaseUrl, keys, (file) =>
      exchange.answer(attachment('passgate', 'backup', 'application/octet-stream'), file),
    );
  }
}
