import { Controller } from '@nestjs/common';
import { Serve, type IncomingExchange } from '@passgate/bus';
import {
  LoggedRequest,
  RequestLogs,
  type AnswerHead,
  type DownloadHead,
  type Page,
  type RequestDetail,
  type RequestExportQuery,
  type RequestOf,
} from '@passgate/contracts';
import { answerWithExport } from '../export/answer-with-export';
import { RequestReader } from './request-reader';

@Controller()
export class RequestsController {
  constructor(private readonly reader: RequestReader) {}

  @Serve(RequestLogs.list)
  list({ caller, query }: RequestOf<typeof RequestLogs.list>): Promise<Page<LoggedRequest>> {
    return this.reader.list(caller, query);
  }

  @Serve(RequestLogs.get)
  get({ caller, request, query }: RequestOf<typeof RequestLogs.get>): Promise<RequestDetail> {
    return this.reader.get(caller, request, query);
  }

  @Serve(RequestLogs.export)
  export(exchange: IncomingExchange<DownloadHead<RequestExportQuery>, AnswerHead>): Promise<void> {
    const { caller, query } = exchange.head;
    return answerWithExport(exchange, {
      name: 'request-log',
      row: LoggedRequest,
      read: (page) => this.reader.list(caller, { ...query, ...page }),
    });
  }
}
