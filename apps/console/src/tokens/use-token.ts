import { skipToken, useQuery, type UseQueryResult } from '@tanstack/react-query';
import { api, dataOf } from '../api/client';
import type { Token } from './token';

export function useToken(token: string | undefined): UseQueryResult<Token> {
  return useQuery({
    queryKey: ['token', token],
    queryFn: token
      ? () => dataOf(api.GET('/api/operator/tokens/{token}', { params: { path: { token } } }))
      : skipToken,
  });
}
