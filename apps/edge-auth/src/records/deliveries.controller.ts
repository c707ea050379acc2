import { Controller } from '@nestjs/common';
import { Bus } from '@passgate/bus';
import {
  Deliveries,
  Delivery,
  DeliveryQuery,
  type Page,
  type WebhookRef,
} from '@passgate/contracts';
import { ACCESS } from '@passgate/scopes';
import { data, page, Route, type Visit } from '../routing';
import { READ } from './reading';

const HISTORY = { ...READ, topic: 'Webhooks' } as const;
const SEND = { ...HISTORY, method: 'POST', access: ACCESS.admin, status: 202 } as const;
const WEBHOOK = '/api/operator/projects/:project/webhooks/:webhook';

@Controller()
export class DeliveriesController {
  constructor(private readonly bus: Bus) {}

  @Route({
    ...HISTORY,
    path: `${WEBHOOK}/deliveries`,
    summary: "List a webhook's deliveries, newest first",
    query: DeliveryQuery,
    reply: page(Delivery),
  })
  list(visit: Visit<unknown, DeliveryQuery>): Promise<Page<Delivery>> {
    return this.bus.call(Deliveries.list, { ...webhookOf(visit), query: visit.query });
  }

  @Route({
    ...HISTORY,
    path: `${WEBHOOK}/deliveries/:delivery`,
    summary: 'Read a delivery',
    reply: data(Delivery),
  })
  get(visit: Visit): Promise<Delivery> {
    return this.bus.call(Deliveries.get, deliveryOf(visit));
  }

  @Route({
    ...SEND,
    path: `${WEBHOOK}/deliveries/:delivery/redeliver`,
    summary: 'Deliver an event again',
    reply: data(Delivery),
  })
  redeliver(visit: Visit): Promise<Delivery> {
    return this.bus.call(Deliveries.redeliver, deliveryOf(visit));
  }

  @Route({
    ...SEND,
    path: `${WEBHOOK}/test`,
    summary: 'Send a test event',
    reply: data(Delivery),
  })
  test(visit: Visit): Promise<Delivery> {
    return this.bus.call(Deliveries.test, webhookOf(visit));
  }
}

function webhookOf(visit: Visit): WebhookRef {
  return { caller: visit.caller, project: visit.param('project'), webhook: visit.param('webhook') };
}

function deliveryOf(visit: Visit): WebhookRef & { delivery: string } {
  return { ...webhookOf(visit), delivery: visit.param('delivery') };
}
