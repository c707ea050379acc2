import { Injectable } from '@nestjs/common';
import { DiscoveryService } from '@nestjs/core';
import { routesOf, type BoundRoute, type RouteSpec } from './route';

/** Every route that the edge's controllers declare. */
@Injectable()
export class RouteTable {
  constructor(private readonly discovery: DiscoveryService) {}

  get routes(): BoundRoute[] {
    return this.discovery.getControllers().flatMap(({ instance }) => routesOf(instance as object));
  }

  get specs(): RouteSpec[] {
    return this.routes.map(({ spec }) => spec);
  }
}
