import { Alert, Button, Skeleton, Stack } from '@mantine/core';
import type { UseQueryResult } from '@tanstack/react-query';
import { CircleAlert } from 'lucide-react';
import type { ReactNode } from 'react';

interface Props<Data> {
  query: UseQueryResult<Data>;
  children: (data: Data) => ReactNode;
  /** Wraps what stands in for the content. */
  frame?: (state: ReactNode) => ReactNode;
}

/** Data that has arrived stays on screen when a later fetch fails, under the reason. */
export function Loaded<Data>({
  query,
  children,
  frame = (state) => state,
}: Props<Data>): ReactNode {
  const { data, error, isPending, refetch } = query;
  return (
    <>
      {isPending && frame(<Loading />)}
      {error && frame(<Problem message={error.message} onRetry={() => void refetch()} />)}
      {data !== undefined && children(data)}
    </>
  );
}

export function Loading(): ReactNode {
  return (
    <Stack role="status" aria-label="Loading" gap="md">
      {['40%', '90%', '70%'].map((width) => (
        <Skeleton key={width} h={14} w={width} />
      ))}
    </Stack>
  );
}

export function Problem({
  message,
  onRetry,
}: {
  message: string;
  onRetry?: () => void;
}): ReactNode {
  return (
    <Alert color="red" icon={<CircleAlert />} p="sm" style={{ overflowWrap: 'anywhere' }}>
      {message}
      {onRetry && (
        <Button variant="default" size="compact-xs" ml="sm" onClick={onRetry}>
          Try again
        </Button>
      )}
    </Alert>
  );
}
