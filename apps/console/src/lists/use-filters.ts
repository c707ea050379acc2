import { useSearchParams } from 'react-router';

export interface Filters<Name extends string> {
  values: Partial<Record<Name, string>>;
  isFiltered: boolean;
  /** Null removes a filter. */
  set(changes: Record<string, string | null>): void;
  clear(): void;
}

/** Filters live in the URL, so a view can be reloaded and shared. The server checks their values. */
export function useFilters<const Name extends string>(names: readonly Name[]): Filters<Name> {
  const [params, setParams] = useSearchParams();
  const present = names.flatMap((name) => (params.get(name) ? [[name, params.get(name)]] : []));
  const go = (next: URLSearchParams): void =>
    setParams(next, { replace: true, preventScrollReset: true });

  return {
    values: Object.fromEntries(present) as Filters<Name>['values'],
    isFiltered: present.length > 0,
    set(changes) {
      // Not `params`: a delayed search box would undo what was chosen while it waited.
      const next = new URLSearchParams(location.search);
      for (const [name, value] of Object.entries(changes)) {
        if (value) next.set(name, value);
        else next.delete(name);
      }
      go(next);
    },
    clear: () => go(new URLSearchParams()),
  };
}
