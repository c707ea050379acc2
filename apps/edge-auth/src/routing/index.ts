export * from './apis';
export * from './replies';
export { Route, type RouteDecorator, type RouteSpec } from './route';
export type { Visit } from './visit';
