import { GatewayError, WORKSPACE_ROUTES } from '@passgate/contracts';

export interface WorkspaceRoute {
  name: string;
  methods: readonly string[];
  /** Whatever the path gives as a product's id. */
  products: string[];
}

const literalsIn = (parts: string[]): number =>
  parts.filter((part) => !part.startsWith(':')).length;

/** The most specific first: the longer, and then the one with fewer parameters. */
const ROWS = Object.entries(WORKSPACE_ROUTES)
  .map(([name, methods]) => ({ name, methods, parts: name.split('/') }))
  .sort((a, b) => b.parts.length - a.parts.length || literalsIn(b.parts) - literalsIn(a.parts));

/** `segments` are those after `/api`. */
export function workspaceRoute(segments: string[]): WorkspaceRoute {
  const row = ROWS.find(({ parts }) =>
    parts.every((part, at) =>
      part.startsWith(':') ? at < segments.length : part === segments[at],
    ),
  );
  if (!row) throw new GatewayError('not_found', 'No such route.');

  const products = segments.filter(
    (_, at) => row.parts[at] === ':product' || segments[at - 1] === 'product',
  );
  return { name: row.name, methods: row.methods, products };
}
