import type { TokenCaller } from '../caller';
import { traffic, type TrafficHead } from '../traffic';

export interface ControlPlaneHead extends TrafficHead {
  caller: TokenCaller;
}

/** `POST /api/control/mcp` */
export const ControlPlaneMcp = traffic<ControlPlaneHead>('control-plane', 'mcp');
