// Runs the fault drills of apps/e2e/src/drills, which docs/failures.md describes.
import { build } from './build/steps.mjs';
import { loadTypeScript } from './load-typescript.mjs';

const DRILLS = 'apps/e2e/src/drills/run-drills.ts';

await build();
const load = await loadTypeScript([DRILLS, 'apps/e2e/src/bench/rig/upstream.child.ts']);
const allHeld = await (await load(DRILLS)).runDrills(process.argv);
process.exit(allHeld ? 0 : 1);
